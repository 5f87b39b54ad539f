"""Verifies that a schedule is physically possible. It shares no code with the kernel.

Times here are whole thousandths, and what never happens, happens at NEVER. A schedule does not
say in which order the events of one instant came, so each check accepts any order that works.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby, pairwise
from math import inf, isfinite
from typing import NamedTuple, TypeVar

from fmsenv.errors import quote
from fmsenv.instance import Instance, per_machine
from fmsenv.schedule import Operation, Schedule, Trip
from fmsenv.validation import JobType

NEVER = inf
Record = TypeVar("Record", Trip, Operation)


class ScheduleError(ValueError):
    """A schedule that could not have happened in its shop."""


class Visit(NamedTuple):
    """A job's stay at a station. Visits sort in the order in which they pass through it."""

    arrived: float
    started: float
    ready: float
    sent_for: float
    loaded: float
    expected: float  # since a vehicle was sent to bring it
    finished: float
    job: int
    next_station: int


def check(schedule: Schedule, *, partial: bool = False) -> None:
    """Raises ScheduleError, which names the first fault, unless the schedule is possible.

    The choices of the dispatching rule are not checked. With `partial`, the sequence may be a
    part of the order book. Messages count jobs, steps and vehicles from 0, as the schedule does.
    """
    instance, types = schedule.instance, _job_types(schedule, partial)
    trips = _by_job(schedule.trips, len(types), "trips")
    operations = _by_job(schedule.operations, len(types), "operations")
    for trip in schedule.trips:
        _check_trip(instance, trip, types[trip.job])
    visits: list[list[Visit]] = [[] for _ in instance.stations]
    for job, job_type in enumerate(types):
        for station, visit in _visits(job, job_type, trips[job], operations[job]):
            visits[station].append(visit)
    for station in range(1, len(visits)):
        visits[station].sort()
        _check_station(instance, station, visits[station])
    by_vehicle = defaultdict(list)
    for trip in schedule.trips:
        by_vehicle[trip.vehicle].append(trip)
    for vehicle, its_trips in by_vehicle.items():
        _check_vehicle(instance, vehicle, its_trips)
    stays = [_stay(its_trips) for its_trips in trips]
    _check_entries(schedule, trips, stays)
    spells = [(o.job, o.station, o.end, o.ready) for o in schedule.operations if o.ready != o.end]
    if list(schedule.blocked) != spells:
        raise ScheduleError("blocked: the spells are not those that the operations imply.")
    _check_ending(schedule, types, stays, visits)


def _exact(time: float | None) -> float:
    if time is None:
        return NEVER
    if type(time) is int and time >= 0:  # the usual case, and much quicker
        return time * 1000
    if not isfinite(time) or time < 0 or abs(round(time * 1000) / 1000 - time) > 1e-9:
        raise ScheduleError(f"{time} is not a time: expected 0 or more, with up to 3 decimals.")
    return round(time * 1000)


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


def _station_at(job_type: JobType, step: int) -> int:
    return job_type.route[step][0] if 0 <= step < len(job_type.route) else 0


def _check_trip(instance: Instance, trip: Trip, job_type: JobType) -> None:
    leg = _station_at(job_type, trip.step - 1), _station_at(job_type, trip.step)
    if trip.step > len(job_type.route) or (trip.source, trip.target) != leg:
        raise ScheduleError(f"{trip} is not on the route of {quote(job_type.name)}.")
    if not (0 <= trip.vehicle < instance.vehicles and 0 <= trip.origin < len(instance.stations)):
        raise ScheduleError(f"{trip} has a vehicle or an origin that the shop does not have.")
    loaded_travel = instance.loaded_travel or instance.travel
    for phase, start, end, duration in (
        ("empty drive", trip.sent, trip.load_start, instance.travel[trip.origin][trip.source]),
        ("loading", trip.load_start, trip.load_end, instance.load_time),
        ("loaded drive", trip.load_end, trip.unload_start, loaded_travel[trip.source][trip.target]),
        ("unloading", trip.unload_start, trip.unload_end, instance.unload_time),
    ):
        if _exact(end) - _exact(start) != _exact(duration):
            raise ScheduleError(f"{trip}: the {phase} should take {duration}.")


def _visits(
    job: int, job_type: JobType, trips: list[Trip], operations: list[Operation]
) -> Iterable[tuple[int, Visit]]:
    if not len(trips) - 1 <= len(operations) <= min(len(trips), len(job_type.route)):
        raise ScheduleError(f"job {job}: has {len(trips)} trips but {len(operations)} operations.")
    for step, ((station, processing), trip) in enumerate(zip(job_type.route, trips, strict=False)):
        started = finished = ready = sent_for = loaded = NEVER
        if step < len(operations):
            operation = operations[step]
            started, finished, ready = map(_exact, operation[3:])
            if operation.station != station or finished - started != _exact(processing):
                raise ScheduleError(f"{operation} should take {processing} at station {station}.")
        if step + 1 < len(trips):
            sent_for, loaded = _exact(trips[step + 1].sent), _exact(trips[step + 1].load_end)
        arrived = _exact(trip.unload_end)
        if not arrived <= started <= finished <= ready <= sent_for:
            raise ScheduleError(
                f"job {job}, step {step}: it must arrive, be processed, reach the output buffer "
                "and be sent for, in that order."
            )
        times = arrived, started, ready, sent_for, loaded, _exact(trip.sent), finished
        yield station, Visit(*times, job, _station_at(job_type, step + 1))


