"""The offers of an instant: the trips that an idle vehicle could be sent for now.

A dispatch has three parts. This module lists the offers, a chooser picks one or waits, and
`sending` makes the trip. The choosers are the dispatching rules (`rules`), machine lists (`lists`)
and the caller (`choices`).
"""

from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import (
    IDLE,
    NEVER,
    NO_JOB,
    NO_STEP,
    NOT_CHOSEN,
    Extended,
    Shop,
    State,
    drive,
    job_at,
    station_at,
    step_at,
    vehicle_at,
)
from fmsenv.kernel.machine_choice import best_option, has_room


@inline
def destination(shop: Shop, state: State, source: int, step: int, extended: Extended) -> int:
    """The step with the machine that its job would be sent to now; NO_STEP if it must wait."""
    if extended is not None and step_at(shop, step).options:
        return best_option(shop, state, source, step)
    return step if has_room(shop, state, step_at(shop, step).station) else NO_STEP


@inline
def entry_source(shop: Shop, first_step: int, extended: Extended) -> int:
    """Where a job is fetched to enter: at L/U, or at the machine that it waits at."""
    if extended is not None:
        return step_at(shop, first_step).source
    return 0


@inline
def is_idle(shop: Shop, state: State, vehicle: int) -> bool:
    """Whether the vehicle can be sent: it has no trip, and is in service."""
    has_no_trip = vehicle_at(shop, state, vehicle).phase == IDLE
    return has_no_trip and not state.out_of_service >> vehicle & 1


@inline
def entry_offer(shop: Shop, state: State, extended: Extended) -> int:
    """The destination of the sequence's next job; NO_STEP if there is none or it must wait."""
    if state.chosen == NOT_CHOSEN:
        return NO_STEP
    if extended is not None and step_at(shop, state.chosen).release > state.now:
        return NO_STEP
    return destination(
        shop, state, entry_source(shop, state.chosen, extended), state.chosen, extended
    )


@inline
def buffer_offer(shop: Shop, state: State, station: int, extended: Extended) -> int:
    """The destination of the oldest job in the station's output buffer, or NO_STEP."""
    job = station_at(state, station).first_out
    if job == NO_JOB:
        return NO_STEP
    return destination(shop, state, station, job_at(state, job).step, extended)


@inline
def nearest_vehicle(shop: Shop, state: State, station: int) -> tuple[int, int]:
    """The idle vehicle with the shortest empty drive to the station, and that drive."""
    nearest, shortest = 0, NEVER
    for number in range(shop.vehicles):
        if is_idle(shop, state, number):
            empty_drive = drive(shop, vehicle_at(shop, state, number).station, station).empty
            if empty_drive < shortest:
                nearest, shortest = number, empty_drive
    return nearest, shortest
