"""A decision point in closed form: the work that is left, and the jobs that will move next.

*Work* is a row of sums in ticks, one for each kind below. A *lead* is a job as it will stand when
its current or first operation is over: the first `INSIDE` are the jobs in the shop that are ready
soonest, and the others are the remaining types that suit the shop best. Nothing here simulates.

A step whose machine is not yet chosen loads its machines equally, and is placed at the fastest.
Set-ups and outages count for the jobs that have been sent to a machine, and for no others.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints, reader, words_in
from fmsenv.kernel.layout import (
    FETCHING,
    HOME,
    IDLE,
    NEVER,
    NO_JOB,
    Extended,
    Shop,
    State,
    Step,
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
from fmsenv.kernel.offers import nearest_vehicle
from fmsenv.kernel.outages import finish
from fmsenv.kernel.setups import setup_time, work_left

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
    families: Ints  # per station: its machine's, by then
    leads: Ints


def outlook_of(model: Model) -> Outlook:
    outlook = Outlook(
        approach=np.zeros(model.stations),
        step_work=np.zeros((len(model.steps), LOAD)),
        type_work=np.zeros((len(model.counts), LOAD + model.stations)),
        work=np.zeros(LOAD + model.stations),
        free=np.zeros(model.stations, dtype=np.int64),
        families=np.zeros(model.stations, dtype=np.int64),
        leads=np.zeros(LEADS * LEAD, dtype=np.int64),
    )
    _tabulate(model.shop, model.counts, outlook)
    return outlook


@inline
def lead_at(outlook: Outlook, number: int) -> Lead:
    return _lead(outlook.leads, number * LEAD)


@inline
def is_exit(shop: Shop, step: int) -> bool:
    return step_at(shop, step).trips_left == 1


@inline
def trip(shop: Shop, source: int, target: int) -> int:
    return shop.load_time + drive(shop, source, target).loaded + shop.unload_time


@inline
def stays(shop: Shop, source: int, option: Step) -> bool:
    """Whether a job at `source` gets to the option's machine without a trip."""
    return shop.stays == 1 and option.station == source and option.source == 0


@inline
def drive_to(shop: Shop, state: State, station: int) -> int:
    """The empty drive of the nearest idle vehicle; 0 if none is idle."""
    return nearest_vehicle(shop, state, station)[1] if state.idle else 0


@inline
def rest(shop: Shop, outlook: Outlook, source: int, step: int, kind: int) -> float:
    """One kind of work, for a job that waits at `source` to be taken to its step."""
    if stays(shop, source, step_at(shop, step)):
        return outlook.step_work[step, kind]
    if kind == EMPTY:
        return outlook.approach[source] + outlook.step_work[step, kind]
    first = 1 if kind == TRIPS else trip(shop, source, step_at(shop, step).station)
    return first + outlook.step_work[step, kind]


@inline
def _add_route(shop: Shop, outlook: Outlook, source: int, step: int, work: Reals) -> None:
    for kind in range(LOAD):
        work[kind] += rest(shop, outlook, source, step, kind)
    while step != HOME:
        if step_at(shop, step).options == 0:
            work[LOAD + step_at(shop, step).station] += step_at(shop, step).time
        for number in range(step_at(shop, step).options):
            option = step_at(shop, step + 1 + number)
            work[LOAD + option.station] += option.time / step_at(shop, step).options
        step = step_at(shop, step).next


@kernel
def _tabulate(shop_memory: Ints, counts: Ints, outlook: Outlook) -> None:
    shop, visits, operations = as_shop(shop_memory), outlook.work, 0
    for job_type in range(shop.types):
        step = first_step(shop, job_type)
        while not is_exit(shop, step):
            first, end = options_of(shop, step)
            for option in range(first, end):
                visits[step_at(shop, option).station] += counts[job_type] / (end - first)
            operations += counts[job_type]
            step = step_at(shop, step).next
    # L/U keeps 0: a job mostly enters when the vehicle has just brought another one there.
    for target in range(1, shop.stations):
        for source in range(1, shop.stations):
            share = visits[source] / max(operations, 1)
            outlook.approach[target] += share * drive(shop, source, target).empty
    for step in range(HOME + 1, len(outlook.step_work)):  # a step's next has a lower number
        if is_exit(shop, step):
            continue
        visit = step_at(shop, step)
        for kind in range(LOAD):
            outlook.step_work[step, kind] = rest(shop, outlook, visit.station, visit.next, kind)
        outlook.step_work[step, STAY] += visit.time
    for job_type in range(shop.types):
        step = first_step(shop, job_type)
        _add_route(shop, outlook, step_at(shop, step).source, step, outlook.type_work[job_type])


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
def _add_operation(shop: Shop, outlook: Outlook, at: int, end: int, time: int, then: int) -> None:
    outlook.free[at] = end
    outlook.work[STAY] += time
    outlook.work[LOAD + at] += time
    _add_job(shop, outlook, outlook.free[at], at, then)


