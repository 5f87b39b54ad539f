"""What a machine does at an instant: it hands on its finished job, and takes the next."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import (
    LOG_ROW,
    NEVER,
    NO_JOB,
    NO_STEP,
    NO_VEHICLE,
    Extended,
    Shop,
    State,
    buffers_at,
    job_at,
    log_row,
    next_step,
    option_at,
    previous_log_row,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.queues import finish_job, pop_input, push_output
from fmsenv.kernel.setups import begin_work, jump_line


@inline
def complete_job(shop: Shop, state: State, job: int) -> None:
    """The job leaves the shop, and its lateness is paid."""
    step = next_step(shop, state, job)
    state.lateness += step.weight * max(0, state.now - step.due)
    finish_job(state, job)


@inline
def _begin(shop: Shop, state: State, number: int, extended: Extended, logs: bool) -> None:
    """The machine begins the next step of the job that it holds."""
    station = station_at(state, number)
    step = next_step(shop, state, station.job)
    if extended is not None:
        station.due = begin_work(shop, state, station.job, step)
    else:
        station.due = state.now + step.time
    job_at(state, station.job).step = step.next
    if logs:
        row = log_row(state, station.job)
        row.taken, row.finished = state.now, station.due


@routine
def _keep(shop: Shop, state: State, number: int) -> None:
    """The finished job stays on its machine, which begins its next step."""
    job = station_at(state, number).job
    step = option_at(shop, job_at(state, job).step, number)
    job_at(state, job).step = step
    if state.log:
        log_row(state, job).ready = state.now
        job_at(state, job).log += LOG_ROW
        log_row(state, job).step = step
    jump_line(shop, state, step_at(shop, step))
    _begin(shop, state, number, True, state.log != 0)


@routine
def _end_work(shop: Shop, state: State, number: int, logs: bool) -> None:
    """A job that was just finished may be complete, stay, or wait to be told whether it stays."""
    station = station_at(state, number)
    step = job_at(state, station.job).step
    if state.no_return and step_at(shop, step).trips_left == 1:
        if logs:
            log_row(state, station.job).ready = state.now
        complete_job(shop, state, station.job)
        station.job = NO_JOB
    elif shop.stays and option_at(shop, step, number) != NO_STEP:
        if state.asks_to_stay:
            work_at(shop, state, number).undecided = 1
        else:
            _keep(shop, state, number)


@inline
def _hand_on(shop: Shop, state: State, number: int, extended: Extended, logs: bool) -> None:
    """The finished job moves to the output buffer, where a vehicle may be waiting for it."""
    station = station_at(state, number)
    job, station.job = station.job, NO_JOB
    if extended is not None and work_at(shop, state, number).vehicle != NO_VEHICLE:
        work = work_at(shop, state, number)
        loading = max(state.now, work.arrival)
        vehicle_at(shop, state, work.vehicle).due = loading + shop.load_time
        work.vehicle = NO_VEHICLE
        station.stored += 1
        if logs:
            previous_log_row(state, job).ready, log_row(state, job).loading = state.now, loading
        return
    if logs:
        log_row(state, job).ready = state.now
    push_output(state, station, job, state.now)


@inline
def work_machine(shop: Shop, state: State, number: int, extended: Extended, logs: bool) -> None:
    """Step 2 of an instant, for one station.

    A machine depends on nothing but its own buffers, so it may run as soon as one of them changes.
    """
    station = station_at(state, number)
    while True:
        if station.job != NO_JOB:
            if state.now < station.due < NEVER:
                return
            if extended is not None and (shop.stays | state.no_return) and station.due < NEVER:
                station.due = NEVER
                _end_work(shop, state, number, logs)
                continue
            station.due = NEVER
            if station.stored == buffers_at(shop, number).output_capacity:
                return  # blocked
            if extended is not None and work_at(shop, state, number).undecided:
                return
            _hand_on(shop, state, number, extended, logs)
        if station.first_in == NO_JOB:
            return
        station.job = pop_input(state, station)
        _begin(shop, state, number, extended, logs)


@routine
def decide_stay(shop: Shop, state: State, number: int, stays: bool) -> None:
    """Answers for a machine that is `undecided`: it keeps its job, or hands it on as usual.

    A job must stay if its next step has no other machine. One that does not stay must not be
    sent to this machine for that step.
    """
    work_at(shop, state, number).undecided = 0
    if stays:
        _keep(shop, state, number)
    work_machine(shop, state, number, True, state.log != 0)
