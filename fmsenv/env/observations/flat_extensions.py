"""The parts that the flat observation gains, at its end, for the features that a shop uses."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.env.observations.scales import (
    FINE,
    PER_JOURNEY,
    PER_OPERATION,
    Floats,
    Scales,
    put_code,
)
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    NEVER,
    Shop,
    State,
    first_step,
    journey_at,
    machine_at,
    progress_at,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.outages import next_outage
from fmsenv.kernel.random_times import seen_at


@inline
def _until(scales: Scales, state: State, date: int) -> float:
    return min(max(date - state.now, 0) / scales.date_scale, 1.0)


@inline
def _put_dates(shop: Shop, scales: Scales, state: State, out: Floats, at: int) -> int:
    """The clock stops at the last date, since nothing depends on it after that."""
    clock = min(state.now, scales.last_date)
    if scales.clock_width:
        out[at] = clock / scales.last_date
    for digits in range(1, scales.clock_width):
        out[at + digits], clock = clock % FINE / FINE, clock // FINE
    at += scales.clock_width
    for job_type in range(shop.types):
        step = step_at(shop, first_step(shop, job_type))
        if scales.releases:
            out[at] = _until(scales, state, step.release)
            at += 1
        if scales.dues:
            out[at], out[at + 1] = _until(scales, state, step.due), step.due <= state.now
            at += 2
    return at


@inline
def _put_operations(shop: Shop, scales: Scales, state: State, out: Floats, at: int) -> int:
    longest = scales.longest_operation
    for number in range(1, shop.stations):
        if station_at(state, number).due < NEVER:
            progress, seen = progress_at(shop, state, number), seen_at(shop, state, number)
            processed = max(0, seen.spent - progress.setup)
            out[at] = max(0, progress.setup - seen.spent) / longest
            out[at + 1], out[at + 2] = progress.stated / longest, processed / (processed + longest)
            out[at + 3], out[at + 4] = seen.has_failed, seen.in_repair
        at += PER_OPERATION
    return at


@inline
def _put_journeys(shop: Shop, scales: Scales, state: State, out: Floats, at: int) -> None:
    for number in range(shop.vehicles):
        vehicle, journey = vehicle_at(shop, state, number), journey_at(shop, state, number)
        if vehicle.phase != IDLE:
            since = state.now - journey.began
            out[at] = journey.stated / scales.longest_leg
            out[at + 1] = since / (since + scales.longest_leg)
            if journey.stated_empty and (vehicle.phase != FETCHING or since >= journey.empty):
                out[at + 2] = journey.empty / (journey.empty + journey.stated_empty)
        at += PER_JOURNEY


@inline
def _put_outage(shop: Shop, scales: Scales, state: State, number: int, out: Floats, at: int) -> int:
    """Whether a machine is down, and how soon that changes. Vehicles follow the stations."""
    if not machine_at(shop, number).outages:
        return at
    outage = next_outage(shop, number, state.now)
    is_down = outage.start <= state.now
    change = outage.end if is_down else outage.start
    out[at], out[at + 1] = is_down, _until(scales, state, change) if change < NEVER else 1
    return at + 2


@routine
def put_extensions(shop: Shop, scales: Scales, state: State, out: Floats) -> None:
    at = _put_dates(shop, scales, state, out, scales.extensions_at)
    for number in range(1, shop.stations + shop.vehicles):
        machine = machine_at(shop, number)
        if machine.families:
            at = put_code(out, at, work_at(shop, state, number).family, machine.families + 1)
        at = _put_outage(shop, scales, state, number, out, at)
    if shop.chance:
        at = _put_operations(shop, scales, state, out, at)
    if shop.travel_variance:
        _put_journeys(shop, scales, state, out, at)
