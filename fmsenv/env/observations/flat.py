"""The default observation: the whole state at a decision point, as numbers from 0 to 1.

Its layout is part of FMS-AGV-v0 and never changes. docs/observations.md describes it.
"""

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.flat_extensions import put_extensions
from fmsenv.env.observations.scales import (
    BUFFERED_HEAD,
    Floats,
    Scales,
    put_code,
    put_time,
    scales_of,
)
from fmsenv.kernel.layout import (
    DELIVERING,
    FETCHING,
    IDLE,
    NEVER,
    NO_JOB,
    Extended,
    Shop,
    State,
    buffers_at,
    job_at,
    station_at,
    step_at,
    vehicle_at,
)
from fmsenv.kernel.setups import work_left

__all__ = ["Floats", "observe", "scales_of"]

RANK, READY_NOW = 2, 3  # columns of a waiting job


@routine
def put_job(shop: Shop, scales: Scales, state: State, job: int, out: Floats, at: int) -> None:
    """The rest of the job's route, by its number, and then what a learner wants to know of it."""
    number = job_at(state, job).step
    step = step_at(shop, number)
    put_code(out, at, number, scales.steps)
    put_code(out, at + scales.step_width, step.station, shop.stations)
    out[at + scales.job_width - 2] = step.time / scales.longest_operation
    out[at + scales.job_width - 1] = step.trips_left / scales.most_trips


@inline
def put_order_book(scales: Scales, counts: Ints, remaining: Ints, out: Floats) -> int:
    types, left = len(counts), 0
    for job_type in range(types):
        if remaining[job_type] > 0:
            out[job_type] = 1
            out[types + job_type] = remaining[job_type] / counts[job_type]
            left += remaining[job_type]
    out[2 * types] = left / scales.jobs
    return 2 * types + 1


@inline
def put_vehicles(shop: Shop, scales: Scales, state: State, out: Floats, at: int) -> int:
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        station_code = at + 2 + scales.time_width
        load = station_code + scales.station_width
        out[at], out[at + 1] = vehicle.phase == FETCHING, vehicle.phase == DELIVERING
        put_code(out, station_code, vehicle.station, shop.stations)
        if vehicle.phase != IDLE:
            put_time(scales, out, at + 2, vehicle.due - state.now, scales.longest_leg)
            put_job(shop, scales, state, vehicle.job, out, load)
        at = load + scales.job_width
    return at


@inline
def put_machines(
    shop: Shop, scales: Scales, state: State, out: Floats, at: int, extended: Extended
) -> int:
    for number in range(1, shop.stations):
        station, buffers = station_at(state, number), buffers_at(shop, number)
        out[at] = station.expected / min(buffers.input_capacity, scales.max_jobs)
        out[at + 1] = station.stored / min(buffers.output_capacity, scales.max_jobs)
        if station.job != NO_JOB:
            if station.due == NEVER:
                out[at + 3] = 1
            else:
                out[at + 2] = 1
                left = station.due - state.now
                if extended is not None:
                    left = work_left(shop, state, number)
                put_time(scales, out, at + 4, left, scales.longest_operation)
            put_job(shop, scales, state, station.job, out, at + 4 + scales.time_width)
        at += 4 + scales.time_width + scales.job_width
    return at


@inline
def put_ranks(shop: Shop, scales: Scales, state: State, first: int, out: Floats, at: int) -> None:
    """For each job of one output buffer: how many waiting jobs were ready before it.

    Every buffer is in order of ready time, so one walk along two of them compares all their jobs.
    """
    width = BUFFERED_HEAD + scales.station_width + scales.job_width
    for number in range(1, shop.stations):
        other, earlier = station_at(state, number).first_out, 0
        if other == NO_JOB:
            continue
        job, row = first, at
        while job != NO_JOB:
            while other != NO_JOB and job_at(state, other).ready < job_at(state, job).ready:
                other, earlier = job_at(state, other).behind, earlier + 1
            out[row + RANK] += earlier
            job, row = job_at(state, job).behind, row + width


@inline
def put_buffers(shop: Shop, scales: Scales, state: State, out: Floats, at: int) -> None:
    """A row for each job that waits: station by station, input before output, front first."""
    for number in range(1, shop.stations):
        station = station_at(state, number)
        for side in range(2):
            job = station.first_out if side else station.first_in
            if side and job != NO_JOB:
                put_ranks(shop, scales, state, job, out, at)
            while job != NO_JOB:
                out[at + side] = 1
                if side:
                    out[at + RANK] /= scales.max_jobs
                    out[at + READY_NOW] = job_at(state, job).ready == state.now
                put_code(out, at + BUFFERED_HEAD, number, shop.stations)
                at += BUFFERED_HEAD + scales.station_width
                put_job(shop, scales, state, job, out, at)
                at += scales.job_width
                job = job_at(state, job).behind


@inline
def observe(
    shop: Shop,
    scales: Scales,
    state: State,
    counts: Ints,
    remaining: Ints,
    out: Floats,
    extended: Extended,
) -> None:
    for at in range(len(out)):
        out[at] = 0
    at = put_order_book(scales, counts, remaining, out)
    at = put_vehicles(shop, scales, state, out, at)
    at = put_machines(shop, scales, state, out, at, extended)
    put_buffers(shop, scales, state, out, at)
    if extended is not None:
        put_extensions(shop, scales, state, out)
