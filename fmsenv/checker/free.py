"""A schedule whose trips are free: no rule, no first in, first out, and idling on purpose."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from fmsenv.checker.basics import NEVER, ScheduleError, check_room, exact
from fmsenv.checker.jobs import stations_of
from fmsenv.checker.stations import Changeovers
from fmsenv.checker.vehicles import check_trip, check_vehicle
from fmsenv.errors import quote
from fmsenv.shop.instance import Instance, per_machine
from fmsenv.shop.jobs import JobType
from fmsenv.simulation.schedule import Operation, Schedule, Setup, Trip


class _Work(NamedTuple):
    """All that matters of a visit to the set-ups of its machine."""

    family: Hashable
    own_setup: float  # its option's
    setup: float  # what the schedule gives it


class _Visit(NamedTuple):
    station: int
    job: int
    arrived: float
    taken: float
    ready: float
    gone: float
    work: _Work


def check_free(
    schedule: Schedule,
    types: list[JobType],
    trips: list[list[Trip]],
    operations: list[list[Operation]],
    setups: Mapping[tuple[int, int], Setup],
) -> None:
    """The trips and operations are by job."""
    instance = schedule.instance
    if instance.outages or schedule.deadlock:
        raise ScheduleError("A schedule with free trips has neither outages nor a deadlock.")
    visits, stays = defaultdict(list), []
    for job, job_type in enumerate(types):
        _check_route(schedule, job, job_type, trips[job], operations[job])
        for visit in _visits(job_type, trips[job], operations[job], setups):
            visits[visit.station].append(visit)
        end = operations[job][-1].end if schedule.no_return else trips[job][-1].unload_end
        stays.append((exact(trips[job][0].load_start), exact(end)))
    changeovers: Changeovers = {entry[:3]: exact(entry.time) for entry in instance.changeovers}
    for station, its_visits in visits.items():
        _check_station(instance, station, its_visits)
        _check_setups(instance.stations[station], station, its_visits, changeovers)
    by_vehicle = defaultdict(list)
    for trip in schedule.trips:
        check_trip(instance, trip)
        by_vehicle[trip.vehicle].append(trip)
    for vehicle, its_trips in by_vehicle.items():
        check_vehicle(instance, vehicle, its_trips)
    _check_places("max_jobs: the shop", stays, instance.max_jobs)
    _check_summary(schedule, [its_trips[0] for its_trips in trips], stays)


def _check_route(
    schedule: Schedule, job: int, job_type: JobType, trips: list[Trip], operations: list[Operation]
) -> None:
    steps = len(job_type.route)
    if (len(trips), len(operations)) != (steps + (not schedule.no_return), steps):
        raise ScheduleError(f"job {job}: has {len(trips)} trips and {len(operations)} operations.")
    at = 0
    for trip in trips:
        targets = stations_of(schedule.instance, job_type, trip.step)
        if trip.source != at or trip.target not in targets:
            raise ScheduleError(f"{trip} is not on the route of {quote(job_type.name)}.")
        at = trip.target
    if exact(trips[0].load_start) < exact(job_type.release):
        raise ScheduleError(f"{trips[0]} loads before the release, at {job_type.release}.")


def _visits(
    job_type: JobType,
    trips: list[Trip],
    operations: list[Operation],
    setups: Mapping[tuple[int, int], Setup],
) -> Iterator[_Visit]:
    for step, trip, operation in zip(job_type.steps, trips, operations, strict=False):
        job, number = operation[:2]
        station, time, own_setup = next(o for o in step.options if o.station == trip.target)
        started, finished, ready = map(exact, operation[3:])
        if operation.station != station or finished - started != exact(time):
            raise ScheduleError(f"{operation} should take {time} at station {station}.")
        taken = started
        if setup := setups.get((job, number)):
            taken = exact(setup.start)
            if setup.station != station or exact(setup.end) != started:
                raise ScheduleError(f"{setup} does not lead up to {operation}.")
            if not 0 < exact(setup.time) == started - taken:
                raise ScheduleError(f"{setup}: its time is 0, or is not that between its ends.")
        fetched = gone = finished  # with no return, that is the end of the job
        if number + 1 < len(trips):
            fetched, gone = exact(trips[number + 1].load_start), exact(trips[number + 1].load_end)
        arrived = exact(trip.unload_end)
        if not arrived <= taken <= finished <= ready <= fetched < NEVER:
            raise ScheduleError(
                f"job {job}, step {number}: it must arrive, be processed, be ready and be loaded, "
                "in that order."
            )
        work = _Work(step.family or (job_type.name, number), exact(own_setup), started - taken)
        yield _Visit(station, job, arrived, taken, ready, gone, work)


def _check_places(place: str, stays: Iterable[tuple[float, float]], capacity: int | None) -> None:
    """A stay includes its start and not its end, so one of no length takes no place."""
    check_room(place, (stay for stay in stays if stay[0] < stay[1]), capacity)


def _check_station(instance: Instance, station: int, visits: list[_Visit]) -> None:
    name = quote(instance.stations[station])
    places_in = per_machine(instance, instance.input_capacity)[station - 1]
    places_out = per_machine(instance, instance.output_capacity)[station - 1]
    check_room(f"{name}, machine", ((v.taken, v.ready) for v in visits), 1)
    _check_places(f"{name}, input buffer", ((v.arrived, v.taken) for v in visits), places_in)
    _check_places(f"{name}, output buffer", ((v.ready, v.gone) for v in visits), places_out)


def _check_setups(name: str, station: int, visits: list[_Visit], changeovers: Changeovers) -> None:
    """Jobs that pass through in one instant may have come in any order, but it must be one."""

    def fits(before: Hashable, work: _Work) -> bool:
        general = changeovers.get((None, before, work.family), work.own_setup)
        due = changeovers.get((station, before, work.family), general)
        return work.setup == (0 if before == work.family else due)

    def span(visit: _Visit) -> tuple[float, float]:
        return visit.taken, visit.ready

    # Families that can change no set-up here count as one, or there could be too many orders.
    special = {family for at, *pair in changeovers if at in (None, station) for family in pair}
    special.update(visit.work.family for visit in visits if visit.work.own_setup)
    families: set[Hashable] = {None}  # that the machine may have
    for _, group in groupby(sorted(visits, key=span), key=span):
        together = list(group)
        counts = Counter(
            visit.work if visit.work.family in special else visit.work._replace(family=None)
            for visit in together
        )
        # An order need not come back to a kind of work more often than there are kinds.
        left = tuple(min(count, len(counts)) for count in counts.values())
        orders = {(family, left) for family in families}
        for _ in range(sum(left)):
            orders = {
                (work.family, (*rest[:kind], rest[kind] - 1, *rest[kind + 1 :]))
                for family, rest in orders
                for kind, work in enumerate(counts)
                if rest[kind] and fits(family, work)
            }
        families = {family for family, _ in orders}
        if not families:
            visit = together[0]
            raise ScheduleError(
                f"{quote(name)}: job {visit.job} has a set-up of {visit.work.setup / 1000}, which "
                "does not follow from the order of work."
            )


def _check_summary(
    schedule: Schedule, entries: list[Trip], stays: list[tuple[float, float]]
) -> None:
    dates = [exact(trip.load_end) for trip in entries]
    if list(map(exact, schedule.entry_dates)) != dates:
        raise ScheduleError("entry_dates: they are not the ends of the loadings at L/U.")
    if dates != sorted(dates):
        raise ScheduleError("sequence: the jobs are not in the order of their entry dates.")
    spells = [(o.job, o.station, o.end, o.ready) for o in schedule.operations if o.ready != o.end]
    if list(schedule.blocked) != spells:
        raise ScheduleError("blocked: the spells are not those that the operations imply.")
    last = max((end for _, end in stays), default=0)
    if exact(schedule.makespan) != last:
        raise ScheduleError(
            f"makespan: is {schedule.makespan}, but the last job is complete at {last / 1000}."
        )
