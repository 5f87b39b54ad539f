"""Adds the work still inside the shop to that of the remaining jobs."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import (
    FETCHING,
    NEVER,
    NO_JOB,
    Shop,
    State,
    drive,
    job_at,
    next_step,
    options_of,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.setups import work_left

_ARRIVED = -1  # as the station that a job is taken from


@inline
def _add_load(work: Workload, row: int, load: int, start: int) -> None:
    station = work.stations[row]
    station.all_load += load
    station.first_start = min(station.first_start, start)


@routine
def _count(shop: Shop, state: State, work: Workload, job: int, source: int, since: int) -> None:
    """Counts a job that leaves that station, or that has arrived for its next step, no sooner than
    `since`."""
    number, sums = job_at(state, job).step, work.sums[0]
    carrying, stay = NEVER, NEVER
    for option in range(*options_of(shop, number)):
        trip, target = 0, step_at(shop, option).station
        if source != _ARRIVED and not (shop.stays and source == target):
            trip = drive(shop, source, target).loaded + shop.load_time + shop.unload_time
        carrying = min(carrying, trip + work.steps[option].carrying)
        stay = min(stay, trip + work.steps[option].stay)
    leaves, step = since + stay, step_at(shop, number)
    sums.all_carrying += carrying
    sums.all_stay += leaves - state.now
    sums.last_exit = max(sums.last_exit, leaves)
    sums.lateness_inside += step.weight * max(0, leaves - step.due)
    while step.trips_left > 1:
        start, centre = leaves - work.steps[number].stay, work.stations[step.station].centre
        if step.options == 0:
            _add_load(work, step.station, step.time, start)
        if centre:
            _add_load(work, centre, step.time, max(start, state.now))
        number = step.next
        step = step_at(shop, number)


@inline
def _add_setups(shop: Shop, state: State, work: Workload, station: int) -> None:
    """Counts a set-up for each family that is still to come, except the machine's present one.

    A job that could also use another machine is not in this one's load, but may come here and make
    a set-up before the counted work can start.
    """
    row = work.stations[station]
    family = work.families[row.families_at + work_at(shop, state, station).family]
    setups = row.setups - (family.setup if family.visits else 0)
    row.all_load += max(0, setups - (row.first_start - state.now if row.centre else 0))


@routine
def count_jobs_inside(shop: Shop, state: State, work: Workload) -> None:
    """Sets the sums that count every unfinished job. A job waits only for the queue it is in."""
    sums = work.sums[0]
    sums.all_carrying, sums.all_stay, sums.last_exit = sums.carrying, sums.stay, state.now
    sums.lateness_inside = 0
    for number in range(1, len(work.stations)):
        row = work.stations[number]
        row.all_load = row.load
        row.first_start = state.now + row.head if row.visits else NEVER
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.job != NO_JOB:
            arrival = vehicle.due
            if vehicle.phase == FETCHING:
                target = next_step(shop, state, vehicle.job).station
                arrival += drive(shop, vehicle.station, target).loaded + shop.unload_time
            sums.all_carrying += arrival - state.now
            _count(shop, state, work, vehicle.job, _ARRIVED, arrival)
    for number in range(1, shop.stations):
        station = station_at(state, number)
        free = state.now if station.due == NEVER else station.due
        if free > state.now:
            left = work_left(shop, state, number) if shop.extended else free - state.now
            _add_load(work, number, left, state.now)
            if work.stations[number].centre:
                _add_load(work, work.stations[number].centre, left, state.now)
        if station.job != NO_JOB:
            _count(shop, state, work, station.job, number, free)
        job = station.first_in
        while job != NO_JOB:
            _count(shop, state, work, job, _ARRIVED, free)
            free += next_step(shop, state, job).time
            job = job_at(state, job).behind
        job = station.first_out
        while job != NO_JOB:
            _count(shop, state, work, job, number, state.now)
            job = job_at(state, job).behind
    for number in range(1, shop.stations if shop.extended else 0):
        if work.stations[number].setups:
            _add_setups(shop, state, work, number)
