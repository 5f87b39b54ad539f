"""The lateness that has already arisen for jobs that are not complete."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import (
    NEVER,
    NO_JOB,
    NOT_CHOSEN,
    Shop,
    State,
    first_step,
    job_at,
    station_at,
    step_at,
    vehicle_at,
)


@inline
def _of_step(shop: Shop, state: State, step: int) -> int:
    return step_at(shop, step).weight * max(0, state.now - step_at(shop, step).due)


@inline
def _of_job(shop: Shop, state: State, job: int) -> int:
    return 0 if job == NO_JOB else _of_step(shop, state, job_at(state, job).step)


@routine
def overdue(shop: Shop, state: State, remaining: Ints) -> int:
    """In units of cost, up to now: of the jobs in the shop, and of those that remain per type."""
    total = 0 if state.chosen == NOT_CHOSEN else _of_step(shop, state, state.chosen)
    for job_type in range(shop.types):
        total += remaining[job_type] * _of_step(shop, state, first_step(shop, job_type))
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.due < NEVER:  # else it has no job, or one that is still on its machine
            total += _of_job(shop, state, vehicle.job)
    for number in range(1, shop.stations):
        station = station_at(state, number)
        total += _of_job(shop, state, station.job)
        for job in (station.first_in, station.first_out):
            while job != NO_JOB:
                total += _of_job(shop, state, job)
                job = job_at(state, job).behind
    return total
