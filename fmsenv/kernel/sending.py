"""Sends a vehicle for the offer that a chooser has picked."""

from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import (
    FETCHING,
    LOG_ROW,
    NEVER,
    Extended,
    Shop,
    State,
    drive,
    job_at,
    log_row,
    next_step,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.offers import entry_source
from fmsenv.kernel.queues import claim_output, new_job
from fmsenv.kernel.random_times import begin_journey, name_job


@inline
def _send(
    shop: Shop, state: State, job: int, source: int, number: int, extended: Extended, logs: bool
) -> int:
    """Sends the vehicle with that number for the job, and returns when it will end loading."""
    vehicle = vehicle_at(shop, state, number)
    empty_drive = drive(shop, vehicle.station, source).empty
    if extended is not None and shop.chance:
        empty_drive = begin_journey(shop, state, number, job, empty_drive)
    if logs:
        row = log_row(state, job)
        row.vehicle, row.origin, row.sent = number, vehicle.station, state.now
        row.step, row.empty = job_at(state, job).step, empty_drive
    vehicle.phase, vehicle.job, vehicle.station = FETCHING, job, source
    vehicle.due = state.now + empty_drive + shop.load_time
    station_at(state, next_step(shop, state, job).station).expected += 1
    state.idle -= 1
    return vehicle.due


@inline
def send_for_entry(
    shop: Shop, state: State, step: int, vehicle: int, extended: Extended, logs: bool
) -> int:
    """A job of `state.chosen_type` enters, bound for the step's machine. Returns the job."""
    first = step_at(shop, step)
    job = new_job(state, step)
    if extended is not None and shop.chance:
        name_job(shop, state, job)
    if logs:
        job_at(state, job).log = state.log
        log_row(state, job).job_type = state.chosen_type
        state.log += first.trips_left * LOG_ROW
    state.last_sent, state.last_station = state.now, first.station
    source = entry_source(shop, step, extended)
    state.last_entry = _send(shop, state, job, source, vehicle, extended, logs)
    return job


@inline
def send_for_job(
    shop: Shop,
    state: State,
    source: int,
    job: int,
    step: int,
    vehicle: int,
    extended: Extended,
    logs: bool,
) -> None:
    """A job in the source's output buffer goes on to the step's machine, or to the exit."""
    claim_output(state, station_at(state, source), job)
    job_at(state, job).step = step
    if logs:
        job_at(state, job).log += LOG_ROW
    _send(shop, state, job, source, vehicle, extended, logs)


@inline
def send_ahead(shop: Shop, state: State, source: int, step: int, vehicle: int, logs: bool) -> None:
    """Sends a vehicle for the job on the source's machine. It waits there until the job is ready.

    Only in the extended form, and only if no vehicle has been sent for that job.
    """
    job, work = station_at(state, source).job, work_at(shop, state, source)
    job_at(state, job).step = step
    if logs:
        job_at(state, job).log += LOG_ROW
    work.arrival = _send(shop, state, job, source, vehicle, True, logs) - shop.load_time
    work.vehicle, vehicle_at(shop, state, vehicle).due = vehicle, NEVER