@inline
def _in_line(
    shop: Shop, state: State, outlook: Outlook, visit: Step, arrival: int, extended: Extended
) -> tuple[int, int]:
    """For a job that arrives then, from now: its work, and when that would end."""
    start = max(outlook.free[visit.station], arrival)
    if extended is not None:
        time = setup_time(shop, outlook.families[visit.station], visit) + visit.time
        return time, finish(shop, visit.station, state.now + start, time) - state.now
    return visit.time, start + visit.time


@inline
def _add_visit(
    shop: Shop, state: State, outlook: Outlook, visit: Step, arrival: int, extended: Extended
) -> None:
    time, end = _in_line(shop, state, outlook, visit, arrival, extended)
    outlook.families[visit.station] = visit.family
    _add_operation(shop, outlook, visit.station, end, time, visit.next)


@inline
def likely_option(shop: Shop, outlook: Outlook, step: int, extended: Extended) -> Step:
    """The step, on the machine that would be done with it first."""
    best, end = options_of(shop, step)
    if extended is not None:
        least = NEVER
        for number in range(best, end):
            option = step_at(shop, number)
            setup = setup_time(shop, outlook.families[option.station], option)
            if outlook.free[option.station] + setup + option.time < least:
                best, least = number, outlook.free[option.station] + setup + option.time
    return step_at(shop, best)


@routine
def look(shop: Shop, state: State, outlook: Outlook, extended: Extended) -> None:
    """Adds the jobs in the shop to `work`, and sets `free` and the first leads."""
    for number in range(LEADS):
        lead_at(outlook, number).rank = lead_at(outlook, number).ready = NEVER
    for at in range(1, shop.stations):
        station, outlook.free[at] = station_at(state, at), 0
        if extended is not None:
            outlook.families[at] = work_at(shop, state, at).family
        job = station.first_out
        while job != NO_JOB:
            _add_job(
                shop, outlook, job_at(state, job).ready - state.now, at, job_at(state, job).step
            )
            job = job_at(state, job).behind
        if station.job != NO_JOB:
            end = time = 0 if station.due == NEVER else station.due - state.now
            if extended is not None:
                time = work_left(shop, state, at)
            _add_operation(shop, outlook, at, end, time, job_at(state, station.job).step)
        job = station.first_in
        while job != NO_JOB:
            _add_visit(shop, state, outlook, step_at(shop, job_at(state, job).step), 0, extended)
            job = job_at(state, job).behind
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.phase != IDLE:
            visit, arrival = step_at(shop, job_at(state, vehicle.job).step), vehicle.due - state.now
            if vehicle.phase == FETCHING:
                arrival += trip(shop, vehicle.station, visit.station) - shop.load_time
            outlook.work[CARRYING] += arrival
            outlook.work[STAY] += arrival
            if visit.station != shop.exit_station:
                _add_visit(shop, state, outlook, visit, arrival, extended)


@routine
def look_for_types(
    shop: Shop,
    state: State,
    outlook: Outlook,
    remaining: Ints,
    taken: int,
    extended: Extended,
) -> None:
    """Sets the last leads. One job of `taken` has entered.

    A type suits if it would queue little, and the vehicle would lose little on its way to the
    first lead and back. Of two that suit equally, the longer leads.
    """
    first, to_load_station = lead_at(outlook, 0), drive_to(shop, state, 0)
    for job_type in range(shop.types):
        copies = remaining[job_type] - (job_type == taken)
        if copies > 0:
            visit = likely_option(shop, outlook, first_step(shop, job_type), extended)
            held = max(0, visit.release - state.now)
            fetch = drive_to(shop, state, visit.source) if visit.source else to_load_station
            arrival = held + fetch + trip(shop, visit.source, visit.station)
            ready = _in_line(shop, state, outlook, visit, arrival, extended)[1]
            lost = held + ready - visit.time - arrival
            if first.ready < NEVER:
                lost += 2 * max(
                    drive(shop, visit.station, first.station).empty, first.ready - arrival
                )
                lost += drive(shop, step_at(shop, first.step).station, visit.station).empty
            rank = 64 * lost - int(outlook.type_work[job_type, STAY])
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
