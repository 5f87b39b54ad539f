"""The work that is left, and how long it would take.

*Work* is a row of times in ticks: what the vehicles need, what the `max_jobs` places need, all
set-ups, and from `LOAD` on what each station needs. The first two are per vehicle and per place.
"""

import math
from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.remaining_work import Reals, stays, trip
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    NEVER,
    NO_FAMILY,
    NO_JOB,
    Shop,
    State,
    as_shop,
    drive,
    first_step,
    job_at,
    options_of,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.model import Model
from fmsenv.kernel.setups import setup_time

VEHICLES, PLACES, SETUPS, LOAD = range(4)
_EMPTY_SHARE = 0.8  # a chosen sequence drives less empty than a random one
_LOT = 8  # the most jobs that are expected to share a set-up
_BALANCING_ROUNDS = 12


class WorkTables(NamedTuple):
    shares: Reals  # by step with one machine: how many of the jobs are expected to choose it
    approach: Reals  # by station: the empty drive that a trip from there is expected to need
    onward: Reals  # by step, VEHICLES and PLACES: from the end of its operation to the exit
    of_type: Reals  # the work of one job
    families: Ints  # scratch, by station: a bit for each family whose set-up has been counted


def work_tables_of(model: Model) -> WorkTables:
    tables = WorkTables(
        shares=np.ones(len(model.steps)),
        approach=np.zeros(model.stations),
        onward=np.zeros((len(model.steps), SETUPS)),
        of_type=np.zeros((len(model.counts), LOAD + model.stations)),
        families=np.zeros(model.stations, dtype=np.int64),
    )
    _tabulate(model.shop, model.counts, tables, np.zeros((2, model.stations)))
    return tables


@inline
def spans(shop: Shop, work: Reals) -> tuple[float, float]:
    """A smooth maximum of the machines' work, and one of that, the vehicles' and the places'."""
    total = 0.0
    for station in range(1, shop.stations):
        total += work[LOAD + station] ** 8
    fourth = math.sqrt(total)
    overall = fourth + work[VEHICLES] ** 4 + work[PLACES] ** 4
    return math.sqrt(math.sqrt(fourth)), math.sqrt(math.sqrt(overall))


@inline
def span(shop: Shop, work: Reals) -> float:
    return spans(shop, work)[1]


@inline
def add(work: Reals, jobs: float, own: Reals, out: Reals) -> None:
    for kind in range(len(work)):
        out[kind] = work[kind] + jobs * own[kind]


@routine
def add_slopes(shop: Shop, work: Reals, weight: float, out: Reals) -> None:
    """Adds `weight` times the rise of the span with each kind of work."""
    machines, overall = spans(shop, work)
    if overall:
        out[VEHICLES] += weight * (work[VEHICLES] / overall) ** 3
        out[PLACES] += weight * (work[PLACES] / overall) ** 3
    if machines:
        for kind in range(LOAD, len(work)):
            out[kind] += weight * (machines / overall) ** 3 * (work[kind] / machines) ** 7


@inline
def priced(prices: Reals, work: Reals) -> float:
    total = 0.0
    for kind in range(len(work)):
        total += prices[kind] * work[kind]
    return total


@inline
def _add_trips(shop: Shop, tables: WorkTables, source: int, step: int, work: Reals) -> None:
    """The vehicles' and the places' work for a job that waits at `source`, without set-ups."""
    first, end = options_of(shop, step)
    for number in range(first, end):
        option = step_at(shop, number)
        share = tables.shares[number] if end - first > 1 else 1.0
        driving = tables.approach[source] + trip(shop, source, option.station)
        if stays(shop, source, option):
            driving = 0.0
        work[VEHICLES] += share * (driving / shop.vehicles + tables.onward[number, VEHICLES])
        stay = (driving + option.time) / shop.max_jobs
        work[PLACES] += share * (stay + tables.onward[number, PLACES])


@inline
def _add_setup(shop: Shop, station: int, time: float, work: Reals) -> None:
    work[SETUPS] += time
    work[PLACES] += time / shop.max_jobs
    work[LOAD + station] += time


@inline
def _add_job(
    shop: Shop, state: State, tables: WorkTables, source: int, step: int, work: Reals
) -> None:
    """The rest of a route. Jobs in the shop that have a family in common share its set-up."""
    _add_trips(shop, tables, source, step, work)
    while step_at(shop, step).trips_left > 1:
        first, end = options_of(shop, step)
        is_set_up = not shop.extended
        for number in range(first, end):
            option = step_at(shop, number)
            share = tables.shares[number] if end - first > 1 else 1.0
            work[LOAD + option.station] += share * option.time
            is_set_up |= (tables.families[option.station] >> (option.family & 63)) & 1 == 1
        if not is_set_up:
            for number in range(first, end):
                option = step_at(shop, number)
                share = tables.shares[number] if end - first > 1 else 1.0
                time = setup_time(shop, work_at(shop, state, option.station).last_family, option)
                _add_setup(shop, option.station, share * time, work)
                tables.families[option.station] |= 1 << (option.family & 63)
        step = step_at(shop, step).next


