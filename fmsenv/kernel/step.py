"""The compiled step: the shop runs from one decision point to the next.

It is written once and compiled in three forms. In the plain ones `wider` is None, so a shop without
set-ups, alternatives, outages, releases or chance neither runs nor compiles their code. Only one of
those two `logs`, because asking at each event costs a search a twentieth of its speed.
"""

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.linking import LOGGED, PLAIN, WIDER, call_form, link
from fmsenv.kernel.layout import (
    DELIVERING,
    FETCHING,
    IDLE,
    NEVER,
    NO_JOB,
    NOT_CHOSEN,
    Shop,
    State,
    Vehicle,
    Wider,
    buffers_at,
    drive,
    first_step,
    job_at,
    log_row,
    next_step,
    station_at,
    vehicle_at,
)
from fmsenv.kernel.machine_choice import next_opening
from fmsenv.kernel.queues import finish_job, pop_input, push_input, push_output
from fmsenv.kernel.random_times import drive_on
from fmsenv.kernel.rules import dispatch
from fmsenv.kernel.setups import begin_work, join_line


@inline
def work_machine(shop: Shop, state: State, number: int, wider: Wider, logs: bool) -> None:
    """Step 2 of an instant, for one station.

    A machine depends on nothing but its own buffers, so it may run as soon as one of them changes.
    """
    station = station_at(state, number)
    while True:
        if station.job != NO_JOB:
            if state.now < station.due < NEVER:
                return
            station.due = NEVER
            if station.stored == buffers_at(shop, number).output_capacity:
                return  # blocked
            if logs:
                log_row(state, station.job).ready = state.now
            push_output(state, station, station.job, state.now)
            station.job = NO_JOB
        if station.first_in == NO_JOB:
            return
        station.job = pop_input(state, station)
        step = next_step(shop, state, station.job)
        if wider is not None:
            station.due = begin_work(shop, state, station.job, step)
        else:
            station.due = state.now + step.time
        job_at(state, station.job).step = step.next
        if logs:
            row = log_row(state, station.job)
            row.taken, row.finished = state.now, station.due


@inline
def end_loading(shop: Shop, state: State, number: int, wider: Wider, logs: bool) -> None:
    vehicle = vehicle_at(shop, state, number)
    source, target = vehicle.station, next_step(shop, state, vehicle.job).station
    vehicle.phase, vehicle.station = DELIVERING, target
    length = drive(shop, source, target).loaded
    if wider is not None and shop.chance:
        length = drive_on(shop, state, number, vehicle.job, length)
    vehicle.due = state.now + length + shop.unload_time
    if source != 0:
        station_at(state, source).stored -= 1
        work_machine(shop, state, source, wider, logs)


@inline
def end_unloading(shop: Shop, state: State, vehicle: Vehicle, wider: Wider, logs: bool) -> None:
    station, step = station_at(state, vehicle.station), next_step(shop, state, vehicle.job)
    if vehicle.station == shop.exit_station:
        state.lateness += step.weight * max(0, state.now - step.due)
        station.expected -= 1
        finish_job(state, vehicle.job)
    else:
        push_input(state, station, vehicle.job)
        if wider is not None:
            join_line(shop, state, step)
        work_machine(shop, state, vehicle.station, wider, logs)
    vehicle.phase, vehicle.job, vehicle.due = IDLE, NO_JOB, NEVER
    state.idle += 1


@inline
def next_event(shop: Shop, state: State) -> int:
    soonest = NEVER
    for number in range(shop.vehicles):
        soonest = min(soonest, vehicle_at(shop, state, number).due)
    for number in range(1, shop.stations):
        soonest = min(soonest, station_at(state, number).due)
    return soonest


@inline
def do_what_is_due(shop: Shop, state: State, wider: Wider, logs: bool) -> None:
    """Steps 1 and 2 of an instant."""
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.due == state.now and vehicle.phase == FETCHING:
            end_loading(shop, state, number, wider, logs)
        if vehicle.due == state.now:
            end_unloading(shop, state, vehicle, wider, logs)
    for number in range(1, shop.stations):
        if station_at(state, number).due == state.now:
            work_machine(shop, state, number, wider, logs)


@inline
def _run(shop: Shop, state: State, cap: int, wider: Wider, logs: bool) -> bool:
    while True:
        sent = False
        if state.idle > 0:
            if state.chosen == NOT_CHOSEN and state.inside < cap:
                return True
            sent = dispatch(shop, state, wider, logs)
        soonest = next_event(shop, state)
        if sent and state.idle > 0 and soonest > state.now:
            continue  # another vehicle may be sent at this instant
        if wider is not None and not sent and state.idle > 0:
            soonest = min(soonest, next_opening(shop, state))
        if soonest == NEVER:
            return state.inside == 0
        state.now = soonest
        do_what_is_due(shop, state, wider, logs)


@kernel
def _run_plain(shop: Shop, state: State, cap: int) -> bool:
    return _run(shop, state, cap, None, False)


@kernel
def _run_logged(shop: Shop, state: State, cap: int) -> bool:
    return _run(shop, state, cap, None, True)


@kernel
def _run_wider(shop: Shop, state: State, cap: int) -> bool:
    return _run(shop, state, cap, True, state.log != 0)


def prepare(wider: bool, logs: bool = False) -> None:
    """Makes a form of the step ready for `run`. Every `Model` does so for play without a log."""
    form = WIDER if wider else LOGGED if logs else PLAIN
    link(form, (_run_plain, _run_logged, _run_wider)[form])


@inline
def run(shop: Shop, state: State, cap: int) -> bool:
    """Runs until a job is wanted to keep `cap` in the shop, or to the end. False on deadlock."""
    return call_form(WIDER if shop.wider else LOGGED if state.log else PLAIN, shop, state, cap)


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
    return cost_so_far(shop, state) if run(shop, state, 0) else NEVER
