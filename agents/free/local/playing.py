"""Plays a list of trips, each as early as those before it allow.

An entry of the list stands for the next trip of its job. A machine takes its jobs in the order in
which the list brings them, except that a job may let some later ones pass. A job that stays for
its next step goes on as soon as it is finished, so the entry for that step does nothing.
"""

from typing import Any, NamedTuple

from agents.free.local.floor import (
    DONE,
    HELD,
    NOBODY,
    QUEUED,
    READY,
    Floor,
    Job,
    Station,
    Vehicle,
    free_place,
    has_place,
    job_at,
    station_at,
    take_place,
    vehicle_at,
)
from agents.free.timetable import Timetable
from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, NO_VEHICLE, Shop, drive, machine_at, step_at
from fmsenv.kernel.outages import finish, next_vehicle_outage
from fmsenv.kernel.setups import setup_time

ANYWHERE = -1


class Choice:
    """What the order of the list leaves open for a trip."""

    option: int
    origin: int  # a vehicle that waits here goes before any other; or ANYWHERE
    # 0 for the vehicle that can load first, 1 for the next, and so on. For a job that stays: 0 to
    # keep the machine, and more to join the line in its input buffer.
    rank: int
    lets_pass: int  # how many later jobs it lets pass in the input buffer


class TripTables(NamedTuple):
    needs: Any
    choices: Any  # a `Choice` for each trip
    timetable: Timetable  # filled in as trips are played


@inline
def _complete(shop: Shop, floor: Floor, job: Job, time: int) -> None:
    step = step_at(shop, job.option)
    floor.makespan = max(floor.makespan, time)
    floor.lateness += step.weight * max(0, time - step.due)
    free_place(floor, floor.pallets, time)
    job.phase, job.time, job.visit, job.option = DONE, 0, NOBODY, NOBODY


@inline
def _next_in_line(floor: Floor, station: Station) -> int:
    """Takes the first job that lets no other pass out of the input buffer, if there is one."""
    chosen, before = station.front, NOBODY
    while chosen != NOBODY and job_at(floor, chosen).lets_pass:
        chosen, before = job_at(floor, chosen).behind, chosen
    if chosen == NOBODY:
        return NOBODY
    passed = station.front
    while passed != chosen:
        job_at(floor, passed).lets_pass -= 1
        passed = job_at(floor, passed).behind
    if before == NOBODY:
        station.front = job_at(floor, chosen).behind
    else:
        job_at(floor, before).behind = job_at(floor, chosen).behind
    job_at(floor, chosen).behind = NOBODY
    return chosen


@inline
def _work(shop: Shop, floor: Floor, tables: TripTables, station: Station) -> None:
    """The machine hands on and takes jobs for as long as it can."""
    while True:
        if station.holder != NOBODY:
            if not has_place(floor, station.outputs):
                return
            job = job_at(floor, station.holder)
            job.phase, job.time = READY, max(job.time, take_place(floor, station.outputs))
            station.holder, station.free = NOBODY, job.time
            tables.timetable[job.visit].ready = job.time
        number = _next_in_line(floor, station)
        if number == NOBODY:
            return
        job = job_at(floor, number)
        free_place(floor, station.inputs, max(job.time, station.free))
        _process(shop, floor, tables, station, job)
        while job.phase == HELD and _stays(shop, floor, tables, job.visit + 1):
            _stay(shop, floor, tables, station, number)
        if job.phase == HELD:
            station.holder = number


@inline
def _process(shop: Shop, floor: Floor, tables: TripTables, station: Station, job: Job) -> None:
    step, visit = step_at(shop, job.option), tables.timetable[job.visit]
    visit.taken = visit.started = max(job.time, station.free)
    if step.family != station.family:
        setup = setup_time(shop, station.family, step)
        visit.started, station.family = finish(shop, step.station, visit.taken, setup), step.family
    job.phase, job.time = HELD, visit.started + step.time
    if machine_at(shop, step.station).outages:
        job.time = min(finish(shop, step.station, visit.started, step.time), floor.horizon)
    if tables.needs[job.visit].left == 1:
        station.free = visit.ready = job.time
        _complete(shop, floor, job, job.time)


@inline
def _stays(shop: Shop, floor: Floor, tables: TripTables, trip: int) -> bool:
    """Whether that trip is not made, because its job is at the machine already."""
    if not floor.stays or tables.needs[trip].number == 0:
        return False
    source = step_at(shop, tables.choices[trip - 1].option).station
    return source == step_at(shop, tables.choices[trip].option).station


@routine
def _stay(shop: Shop, floor: Floor, tables: TripTables, station: Station, number: int) -> None:
    """The job that the machine has finished keeps it for its next step, or joins the line.

    It joins only before the list comes to that step, so that the list can count on it afterwards.
    """
    job = job_at(floor, number)
    choice, visit = tables.choices[job.visit + 1], tables.timetable[job.visit + 1]
    joins = choice.rank and job.trip <= job.visit + 1 and has_place(floor, station.inputs)
    if joins:
        job.time = max(job.time, take_place(floor, station.inputs))
    station.free = tables.timetable[job.visit].ready = visit.load = visit.arrival = job.time
    job.visit, job.option = job.visit + 1, choice.option
    visit.option, visit.vehicle = choice.option, NO_VEHICLE
    visit.origin = step_at(shop, choice.option).station
    if joins:
        job.phase, job.lets_pass = QUEUED, choice.lets_pass
        _join_line(floor, station, number)
    else:
        _process(shop, floor, tables, station, job)


