"""A decision point in closed form: the work that is left, and the jobs that will move next.

*Work* is a row of sums in ticks, one for each kind below. A *lead* is a job as it will stand when
its current or first operation is over: the first `INSIDE` are the jobs in the shop that are ready
soonest, and the others are the remaining types that suit the shop best. Nothing here simulates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.kernel.jit import inline, kernel, routine
from fmsenv.kernel.layout import (
    FETCHING,
    HOME,
    IDLE,
    NEVER,
    NO_JOB,
    Shop,
    State,
    as_shop,
    drive,
    first_step,
    job_at,
    station_at,
    step_at,
    vehicle_at,
)
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints, reader, words_in

Reals = NDArray[np.float64]

# Loaded travel and handling; that and processing; the expected empty travel; the number of trips;
# then, from LOAD + 1 on, processing at each machine.
CARRYING, STAY, EMPTY, TRIPS, LOAD = range(5)
INSIDE, LEADS = 3, 5
_EMPTY_SHARE = 0.8  # a chosen sequence drives less empty than a random one


class Lead:
    ready: int  # from now; NEVER if there is no such job
    station: int
    step: int  # the one after that
    copies: int  # remaining, of a type; 0 for a job in the shop
    rank: int  # the lowest leads


LEAD = words_in(Lead)
_lead = reader(Lead)


class Outlook(NamedTuple):
    approach: Reals  # per station, the mean empty drive to it from the order book's operations
    step_work: Reals  # from arrival at the step's station to the route's end; without LOAD
    type_work: Reals
    work: Reals  # this and the rest are scratch, which `look` fills
    free: Ints  # per station, from now: when its machine has done all that was sent to it
    leads: Ints


def outlook_of(model: Model) -> Outlook:
    outlook = Outlook(
        approach=np.zeros(model.stations),
        step_work=np.zeros((len(model.steps), LOAD)),
        type_work=np.zeros((len(model.counts), LOAD + model.stations)),
        work=np.zeros(LOAD + model.stations),
        free=np.zeros(model.stations, dtype=np.int64),
        leads=np.zeros(LEADS * LEAD, dtype=np.int64),
    )
    _tabulate(model.shop, model.counts, outlook)
    return outlook


@inline
def lead_at(outlook: Outlook, number: int) -> Lead:
    return _lead(outlook.leads, number * LEAD)


@inline
def trip(shop: Shop, source: int, target: int) -> int:
    return shop.load_time + drive(shop, source, target).loaded + shop.unload_time


@inline
def rest(shop: Shop, outlook: Outlook, source: int, step: int, kind: int) -> float:
    """One kind of work, for a job that waits at `source` to be taken to its step."""
    if kind == EMPTY:
        return outlook.approach[source] + outlook.step_work[step, kind]
    first = 1 if kind == TRIPS else trip(shop, source, step_at(shop, step).station)
    return first + outlook.step_work[step, kind]


@inline
def _add_route(shop: Shop, outlook: Outlook, source: int, step: int, work: Reals) -> None:
    for kind in range(LOAD):
        work[kind] += rest(shop, outlook, source, step, kind)
    while step != HOME:
        work[LOAD + step_at(shop, step).station] += step_at(shop, step).time
        step = step_at(shop, step).next


@kernel
def _tabulate(shop_memory: Ints, counts: Ints, outlook: Outlook) -> None:
    shop, visits, operations = as_shop(shop_memory), outlook.free, 0
    for job_type in range(shop.types):
        step = first_step(shop, job_type)
        while step != HOME:
            visits[step_at(shop, step).station] += counts[job_type]
            operations += counts[job_type]
            step = step_at(shop, step).next
    # L/U keeps 0: a job mostly enters when the vehicle has just brought another one there.
    for target in range(1, shop.stations):
        for source in range(1, shop.stations):
            share = visits[source] / operations
            outlook.approach[target] += share * drive(shop, source, target).empty
    for step in range(HOME + 1, len(outlook.step_work)):  # a step's next has a lower number
        visit = step_at(shop, step)
        for kind in range(LOAD):
            outlook.step_work[step, kind] = rest(shop, outlook, visit.station, visit.next, kind)
        outlook.step_work[step, STAY] += visit.time
    for job_type in range(shop.types):
        _add_route(shop, outlook, 0, first_step(shop, job_type), outlook.type_work[job_type])


@routine
def _nominate(
    outlook: Outlook, first: int, end: int, rank: int, ready: int, at: int, step: int, copies: int
) -> None:
    """Keeps the leads first..end in order of rank."""
    place = end
    while place > first and rank < lead_at(outlook, place - 1).rank:
        place -= 1
    if place < end:
        for word in range(end * LEAD - 1, (place + 1) * LEAD - 1, -1):
            outlook.leads[word] = outlook.leads[word - LEAD]
        lead = lead_at(outlook, place)
        lead.rank, lead.ready, lead.station, lead.step, lead.copies = rank, ready, at, step, copies


@routine
def _add_job(shop: Shop, outlook: Outlook, ready: int, station: int, step: int) -> None:
    _add_route(shop, outlook, station, step, outlook.work)
    _nominate(outlook, 0, INSIDE, ready, max(ready, 0), station, step, 0)


@inline
def _add_operation(shop: Shop, outlook: Outlook, at: int, start: int, time: int, then: int) -> None:
    outlook.free[at] = max(outlook.free[at], start) + time
    outlook.work[STAY] += time
    outlook.work[LOAD + at] += time
    _add_job(shop, outlook, outlook.free[at], at, then)


@routine
def look(shop: Shop, state: State, outlook: Outlook) -> None:
    """Adds the jobs in the shop to `work`, and sets `free` and the first leads."""
    for number in range(LEADS):
        lead_at(outlook, number).rank = lead_at(outlook, number).ready = NEVER
    for at in range(1, shop.stations):
        station, outlook.free[at] = station_at(state, at), 0
        job = station.first_out
        while job != NO_JOB:
            _add_job(
                shop, outlook, job_at(state, job).ready - state.now, at, job_at(state, job).step
            )
            job = job_at(state, job).behind
        if station.job != NO_JOB:
            time = 0 if station.due == NEVER else station.due - state.now
            _add_operation(shop, outlook, at, 0, time, job_at(state, station.job).step)
        job = station.first_in
        while job != NO_JOB:
            visit = step_at(shop, job_at(state, job).step)
            _add_operation(shop, outlook, at, 0, visit.time, visit.next)
            job = job_at(state, job).behind
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.phase != IDLE:
            visit, arrival = step_at(shop, job_at(state, vehicle.job).step), vehicle.due - state.now
            if vehicle.phase == FETCHING:
                arrival += trip(shop, vehicle.station, visit.station) - shop.load_time
            outlook.work[CARRYING] += arrival
            outlook.work[STAY] += arrival
            if visit.station != 0:
                _add_operation(shop, outlook, visit.station, arrival, visit.time, visit.next)


@routine
def look_for_types(shop: Shop, outlook: Outlook, remaining: Ints, taken: int, fetch: int) -> None:
    """Sets the last leads. `fetch` is the drive to L/U, and one job of `taken` has entered.

    A type suits if it would queue little, and the vehicle would lose little on its way to the
    first lead and back. Of two that suit equally, the longer leads.
    """
    first = lead_at(outlook, 0)
    for job_type in range(shop.types):
        copies = remaining[job_type] - (job_type == taken)
        if copies > 0:
            visit = step_at(shop, first_step(shop, job_type))
            arrival = fetch + trip(shop, 0, visit.station)
            start = max(arrival, outlook.free[visit.station])
            lost = start - arrival
            if first.ready < NEVER:
                lost += 2 * max(
                    drive(shop, visit.station, first.station).empty, first.ready - arrival
                )
                lost += drive(shop, step_at(shop, first.step).station, visit.station).empty
            rank = 64 * lost - int(outlook.type_work[job_type, STAY])
            ready = start + visit.time
            _nominate(outlook, INSIDE, LEADS, rank, ready, visit.station, visit.next, copies)


@inline
def spans(shop: Shop, work: Reals) -> tuple[float, float, float, float]:
    """How long the work would take the vehicles, the `max_jobs` places and the busiest machine,
    and a smooth maximum of the three. All are estimates."""
    empty, machine = _EMPTY_SHARE * work[EMPTY], 0.0
    vehicles, places = (
        (work[CARRYING] + empty) / shop.vehicles,
        (work[STAY] + empty) / shop.max_jobs,
    )
    for station in range(1, shop.stations):
        machine = max(machine, work[LOAD + station])
    return vehicles, places, machine, (vehicles**4 + places**4 + machine**4) ** 0.25
