"""One job's way through the shop."""

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from fmsenv.checker.basics import NEVER, ScheduleError, exact
from fmsenv.checker.downtime import Downtime
from fmsenv.checker.draws import Luck
from fmsenv.errors import quote
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType
from fmsenv.simulation.schedule import Operation, Repair, Setup, Trip


class Visit(NamedTuple):
    """A job's stay at a station. Visits sort in the order in which they pass through it."""

    arrived: float
    taken: float  # by the machine
    ready: float
    sent_for: float
    loaded: float
    expected: float  # since a vehicle was sent to bring it
    finished: float
    job: int
    step: int
    family: Hashable
    own_setup: float  # its option's
    setup: float  # what the schedule gives it


def stations_of(instance: Instance, job_type: JobType, step: int) -> list[int]:
    """Where a job may be taken for a step."""
    if step == len(job_type.route):
        return [instance.exit_station]
    return [option.station for option in job_type.steps[step].options]


def check_route(
    instance: Instance, down: list[Downtime], job_type: JobType, trips: list[Trip]
) -> None:
    at = 0
    for trip in trips:
        on_route = trip.step <= len(job_type.route)
        stations = stations_of(instance, job_type, trip.step) if on_route else []
        if trip.source != at or trip.target not in stations:
            raise ScheduleError(f"{trip} is not on the route of {quote(job_type.name)}.")
        at = trip.target
        if len(stations) > 1 and down[at].covers(exact(trip.sent)):
            raise ScheduleError(f"{trip} chooses a machine that is in an outage.")
    if trips and exact(trips[0].sent) < exact(job_type.release):
        raise ScheduleError(f"{trips[0]} is sent before the release, at {job_type.release}.")


def visits_of(
    down: list[Downtime],
    job: int,
    job_type: JobType,
    trips: list[Trip],
    operations: list[Operation],
    setups: Mapping[tuple[int, int], Setup],
    repairs: Mapping[tuple[int, int], Repair],
    luck: Luck,
) -> Iterator[tuple[int, Visit]]:
    """With the station of each. The trips must be on the job's route."""
    if not len(trips) - 1 <= len(operations) <= min(len(trips), len(job_type.route)):
        raise ScheduleError(f"job {job}: has {len(trips)} trips but {len(operations)} operations.")
    for number, (step, trip) in enumerate(zip(job_type.steps, trips, strict=False)):
        station, time, own_setup = next(o for o in step.options if o.station == trip.target)
        taken = finished = ready = sent_for = loaded = NEVER
        setup: float = 0
        if number < len(operations):
            operation = operations[number]
            started, finished, ready = map(exact, operation[3:])
            drawn, lasts, repair = luck.operation(number, station, time)
            if operation.station != station or not down[station].takes(
                drawn + repair, started, finished
            ):
                raise ScheduleError(
                    f"{operation} should take {(drawn + repair) / 1000:.15g} at station {station}."
                )
            _check_repair(down[station], operation, repairs.get((job, number)), lasts, repair)
            taken, setup = _setup(down[station], operation, setups.get((job, number)))
        if number + 1 < len(trips):
            sent_for, loaded = exact(trips[number + 1].sent), exact(trips[number + 1].load_end)
        arrived = exact(trip.unload_end)
        if not arrived <= taken <= finished <= ready <= sent_for:
            raise ScheduleError(
                f"job {job}, step {number}: it must arrive, be processed, reach the output buffer "
                "and be sent for, in that order."
            )
        times = arrived, taken, ready, sent_for, loaded, exact(trip.sent), finished
        family = step.family or (job_type.name, number)
        yield station, Visit(*times, job, number, family, exact(own_setup), setup)


def _check_repair(
    down: Downtime, operation: Operation, repair: Repair | None, lasts: float, length: float
) -> None:
    """If it has a `length`, the scenario's repair begins after processing for `lasts`."""
    if repair is None:
        if length:
            raise ScheduleError(f"{operation} lacks its repair, of {length / 1000}.")
        return
    start, end, time = map(exact, repair[3:])
    in_place = repair.station == operation.station and down.takes(
        lasts, exact(operation.start), start
    )
    if not (in_place and time == length > 0 and down.takes(length, start, end)):
        raise ScheduleError(f"{repair} is not one of this scenario.")


def _setup(down: Downtime, operation: Operation, setup: Setup | None) -> tuple[float, float]:
    """When the machine took the job, and the length of its set-up."""
    if setup is None:
        return exact(operation.start), 0
    start, end, time = map(exact, setup[3:])
    if setup.station != operation.station or end != exact(operation.start):
        raise ScheduleError(f"{setup} does not lead up to {operation}.")
    if not (time and down.takes(time, start, end)):
        raise ScheduleError(f"{setup}: its time is 0, or is not the work between its ends.")
    return start, time


def stay_of(instance: Instance, trips: list[Trip]) -> tuple[float, float]:
    """From when until when a job counts as in the shop."""
    if not trips:
        return NEVER, NEVER
    left = trips[-1].target == instance.exit_station
    return exact(trips[0].sent), exact(trips[-1].unload_end) if left else NEVER
