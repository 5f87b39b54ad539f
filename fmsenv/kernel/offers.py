"""The offers of an instant: the trips that an idle vehicle could be sent for now.

A dispatch has three parts. This module lists the offers, a chooser picks one or waits, and
`sending` makes the trip. The choosers are the dispatching rules (`rules`) and machine lists
(`lists`).
"""

from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import (
    IDLE,
    NEVER,
    NO_JOB,
    NO_STEP,
    NOT_CHOSEN,
    Shop,
    State,
    Wider,
    drive,
    job_at,
    station_at,
    step_at,
    vehicle_at,
)
from fmsenv.kernel.machine_choice import best_option, has_room


@inline
def destination(shop: Shop, state: State, source: int, step: int, wider: Wider) -> int:
    """The step with the machine that its job would be sent to now; NO_STEP if it must wait."""
    if wider is not None and step_at(shop, step).options:
        return best_option(shop, state, source, step)
    return step if has_room(shop, state, step_at(shop, step).station) else NO_STEP


@inline
def entry_offer(shop: Shop, state: State, wider: Wider) -> int:
    """The destination of the sequence's next job; NO_STEP if there is none or it must wait."""
    if state.chosen == NOT_CHOSEN:
        return NO_STEP
    if wider is not None and step_at(shop, state.chosen).release > state.now:
        return NO_STEP
    return destination(shop, state, 0, state.chosen, wider)


@inline
def buffer_offer(shop: Shop, state: State, station: int, wider: Wider) -> int:
    """The destination of the oldest job in the station's output buffer, or NO_STEP."""
    job = station_at(state, station).first_out
    if job == NO_JOB:
        return NO_STEP
    return destination(shop, state, station, job_at(state, job).step, wider)


@inline
def nearest_vehicle(shop: Shop, state: State, station: int) -> tuple[int, int]:
    """The idle vehicle with the shortest empty drive to the station, and that drive."""
    nearest, shortest = 0, NEVER
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.phase == IDLE and drive(shop, vehicle.station, station).empty < shortest:
            nearest, shortest = number, drive(shop, vehicle.station, station).empty
    return nearest, shortest
