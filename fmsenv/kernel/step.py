"""The compiled step: the shop runs from one decision point to the next."""

from fmsenv.kernel.dispatch import dispatch
from fmsenv.kernel.jit import inline, routine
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
    buffers_at,
    drive,
    first_step,
    job_at,
    log_row,
    next_step,
    station_at,
    vehicle_at,
)
from fmsenv.kernel.queues import finish_job, pop_input, push_input, push_output


@inline
def work_machine(shop: Shop, state: State, number: int) -> None:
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
            if state.log:
                log_row(state, station.job).ready = state.now
            push_output(state, station, station.job, state.now)
            station.job = NO_JOB
        if station.first_in == NO_JOB:
            return
        station.job = pop_input(state, station)
        step = next_step(shop, state, station.job)
        station.due = state.now + step.time
        job_at(state, station.job).step = step.next
        if state.log:
            log_row(state, station.job).started = state.now


@inline
def end_loading(shop: Shop, state: State, vehicle: Vehicle) -> None:
    source, target = vehicle.station, next_step(shop, state, vehicle.job).station
    vehicle.phase, vehicle.station = DELIVERING, target
    vehicle.due = state.now + drive(shop, source, target).loaded + shop.unload_time
    if source != 0:
        station_at(state, source).stored -= 1
        work_machine(shop, state, source)


@inline
def end_unloading(shop: Shop, state: State, vehicle: Vehicle) -> None:
    station = station_at(state, vehicle.station)
    if vehicle.station == 0:
        station.expected -= 1
        finish_job(state, vehicle.job)
    else:
        push_input(state, station, vehicle.job)
        work_machine(shop, state, vehicle.station)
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
def do_what_is_due(shop: Shop, state: State) -> None:
    """Steps 1 and 2 of an instant."""
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.due == state.now and vehicle.phase == FETCHING:
            end_loading(shop, state, vehicle)
        if vehicle.due == state.now:
            end_unloading(shop, state, vehicle)
    for number in range(1, shop.stations):
        if station_at(state, number).due == state.now:
            work_machine(shop, state, number)


@routine
def run(shop: Shop, state: State, cap: int) -> bool:
    """Runs until a job is wanted to keep `cap` in the shop, or to the end. False on deadlock."""
    while True:
        sent = False
        if state.idle > 0:
            if state.chosen == NOT_CHOSEN and state.inside < cap:
                return True
            sent = dispatch(shop, state)
        soonest = next_event(shop, state)
        if sent and state.idle > 0 and soonest > state.now:
            continue  # another vehicle may be sent at this instant
        if soonest == NEVER:
            return state.inside == 0
        state.now = soonest
        do_what_is_due(shop, state)


@inline
def enter(shop: Shop, state: State, job_type: int) -> bool:
    """Fixes the next job and runs to the next decision point. False on deadlock.

    After the last job this stops where one more could enter, and `drain` does the rest.
    """
    state.chosen = first_step(shop, job_type)
    return run(shop, state, shop.max_jobs)


@inline
def drain(shop: Shop, state: State) -> int:
    """Lets no more jobs in, and runs to the end. Returns the makespan, or NEVER on deadlock."""
    return state.now if run(shop, state, 0) else NEVER
