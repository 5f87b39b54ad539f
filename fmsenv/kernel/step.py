"""The compiled step: the shop runs from one decision point to the next.

It is written once and compiled in three forms. In the two plain ones `extended` is None, so the
paper's shop neither runs nor compiles the code for set-ups, outages, chance and the rest. Only one
of those two `logs`, because asking at each event costs a search a twentieth of its speed.
"""

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.linking import EXTENDED, LOGGED, PLAIN, call_form, link
from fmsenv.kernel.layout import (
    DELIVERING,
    FETCHING,
    IDLE,
    NEVER,
    NO_JOB,
    NOT_CHOSEN,
    Extended,
    Shop,
    State,
    Vehicle,
    drive,
    first_step,
    job_at,
    next_step,
    station_at,
    vehicle_at,
)
from fmsenv.kernel.machine_choice import next_opening
from fmsenv.kernel.machines import complete_job, work_machine
from fmsenv.kernel.offers import entry_source
from fmsenv.kernel.outages import next_return, update_service
from fmsenv.kernel.queues import push_input
from fmsenv.kernel.random_times import drive_on
from fmsenv.kernel.rules import dispatch
from fmsenv.kernel.setups import join_line

RUNNING, COMPLETE, DEADLOCKED = range(3)  # the status of a play


@inline
def end_loading(shop: Shop, state: State, number: int, extended: Extended, logs: bool) -> None:
    vehicle = vehicle_at(shop, state, number)
    source, target = vehicle.station, next_step(shop, state, vehicle.job).station
    vehicle.phase, vehicle.station = DELIVERING, target
    length = drive(shop, source, target).loaded
    if extended is not None and shop.chance:
        length = drive_on(shop, state, number, vehicle.job, length)
    vehicle.due = state.now + length + shop.unload_time
    if source != entry_source(shop, job_at(state, vehicle.job).step, extended):
        station_at(state, source).stored -= 1
        work_machine(shop, state, source, extended, logs)


@inline
def end_unloading(
    shop: Shop, state: State, vehicle: Vehicle, extended: Extended, logs: bool
) -> None:
    station, step = station_at(state, vehicle.station), next_step(shop, state, vehicle.job)
    if vehicle.station == shop.exit_station:
        station.expected -= 1
        complete_job(shop, state, vehicle.job)
    else:
        push_input(state, station, vehicle.job)
        if extended is not None:
            join_line(shop, state, step)
        work_machine(shop, state, vehicle.station, extended, logs)
    vehicle.phase, vehicle.job, vehicle.due = IDLE, NO_JOB, NEVER
    state.idle += 1


@inline
def next_event(shop: Shop, state: State) -> int:
    """When a vehicle next ends loading or unloading, or a machine its work; NEVER if none will."""
    soonest = NEVER
    for number in range(shop.vehicles):
        soonest = min(soonest, vehicle_at(shop, state, number).due)
    for number in range(1, shop.stations):
        soonest = min(soonest, station_at(state, number).due)
    return soonest


@inline
def do_what_is_due(shop: Shop, state: State, extended: Extended, logs: bool) -> None:
    """Steps 1 and 2 of an instant."""
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.due == state.now and vehicle.phase == FETCHING:
            end_loading(shop, state, number, extended, logs)
        if vehicle.due == state.now:
            end_unloading(shop, state, vehicle, extended, logs)
    for number in range(1, shop.stations):
        if station_at(state, number).due == state.now:
            work_machine(shop, state, number, extended, logs)
    if extended is not None and shop.vehicle_outages:
        update_service(shop, state)


@inline
def _run(shop: Shop, state: State, cap: int, extended: Extended, logs: bool) -> bool:
    while True:
        sent = False
        if state.idle > 0:
            if state.chosen == NOT_CHOSEN and state.inside < cap:
                return True
            sent = dispatch(shop, state, extended, logs)
        soonest = next_event(shop, state)
        if sent and state.idle > 0 and soonest > state.now:
            continue  # another vehicle may be sent at this instant
        if extended is not None and not sent and state.idle > 0:
            soonest = min(soonest, next_opening(shop, state))
        if extended is not None and state.out_of_service:
            is_empty = state.inside == 0 and state.chosen == NOT_CHOSEN
            soonest = soonest if is_empty else min(soonest, next_return(shop, state))
        if soonest == NEVER:
            return state.inside == 0
        state.now = soonest
        do_what_is_due(shop, state, extended, logs)


@kernel
def _run_plain(shop: Shop, state: State, cap: int) -> bool:
    return _run(shop, state, cap, None, False)


@kernel
def _run_logged(shop: Shop, state: State, cap: int) -> bool:
    return _run(shop, state, cap, None, True)


@kernel
def _run_extended(shop: Shop, state: State, cap: int) -> bool:
    return _run(shop, state, cap, True, state.log != 0)


def prepare(extended: bool, logs: bool = False) -> None:
    """Makes a form of the step ready for `run`. Every `Model` does so for play without a log."""
    form = EXTENDED if extended else LOGGED if logs else PLAIN
    link(form, (_run_plain, _run_logged, _run_extended)[form])


@inline
def run(shop: Shop, state: State, cap: int) -> bool:
    """Runs until a job is wanted to keep `cap` in the shop, or to the end. False on deadlock."""
    return call_form(
        EXTENDED if shop.extended else LOGGED if state.log else PLAIN, shop, state, cap
    )


@inline
def cost_so_far(shop: Shop, state: State) -> int:
    """The clock, and the lateness of the completed jobs. At the end it is the cost."""
    return state.now * shop.cost_scale + state.lateness


@inline
def enter(shop: Shop, state: State, job_type: int) -> bool:
    """Fixes the next job and runs to the next decision point. False on deadlock.

    After the last job this stops where one more could enter, and `drain` does the rest.
    """
    state.chosen, state.chosen_type = first_step(shop, job_type), job_type
    return run(shop, state, shop.max_jobs)


@inline
def drain(shop: Shop, state: State) -> int:
    """Lets no more jobs in, and runs to the end. Returns the cost, or NEVER on deadlock."""
    is_complete = run(shop, state, 0) and state.now < shop.too_late
    return cost_so_far(shop, state) if is_complete else NEVER
