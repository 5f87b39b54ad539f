"""One job's way through the shop: its trips, its stays and its operations."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from fmsenv.checker.basics import NEVER, exact, shown, station_name
from fmsenv.checker.downtime import Downtime
from fmsenv.checker.jobs import Job
from fmsenv.simulation.schedule import Schedule


class Work(NamedTuple):
    """What a machine's set-ups depend on in one operation."""

    family: Hashable
    own_setup: float  # its option's
    setup: float  # what the schedule gives it


class Visit(NamedTuple):
    """A job's passage through a station. Under a rule, visits sort in the order of passing.

    It has one operation or, under a rule, all those for which the machine keeps the job.
    """

    arrived: float  # in the input buffer
    taken: float  # by the machine
    ready: float  # off the machine
    sent_for: float
    loaded: float
    expected: float  # since a vehicle was sent to bring it
    finished: float
    job: int
    step: int  # the last one
    station: int
    works: tuple[Work, ...]


def check_route(schedule: Schedule, job: Job, machines: list[Downtime]) -> None:
    """The job goes from step to step of its route. Only under a rule may it stop short."""
    instance, steps = schedule.instance, len(job.type.route)
    at, reached = job.type.waits_at or 0, max([-1, *job.trips, *job.operations])
    for step in range(steps + (not schedule.no_return)):
        trip, stations = job.trips.get(step), job.stations(instance, step)
        can_stay = instance.stay_at_station and step > 0 and at in stations
        if step > reached and not (schedule.free or (can_stay and step - 1 in job.operations)):
            return
        if trip is None and not can_stay:
            raise job.fault(step, f"no trip takes it there from {station_name(instance, at)}.")
        if trip is not None:
            if can_stay and (trip.target == at or not schedule.free):
                here = station_name(instance, at)
                raise job.fault(step, f"it has a trip, but stay_at_station keeps it at {here}.")
            _check_trip(schedule, job, step, at, machines)
            at = trip.target
        may_wait = trip is not None and step == reached and not schedule.free
        if step < steps and step not in job.operations and not may_wait:
            raise job.fault(step, "it has no operation.")


def _check_trip(schedule: Schedule, job: Job, step: int, at: int, down: list[Downtime]) -> None:
    instance, trip = schedule.instance, job.trips[step]
    stations = job.stations(instance, step)
    if trip.source != at:
        source, here = station_name(instance, trip.source), station_name(instance, at)
        raise job.fault(step, f"it is fetched from {source}, but lies at {here}.")
    if trip.target not in stations:
        allowed = " or ".join(station_name(instance, station) for station in stations[:8])
        target = station_name(instance, trip.target)
        raise job.fault(step, f"{target} is not on the route, which has {allowed} here.")
    if not schedule.free and len(stations) > 1 and down[trip.target].covers(exact(trip.sent)):
        target = station_name(instance, trip.target)
        raise job.fault(step, f"at {trip.sent} the rule chooses {target}, which is in an outage.")
    verb, time = ("loaded", trip.load_start) if schedule.free else ("sent for", trip.sent)
    if step == 0 and exact(time) < exact(job.type.release):
        raise job.fault(0, f"it is {verb} at {time}, before the release at {job.type.release}.")