@inline
def _can_go(shop: Shop, floor: Floor, tables: TripTables, job: Job) -> bool:
    if _stays(shop, floor, tables, job.trip):
        return True
    if job.option == NOBODY:
        if not has_place(floor, floor.pallets):
            return False
    elif job.phase != READY:
        source = station_at(floor, step_at(shop, job.option).station)
        if not has_place(floor, source.outputs):
            return False
    target = step_at(shop, tables.choices[job.trip].option).station
    return has_place(floor, station_at(floor, target).inputs)


@inline
def _reaches(shop: Shop, vehicle: Vehicle, station: int) -> int:
    """When the vehicle can be there."""
    sent = vehicle.free
    if shop.vehicle_outages:
        outage = next_vehicle_outage(shop, vehicle.number, sent)
        sent = outage.end if outage.start <= sent else sent
    return sent + drive(shop, vehicle.station, station).empty


@inline
def _vehicle_for(shop: Shop, floor: Floor, choice: Choice, source: int, earliest: int) -> int:
    """Of those that can load equally soon, the one that has waited least is first."""
    chosen, passed = 0, 0
    for _ in range(min(choice.rank + 1, floor.vehicles) if floor.vehicles > 1 else 0):
        best = NEVER, NEVER, NEVER, NEVER
        for place in range(floor.vehicles):
            vehicle = vehicle_at(floor, place)
            load = max(earliest, _reaches(shop, vehicle, source))
            merit = int(vehicle.station != choice.origin), load, -vehicle.free, vehicle.station
            if not passed >> place & 1 and merit < best:
                chosen, best = place, merit
        passed |= 1 << chosen
    return chosen


@inline
def _go(shop: Shop, floor: Floor, tables: TripTables, number: int) -> int:
    """Makes the job's next trip. Returns a time before which the job cannot be complete."""
    job = job_at(floor, number)
    need, choice, visit = (
        tables.needs[job.trip],
        tables.choices[job.trip],
        tables.timetable[job.trip],
    )
    if _stays(shop, floor, tables, job.trip):
        job.trip += 1
        return 0
    source = need.source if job.option == NOBODY else step_at(shop, job.option).station
    step = step_at(shop, choice.option)
    here, there = station_at(floor, source), station_at(floor, step.station)
    if job.phase == QUEUED:
        _work_out_of_turn(shop, floor, tables, here, number)
    duration = shop.load_time + drive(shop, source, step.station).loaded + shop.unload_time
    earliest = max(job.time, take_place(floor, there.inputs) - duration)
    if need.number == 0:
        earliest = max(earliest, take_place(floor, floor.pallets))
    vehicle = vehicle_at(floor, _vehicle_for(shop, floor, choice, source, earliest))
    load = max(earliest, _reaches(shop, vehicle, source))
    arrival = load + duration
    visit.option, visit.vehicle, visit.origin = choice.option, vehicle.number, vehicle.station
    visit.load, visit.arrival = load, arrival
    vehicle.free, vehicle.station = arrival, step.station
    floor.clock += load
    if need.number:
        free_place(floor, here.outputs, load + shop.load_time)
    job.trip, job.visit, job.option = job.trip + 1, job.trip, choice.option
    if step.trips_left == 1:
        visit.taken = visit.started = visit.ready = arrival
        _complete(shop, floor, job, arrival)
    else:
        job.phase, job.time, job.lets_pass = QUEUED, arrival, choice.lets_pass
        _join_line(floor, there, number)
    for station in here, there:
        if station.holder != NOBODY or station.front != NOBODY:
            _work(shop, floor, tables, station)
    return max(arrival + step.time, job.time) + need.tail


@inline
def _join_line(floor: Floor, station: Station, number: int) -> None:
    if station.front == NOBODY:
        station.front = number
        return
    last = job_at(floor, station.front)
    while last.behind != NOBODY:
        last = job_at(floor, last.behind)
    last.behind = number


@routine
def _work_out_of_turn(
    shop: Shop, floor: Floor, tables: TripTables, station: Station, number: int
) -> None:
    """The job waits no longer. Any others in line still do, so it is the one that is taken."""
    job_at(floor, number).lets_pass = 0
    _work(shop, floor, tables, station)


@routine
def play(
    shop: Shop, floor: Floor, tables: TripTables, trips: Ints, first: int, end: int, ahead: int
) -> tuple[int, int]:
    """Plays trips[first:end], and writes there the trips that were made.

    Where a trip finds no room, the first of the next `ahead` that does is moved before it.
    Returns a bound on the makespan, which is NEVER if none does, and the last place moved from.
    """
    bound, moved = 0, 0
    for place in range(first, end):
        found, number = place, tables.needs[trips[place]].job
        while not _can_go(shop, floor, tables, job_at(floor, number)):
            found += 1
            if found > place + ahead or found == len(trips):
                return NEVER, moved
            number = tables.needs[trips[found]].job
        if found > place:
            moved = max(moved, found)
            for at in range(found, place, -1):
                trips[at] = trips[at - 1]
        trips[place] = job_at(floor, number).trip
        bound = max(bound, _go(shop, floor, tables, number))
    if end == len(trips):
        for at in range(shop.stations):
            station = station_at(floor, at)
            while station.front != NOBODY:
                _work_out_of_turn(shop, floor, tables, station, station.front)
    return bound, moved
