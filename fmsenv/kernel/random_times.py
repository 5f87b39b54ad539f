"""Chance in the step: how long trips and operations really take, and what can be seen of that."""

from typing import NamedTuple

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.draws import (
    FAILURE,
    REPAIR,
    as_bits,
    as_real,
    draw_seed,
    exponential,
    factor,
    identity,
    normal,
    stretched,
)
from fmsenv.kernel.layout import (
    NEVER,
    NOMINAL,
    Shop,
    State,
    Step,
    entered_at,
    job_at,
    journey_at,
    log_row,
    machine_at,
    next_step,
    progress_at,
)
from fmsenv.kernel.outages import finish, uptime


class Seen(NamedTuple):
    """What someone at a machine knows of its unfinished job."""

    spent: int  # on the set-up and on processing
    has_failed: bool
    in_repair: bool
    repaired_for: int


@inline
def name_job(shop: Shop, state: State, job: int) -> None:
    """The job that enters is the next of the chosen type."""
    entered = entered_at(shop, state, state.chosen_type)
    job_at(state, job).identity = identity(state.chosen_type, entered.value)
    entered.value += 1


@routine
def begin_journey(shop: Shop, state: State, number: int, job: int, stated: int) -> int:
    """Returns the length of the vehicle's empty drive."""
    journey, by = journey_at(shop, state, number), 1.0
    if state.scenario != NOMINAL and shop.travel_variance:
        seed = draw_seed(shop, state, job, next_step(shop, state, job).trips_left)
        by = factor(as_real(shop.travel_variance), normal(seed, 0, True))
    journey.began, journey.factor = state.now, as_bits(by)
    journey.stated = journey.stated_empty = stated
    journey.empty = stretched(stated, by)
    return journey.empty


@inline
def drive_on(shop: Shop, state: State, number: int, job: int, stated: int) -> int:
    """Returns the length of the vehicle's loaded drive."""
    journey = journey_at(shop, state, number)
    journey.began, journey.stated = state.now, stated
    length = stretched(stated, as_real(journey.factor))
    if state.log:
        log_row(state, job).loaded = length
    return length


@routine
def begin_operation(shop: Shop, state: State, job: int, option: Step, setup: int) -> int:
    """Returns the length of the processing, with any repair."""
    station, time = option.station, option.time
    progress, machine = progress_at(shop, state, station), machine_at(shop, station)
    progress.taken, progress.setup, progress.stated = uptime(shop, station, state.now), setup, time
    progress.fails, progress.repair = NEVER, 0
    if state.scenario == NOMINAL:
        return time
    seed = draw_seed(shop, state, job, option.trips_left)
    if shop.work_variance:
        time = stretched(time, factor(as_real(shop.work_variance), normal(seed, 0, False)))
    lasts = exponential(machine.mtbf, seed, FAILURE) if machine.mtbf else NEVER
    if lasts < time:
        progress.fails, progress.repair = setup + lasts, exponential(machine.mttr, seed, REPAIR)
        if state.log:
            row = log_row(state, job)
            row.failed = finish(shop, station, state.now, progress.fails)
            row.repaired = finish(shop, station, state.now, progress.fails + progress.repair)
            row.repair = progress.repair
    return time + progress.repair


@routine
def seen_at(shop: Shop, state: State, station: int) -> Seen:
    """For a machine that is at work, in a shop with chance."""
    progress = progress_at(shop, state, station)
    worked = uptime(shop, station, state.now) - progress.taken
    repaired_for = min(max(worked - progress.fails, 0), progress.repair)
    has_failed = worked >= progress.fails
    return Seen(
        worked - repaired_for,
        has_failed,
        has_failed and repaired_for < progress.repair,
        repaired_for,
    )


@inline
def expected_work(shop: Shop, state: State, station: int) -> int:
    """What the shop takes to be left of a machine's work: by its stated time, and `mttr`."""
    progress, seen = progress_at(shop, state, station), seen_at(shop, state, station)
    left = max(0, progress.setup + progress.stated - seen.spent)
    return left + (machine_at(shop, station).mttr if seen.in_repair else 0)