@routine
def add_inside(shop: Shop, state: State, tables: WorkTables, work: Reals) -> None:
    """Adds the work of the jobs in the shop, with the waits in the queues that they are in."""
    if shop.extended:
        for at in range(shop.stations):
            tables.families[at] = 1 << (work_at(shop, state, at).last_family & 63)
    for at in range(1, shop.stations):
        station, free = station_at(state, at), 0
        job = station.first_out
        while job != NO_JOB:
            _add_job(shop, state, tables, at, job_at(state, job).step, work)
            job = job_at(state, job).behind
        if station.job == NO_JOB:
            continue
        if station.due < NEVER:
            free = station.due - state.now
        waits, job = free, station.first_in
        _add_job(shop, state, tables, at, job_at(state, station.job).step, work)
        family = work_at(shop, state, at).family if shop.extended else NO_FAMILY
        while job != NO_JOB:
            option = step_at(shop, job_at(state, job).step)
            setup = setup_time(shop, family, option) if shop.extended else 0
            free, family = free + setup + option.time, option.family
            waits += free
            work[SETUPS] += setup
            _add_job(shop, state, tables, at, option.next, work)
            job = job_at(state, job).behind
        work[LOAD + at] += free
        work[PLACES] += waits / shop.max_jobs
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.phase != IDLE:
            step = job_at(state, vehicle.job).step
            target, arrival = step_at(shop, step).station, vehicle.due - state.now
            if vehicle.phase == FETCHING:
                arrival += trip(shop, vehicle.station, target) - shop.load_time
            # As if it waited at its target, less the trip that it would need from there.
            _add_job(shop, state, tables, target, step, work)
            driving = arrival - tables.approach[target] - trip(shop, target, target)
            if stays(shop, target, step_at(shop, step)):
                driving = float(arrival)
            work[VEHICLES] += driving / shop.vehicles
            work[PLACES] += driving / shop.max_jobs
            due = station_at(state, target).due
            if due < NEVER:
                work[PLACES] += max(due - state.now - arrival, 0) / shop.max_jobs


@routine
def _spread(shop: Shop, counts: Ints, tables: WorkTables, loads: Reals, visits: Reals) -> None:
    """The order book's processing and operations by station, under the present shares."""
    loads[:], visits[:] = 0, 0
    for job_type in range(shop.types):
        step = first_step(shop, job_type)
        while step_at(shop, step).trips_left > 1:
            first, end = options_of(shop, step)
            for number in range(first, end):
                jobs, option = counts[job_type] * tables.shares[number], step_at(shop, number)
                loads[option.station] += jobs * option.time
                visits[option.station] += jobs
            step = step_at(shop, step).next


@routine
def _balance(shop: Shop, tables: WorkTables, loads: Reals) -> None:
    """Moves each step's jobs towards the machines that are quick and have little to do."""
    for step in range(len(tables.shares)):
        if step_at(shop, step).options:
            first, end = options_of(shop, step)
            total = 0.0
            for number in range(first, end):
                option = step_at(shop, number)
                tables.shares[number] /= math.sqrt(loads[option.station] + option.time + 1e-9)
                total += tables.shares[number]
            for number in range(first, end):
                tables.shares[number] /= total


@kernel
def _tabulate(shop_memory: Ints, counts: Ints, tables: WorkTables, scratch: Reals) -> None:
    shop, loads, visits = as_shop(shop_memory), scratch[0], scratch[1]
    for _ in range(_BALANCING_ROUNDS):
        _balance(shop, tables, loads)
        _spread(shop, counts, tables, loads, visits)
    operations = 0.0
    for station in range(shop.stations):
        operations += visits[station]
    # A job mostly enters when the vehicle has just brought another one to the exit.
    tables.approach[0] = drive(shop, shop.exit_station, 0).empty
    for target in range(1, shop.stations):
        for source in range(1, shop.stations):
            share = _EMPTY_SHARE * visits[source] / max(operations, 1.0)
            tables.approach[target] += share * drive(shop, source, target).empty
    for step in range(len(tables.onward)):  # a step's next, with its options, has a lower number
        option = step_at(shop, step)
        if option.trips_left > 1:
            _add_trips(shop, tables, option.station, option.next, tables.onward[step])
    for job_type in range(shop.types):
        step, work = first_step(shop, job_type), tables.of_type[job_type]
        _add_trips(shop, tables, step_at(shop, step).source, step, work)
        lot = min(max(counts[job_type], 1), _LOT)
        while step_at(shop, step).trips_left > 1:
            first, end = options_of(shop, step)
            for number in range(first, end):
                share, option = tables.shares[number], step_at(shop, number)
                work[LOAD + option.station] += share * option.time
                _add_setup(shop, option.station, share * option.setup / lot, work)
            step = step_at(shop, step).next
