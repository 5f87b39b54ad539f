"""Adds the work still inside the shop to that of the remaining jobs."""

from bounds.workload import Workload
from fmsenv.kernel.jit import inline, routine
from fmsenv.kernel.layout import (
    FETCHING,
    HOME,
    NEVER,
    NO_JOB,
    Shop,
    State,
    drive,
    job_at,
    next_step,
    station_at,
    step_at,
    vehicle_at,
)


@inline
def _trip(shop: Shop, source: int, target: int) -> int:
    return shop.load_time + drive(shop, source, target).loaded + shop.unload_time


@routine
def _count(shop: Shop, state: State, work: Workload, job: int, start: int, carrying: int) -> None:
    """Counts a job whose next step starts no sooner than `start`, after that much vehicle time."""
    step, sums = job_at(state, job).step, work.sums[0]
    sums.all_carrying += carrying + work.steps[step].carrying
    sums.all_stay += start + work.steps[step].stay - state.now
    leaves = start + work.steps[step].stay
    sums.last_exit = max(sums.last_exit, leaves)
    while step != HOME:
        station = work.stations[step_at(shop, step).station]
        station.all_load += step_at(shop, step).time
        station.first_start = min(station.first_start, leaves - work.steps[step].stay)
        step = step_at(shop, step).next


@routine
def count_jobs_inside(shop: Shop, state: State, work: Workload) -> None:
    """Sets the sums that count every unfinished job. A job waits only for the queue it is in."""
    sums = work.sums[0]
    sums.all_carrying, sums.all_stay, sums.last_exit = sums.carrying, sums.stay, state.now
    for number in range(1, shop.stations):
        row = work.stations[number]
        row.all_load = row.load
        row.first_start = state.now + row.head if row.visits else NEVER
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.job != NO_JOB:
            arrival = vehicle.due
            if vehicle.phase == FETCHING:
                target = next_step(shop, state, vehicle.job).station
                arrival += _trip(shop, vehicle.station, target) - shop.load_time
            _count(shop, state, work, vehicle.job, arrival, arrival - state.now)
    for number in range(1, shop.stations):
        station = station_at(state, number)
        free = state.now if station.due == NEVER else station.due
        if station.job != NO_JOB:
            work.stations[number].all_load += free - state.now
            if free > state.now:
                work.stations[number].first_start = state.now
            trip = _trip(shop, number, next_step(shop, state, station.job).station)
            _count(shop, state, work, station.job, free + trip, trip)
        job = station.first_in
        while job != NO_JOB:
            _count(shop, state, work, job, free, 0)
            free += next_step(shop, state, job).time
            job = job_at(state, job).behind
        job = station.first_out
        while job != NO_JOB:
            trip = _trip(shop, number, next_step(shop, state, job).station)
            _count(shop, state, work, job, state.now + trip, trip)
            job = job_at(state, job).behind
