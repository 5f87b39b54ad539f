"""Verifies that a schedule is physically possible. It shares no code with the kernel.

A schedule does not say in which order the events of one instant came, so each check accepts any
order that works.
"""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import TypeVar

from fmsenv.checker.basics import ScheduleError, check_room, exact
from fmsenv.checker.downtime import downtimes
from fmsenv.checker.draws import luck_in_order
from fmsenv.checker.ending import check_ending
from fmsenv.checker.free import check_free
from fmsenv.checker.jobs import Visit, check_route, stay_of, visits_of
from fmsenv.checker.stations import Changeovers, check_setups, check_station
from fmsenv.checker.vehicles import check_trip, check_vehicle
from fmsenv.errors import quote
from fmsenv.shop.jobs import JobType
from fmsenv.simulation.schedule import Operation, Repair, Schedule, Setup, Trip

__all__ = ["ScheduleError", "check"]

Record = TypeVar("Record", Trip, Operation)
Spell = TypeVar("Spell", Setup, Repair)


def check(schedule: Schedule, *, partial: bool = False) -> None:
    """Raises ScheduleError, which names the first fault, unless the schedule is possible.

    The rule's choices among offers and machines are not checked. With `partial`, the sequence may
    be a part of the order book. Messages count jobs, steps and vehicles from 0, as the
    schedule does.
    """
    instance, types = schedule.instance, _job_types(schedule, partial)
    trips = _by_job(schedule.trips, len(types), "trips")
    operations = _by_job(schedule.operations, len(types), "operations")
    setups, down = _by_operation(schedule.setups, schedule, "setups"), downtimes(instance)
    repairs = _by_operation(schedule.repairs, schedule, "repairs")
    if schedule.free:
        if repairs or schedule.scenario is not None:
            raise ScheduleError("free: free trips are on nominal times, so in no scenario.")
        return check_free(schedule, types, trips, operations, setups)
    if schedule.no_return:
        raise ScheduleError("no_return: only free trips can end without the trip to the exit.")
    numbers = {job.name: number for number, job in enumerate(instance.jobs)}
    lucks = luck_in_order(instance, schedule.scenario, [numbers[job.name] for job in types])
    for job_type, its_trips in zip(types, trips, strict=True):
        check_route(instance, down, job_type, its_trips)
    for trip in schedule.trips:
        check_trip(instance, trip, lucks[trip.job])
    visits: list[list[Visit]] = [[] for _ in instance.stations]
    for job, job_type in enumerate(types):
        records = trips[job], operations[job], setups, repairs
        for station, visit in visits_of(down, job, job_type, *records, lucks[job]):
            visits[station].append(visit)
    changeovers: Changeovers = {entry[:3]: exact(entry.time) for entry in instance.changeovers}
    for station in range(1, len(visits)):
        visits[station].sort()
        check_station(instance, station, visits[station])
        if setups or "setups" in instance.features:
            check_setups(instance.stations[station], station, visits[station], changeovers)
    by_vehicle = defaultdict(list)
    for trip in schedule.trips:
        by_vehicle[trip.vehicle].append(trip)
    for vehicle, its_trips in by_vehicle.items():
        check_vehicle(instance, vehicle, its_trips)
    stays = [stay_of(instance, its_trips) for its_trips in trips]
    _check_entries(schedule, trips, stays)
    spells = [(o.job, o.station, o.end, o.ready) for o in schedule.operations if o.ready != o.end]
    if list(schedule.blocked) != spells:
        raise ScheduleError("blocked: the spells are not those that the operations imply.")
    check_ending(schedule, types, stays, visits)


def _job_types(schedule: Schedule, partial: bool) -> list[JobType]:
    by_name = {job.name: job for job in schedule.instance.jobs}
    ordered, given = (
        Counter({n: job.count for n, job in by_name.items()}),
        Counter(schedule.sequence),
    )
    for name in given - ordered or (() if partial else ordered - given):
        raise ScheduleError(
            f"sequence: has {given[name]} of {quote(name)}, but the order book has {ordered[name]}."
        )
    return [by_name[name] for name in schedule.sequence]


def _by_job(records: list[Record], jobs: int, kind: str) -> list[list[Record]]:
    grouped: list[list[Record]] = [[] for _ in range(jobs)]
    for record in records:
        if not 0 <= record.job < jobs or record.step != len(grouped[record.job]):
            raise ScheduleError(f"{kind}: {record} is not the next step of a job in the sequence.")
        grouped[record.job].append(record)
    return grouped


def _by_operation(
    records: list[Spell], schedule: Schedule, kind: str
) -> dict[tuple[int, int], Spell]:
    found = {record[:2]: record for record in records}
    if len(found) < len(records) or (found and found.keys() - {o[:2] for o in schedule.operations}):
        raise ScheduleError(f"{kind}: each must belong to an operation, and no two to the same.")
    return found


def _check_entries(
    schedule: Schedule, trips: list[list[Trip]], stays: list[tuple[float, float]]
) -> None:
    for job, ((earlier, _), (later, _)) in enumerate(pairwise(stays)):
        if later < earlier:
            raise ScheduleError(f"sequence: job {job + 1} is sent for before job {job}.")
    check_room("max_jobs: the shop", stays, schedule.instance.max_jobs)
    if list(map(exact, schedule.entry_dates)) != [exact(t[0].load_end) for t in trips if t]:
        raise ScheduleError("entry_dates: they are not the ends of the loadings at L/U.")
