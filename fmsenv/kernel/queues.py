"""Job slots, and the first-in first-out buffers that link them."""

from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import JOB, NO_JOB, State, Station, job_at


@inline
def new_job(state: State, step: int) -> int:
    job = state.free
    if job == NO_JOB:
        job = state.unused
        state.unused += JOB
    else:
        state.free = job_at(state, job).behind
    job_at(state, job).step = step
    state.inside += 1
    return job


@inline
def finish_job(state: State, job: int) -> None:
    job_at(state, job).behind = state.free
    state.free = job
    state.inside -= 1


@inline
def push_input(state: State, station: Station, job: int) -> None:
    job_at(state, job).behind = NO_JOB
    if station.first_in == NO_JOB:
        station.first_in = job
    else:
        job_at(state, station.last_in).behind = job
    station.last_in = job


@inline
def pop_input(state: State, station: Station) -> int:
    job = station.first_in
    station.first_in = job_at(state, job).behind
    station.expected -= 1
    return job


@inline
def push_output(state: State, station: Station, job: int, ready: int) -> None:
    job_at(state, job).behind = NO_JOB
    job_at(state, job).ready = ready
    if station.first_out == NO_JOB:
        station.first_out = job
    else:
        job_at(state, station.last_out).behind = job
    station.last_out = job
    station.waiting += 1
    station.stored += 1


@inline
def claim_output(state: State, station: Station, job: int) -> None:
    """Takes a job off the waiting list. It keeps its place in the buffer until it is loaded."""
    station.waiting -= 1
    if station.first_out == job:
        station.first_out = job_at(state, job).behind
        return
    before = station.first_out
    while job_at(state, before).behind != job:
        before = job_at(state, before).behind
    job_at(state, before).behind = job_at(state, job).behind
    if station.last_out == job:
        station.last_out = before