def _check_room(place: str, stays: Iterable[tuple[float, float]], capacity: int | None) -> None:
    """At an instant, jobs may leave first, then pass through one by one, then come to stay."""
    if capacity is None:
        return
    events = []
    for start, end in stays:
        if start < end:
            events += [(start, 1), (end, -1)]
        elif start < NEVER:
            events.append((start, 0))
    held = 0
    for time, change in sorted(events):
        if change >= 0 and held == capacity:
            raise ScheduleError(f"{place}: has more than {capacity} job(s) at time {time / 1000}.")
        held += change


def _check_station(instance: Instance, station: int, visits: list[Visit]) -> None:
    name = quote(instance.stations[station])
    places_in = per_machine(instance, instance.input_capacity)[station - 1]
    places_out = per_machine(instance, instance.output_capacity)[station - 1]
    _check_room(f"{name}, machine", ((v.started, v.ready) for v in visits), 1)
    _check_room(f"{name}, input buffer", ((v.expected, v.started) for v in visits), places_in)
    _check_room(f"{name}, output buffer", ((v.ready, v.loaded) for v in visits), places_out)
    for first, second in pairwise(visits):
        if second.started < first.ready or second.sent_for < first.sent_for:
            raise ScheduleError(
                f"{name}: job {second.job} overtakes job {first.job}, "
                "but buffers are first in, first out."
            )
    came, left = [v.ready for v in visits], sorted(v.loaded for v in visits)
    free_since: float = 0
    for visit in visits:
        if visit.started > max(visit.arrived, free_since):
            raise ScheduleError(f"{name}: job {visit.job} waits although the machine is empty.")
        free_since = visit.ready
        # Nothing enters the buffer during a spell, so if it is full at the end, it always was.
        held = bisect_left(came, visit.ready) - bisect_left(left, visit.ready)
        if visit.ready > visit.finished and held != places_out:
            raise ScheduleError(f"{name}: job {visit.job} is blocked although the buffer has room.")


def _check_vehicle(instance: Instance, vehicle: int, trips: list[Trip]) -> None:
    def span(trip: Trip) -> tuple[float, float]:
        return _exact(trip.sent), _exact(trip.unload_end)

    _check_room(f"vehicle {vehicle}", map(span, trips), 1)
    position: int | None = instance.vehicle_start
    for (sent, _), together in groupby(sorted(trips, key=span), key=span):
        position = _end_of_tour(position, [(trip.origin, trip.target) for trip in together])
        if position is None:
            raise ScheduleError(
                f"vehicle {vehicle}: at time {sent / 1000} it sets out from a station "
                "where it was not waiting."
            )


def _end_of_tour(start: int | None, moves: list[tuple[int, int]]) -> int | None:
    """Where a vehicle ends up after making all the moves in some order; None if it cannot.

    Trips that take no time can share an instant. They chain up if they form an Euler trail: all
    can be reached, and every station but the last is left as often as it is entered.
    """
    balance: dict[int | None, int] = defaultdict(int, {start: 1})
    onward: dict[int | None, list[int]] = defaultdict(list)
    for origin, target in moves:
        balance[origin] -= 1
        balance[target] += 1
        onward[origin].append(target)
    reached = [start]
    while reached:
        reached += onward.pop(reached.pop(), [])
    return None if onward or min(balance.values()) < 0 else max(balance, key=balance.__getitem__)


def _stay(trips: list[Trip]) -> tuple[float, float]:
    """From when until when a job counts as in the shop."""
    if not trips:
        return NEVER, NEVER
    return _exact(trips[0].sent), _exact(trips[-1].unload_end) if trips[-1].target == 0 else NEVER


def _check_entries(
    schedule: Schedule, trips: list[list[Trip]], stays: list[tuple[float, float]]
) -> None:
    for job, ((earlier, _), (later, _)) in enumerate(pairwise(stays)):
        if later < earlier:
            raise ScheduleError(f"sequence: job {job + 1} is sent for before job {job}.")
    _check_room("max_jobs: the shop", stays, schedule.instance.max_jobs)
    if list(map(_exact, schedule.entry_dates)) != [_exact(t[0].load_end) for t in trips if t]:
        raise ScheduleError("entry_dates: they are not the ends of the loadings at L/U.")


def _check_ending(
    schedule: Schedule,
    types: list[JobType],
    stays: list[tuple[float, float]],
    visits: list[list[Visit]],
) -> None:
    last = max((end for _, end in stays), default=0)
    if _exact(schedule.makespan) != last:
        truth = "jobs are unfinished" if last == NEVER else f"the last job leaves at {last / 1000}"
        raise ScheduleError(f"makespan: is {schedule.makespan}, but {truth}.")
    if last < NEVER:
        if schedule.deadlock:
            raise ScheduleError("deadlock: one is claimed, but every job is finished.")
        return
    instance, ring = schedule.instance, schedule.deadlock
    full: set[int] = set()
    fronts: set[tuple[int, int, int]] = set()
    for station, places in enumerate(per_machine(instance, instance.input_capacity), start=1):
        if sum(visit.started == NEVER for visit in visits[station]) == places:
            full.add(station)
        waiting = [visit for visit in visits[station] if visit.ready < visit.sent_for == NEVER]
        fronts.update((visit.job, station, visit.next_station) for visit in waiting[:1])
    movable = [job for job, _, target in fronts if target not in full]
    if sum(start < end == NEVER for start, end in stays) != instance.max_jobs:
        outside = [job for job, (start, _) in enumerate(stays) if start == NEVER]
        movable += [job for job in outside[:1] if _station_at(types[job], 0) not in full]
    if movable:
        raise ScheduleError(f"deadlock: there is none, because job {min(movable)} can still move.")
    closed = [wait.waits_for for wait in ring] == [wait.station for wait in ring[1:] + ring[:1]]
    if not (ring and closed and fronts.issuperset(ring) and len(set(ring)) == len(ring)):
        raise ScheduleError(f"deadlock: {ring} is not a ring of jobs that wait for each other.")