def visits_of(schedule: Schedule, job: Job, machines: list[Downtime]) -> Iterator[Visit]:
    """Checks the times of the job's operations. Its route must have been checked."""
    steps, ready = len(job.type.route), NEVER
    kept: Visit | None = None
    for step in range(steps):
        if trip := job.trips.get(step):
            station, expected, arrived = trip.target, exact(trip.sent), exact(trip.unload_end)
        elif step in job.operations:
            expected = arrived = ready
        else:
            return
        taken = finished = ready = NEVER
        works: tuple[Work, ...] = ()
        if step in job.operations:
            taken, work = _check_operation(schedule, job, step, station, machines[station])
            finished, ready = map(exact, job.operations[step][4:])
            works = (work,)
        sent_for = loaded = NEVER
        stays = step + 1 in job.operations and step + 1 not in job.trips
        if onward := job.trips.get(step + 1):
            sent_for = exact(onward.load_start if schedule.free else onward.sent)
            loaded = exact(onward.load_end)
        elif stays or schedule.no_return:  # it takes no place in the output buffer
            sent_for = loaded = ready if stays and schedule.free else finished
        if not arrived <= taken <= finished <= ready <= sent_for or (kept and taken != arrived):
            raise job.fault(
                step, _disorder(arrived, taken, finished, ready, sent_for, bool(onward))
            )
        if kept:
            arrived, taken, expected, works = *kept[:2], kept.expected, kept.works + works
        times = arrived, taken, ready, sent_for, loaded, expected, finished
        visit = Visit(*times, job.number, step, station, works)
        kept = visit if stays and not schedule.free else None
        if not kept:
            yield visit


def _disorder(
    arrived: float, taken: float, finished: float, ready: float, fetched: float, by_trip: bool
) -> str:
    if taken < arrived:
        return f"the machine takes it at {shown(taken)}, before it arrives at {shown(arrived)}."
    if ready < finished:
        return f"it leaves the machine at {shown(ready)}, before it is done at {shown(finished)}."
    if fetched < ready and by_trip:
        return f"it is fetched at {shown(fetched)}, before it is ready at {shown(ready)}."
    if fetched < ready:
        return f"no trip follows, so it is ready when done, at {shown(finished)}, and no later."
    return f"it stays on the machine, so work goes on at {shown(arrived)}, not {shown(taken)}."


def _check_operation(
    schedule: Schedule, job: Job, step: int, station: int, down: Downtime
) -> tuple[float, Work]:
    """Returns when the machine took the job, and what its set-up depends on."""
    operation, stated = job.operations[step], job.type.steps[step]
    if operation.station != station:
        there, here = (station_name(schedule.instance, n) for n in (operation.station, station))
        raise job.fault(step, f"it is processed at {there}, but is at {here}.")
    _, time, own_setup = next(option for option in stated.options if option.station == station)
    start, end = exact(operation.start), exact(operation.end)
    drawn, lasts, repair = job.draws.operation(step, station, time)
    if not down.takes(drawn + repair, start, end):
        outages = ", outages aside" if down.work(start, end) != end - start else ""
        raise job.fault(
            step,
            f"it runs from {operation.start} to {operation.end} on "
            f"{station_name(schedule.instance, station)}, but should take "
            f"{shown(drawn + repair)}{outages}.",
        )
    _check_repair(job, step, down, lasts, repair)
    taken, length = start, 0.0
    if setup := job.setups.get(step):
        taken, done, length = map(exact, setup[3:])
        only_outage_between = schedule.free and done < start and not down.work(done, start)
        if setup.station != station or not (done == start or only_outage_between):
            raise job.fault(step, "its set-up must end on its machine as its processing starts.")
        if not (length and down.takes(length, taken, done)):
            raise job.fault(
                step,
                f"its set-up is given as {setup.time}, which is 0 or is not the work between "
                f"{setup.start} and {setup.end}.",
            )
    return taken, Work(stated.family or (job.type.name, step), exact(own_setup), length)


def _check_repair(job: Job, step: int, down: Downtime, lasts: float, length: float) -> None:
    """If it has a `length`, the scenario's repair begins after processing for `lasts`."""
    operation, repair = job.operations[step], job.repairs.get(step)
    if repair is None:
        if length:
            raise job.fault(step, f"it lacks its repair, of {shown(length)}.")
        return
    start, end, time = map(exact, repair[3:])
    fails_then = down.takes(lasts, exact(operation.start), start)
    is_drawn = fails_then and time == length > 0 and down.takes(length, start, end)
    if not (is_drawn and repair.station == operation.station):
        raise job.fault(
            step, f"the repair from {repair.start} to {repair.end} is not one of this scenario."
        )
