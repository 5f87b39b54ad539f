"""A machine's work in the extended form: its set-ups, the job that it is on, and its line."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import (
    NEVER,
    NO_JOB,
    NOMINAL,
    Shop,
    State,
    Step,
    changeover_at,
    log_row,
    next_step,
    station_at,
    work_at,
)
from fmsenv.kernel.outages import finish, uptime
from fmsenv.kernel.random_times import begin_operation, expected_work


@routine
def setup_time(shop: Shop, family: int, option: Step) -> int:
    """The set-up for an option, on its machine, after a job of that family."""
    if family == option.family:
        return 0
    low, high = 0, option.changeovers
    while low < high:
        middle = (low + high) >> 1
        entry = changeover_at(shop, option, middle)
        if entry.family == family:
            return entry.time
        if entry.family > family:
            high = middle
        else:
            low = middle + 1
    return option.setup


@inline
def join_line(shop: Shop, state: State, option: Step) -> None:
    """Counts a job that has reached the back of the input buffer."""
    work = work_at(shop, state, option.station)
    work.line += setup_time(shop, work.last_family, option) + option.time
    work.last_family = option.family


@inline
def jump_line(shop: Shop, state: State, option: Step) -> None:
    """Counts a job that goes before all those in the input buffer."""
    work, front = work_at(shop, state, option.station), station_at(state, option.station).first_in
    work.line += setup_time(shop, work.family, option) + option.time
    if front == NO_JOB:
        work.last_family = option.family
    else:
        behind = next_step(shop, state, front)
        work.line += setup_time(shop, option.family, behind) - setup_time(shop, work.family, behind)


@inline
def begin_work(shop: Shop, state: State, job: int, option: Step) -> int:
    """The machine takes the front of its line. Returns when the job will be finished."""
    work = work_at(shop, state, option.station)
    setup = setup_time(shop, work.family, option)
    work.family = option.family
    work.line -= setup + option.time
    if state.log and setup:
        row = log_row(state, job)
        row.setup, row.started = setup, finish(shop, option.station, state.now, setup)
    time = begin_operation(shop, state, job, option, setup) if shop.chance else option.time
    return finish(shop, option.station, state.now, setup + time)


@routine
def work_left(shop: Shop, state: State, station: int) -> int:
    """What remains of the machine's piece of work, as far as anyone knows; 0 if there is none."""
    due = station_at(state, station).due
    if due == NEVER:
        return 0
    if shop.chance and state.scenario != NOMINAL:
        return expected_work(shop, state, station)
    return uptime(shop, station, due) - uptime(shop, station, state.now)
