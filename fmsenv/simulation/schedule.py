"""What happened when a sequence was played. Plain data: nothing here needs the kernel."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType
from fmsenv.shop.times import from_millionths, from_thousandths, to_thousandths
from fmsenv.simulation.plan import Plan


class Trip(NamedTuple):
    """One move of a job. Stations are numbers; jobs, steps and vehicles count from 0."""

    job: int  # its position in the sequence
    step: int  # of the route that it is taken to; the route's length for the trip to the exit
    vehicle: int
    origin: int  # where the empty drive starts
    source: int
    target: int
    sent: float
    load_start: float
    load_end: float
    unload_start: float
    unload_end: float


class Operation(NamedTuple):
    """The processing of one step of a job, after any set-up. Outages and a repair lie within it."""

    job: int
    step: int
    station: int
    start: float
    end: float
    ready: float | None  # when it left the machine or, if it stays there, its end; None if never


class Setup(NamedTuple):
    """A set-up of some length: from when the machine took the job until its processing starts."""

    job: int
    step: int
    station: int
    start: float
    end: float
    time: float  # of work: the span less the outages in it


class Repair(NamedTuple):
    """A repair of some length, within its operation: from the failure until processing goes on."""

    job: int
    step: int
    station: int
    start: float
    end: float
    time: float  # of work: the span less the outages in it


class BlockedSpell(NamedTuple):
    """A finished job keeps its machine because the output buffer is full."""

    job: int
    station: int
    start: float
    end: float | None  # None in a deadlock


class Wait(NamedTuple):
    """In a deadlock: the job at the front of a station's output buffer, and the full station
    that it must go to."""

    job: int
    station: int
    waits_for: int


@dataclass(frozen=True)
class Schedule:
    """The record of one sequence.

    Attributes:
        sequence: the job type names, in order of entry.
        makespan: None on deadlock.
        entry_dates: in sequence order; on deadlock, of the jobs that got in.
        trips, operations, blocked, setups, repairs: by job, then by step. A step for which the job
            stays at its station has no trip.
        deadlock: the ring of stations that wait for each other; empty if there is none.
        scenario: None for nominal play.
        free: whether the trips are freely scheduled, and not by the rules.
        no_return: of a free one: a job is complete at the end of its last operation.
        plan: the machine lists that it was played from, if any.
    """

    instance: Instance
    sequence: list[str]
    makespan: float | None
    entry_dates: list[float]
    trips: list[Trip] = field(repr=False)
    operations: list[Operation] = field(repr=False)
    blocked: list[BlockedSpell] = field(repr=False)
    deadlock: list[Wait]
    setups: list[Setup] = field(default_factory=list, repr=False)
    repairs: list[Repair] = field(default_factory=list, repr=False)
    scenario: int | None = None
    free: bool = False
    no_return: bool = False
    plan: Plan | None = field(default=None, repr=False, compare=False)

    @cached_property
    def completions(self) -> list[float | None]:
        """In sequence order, when each job was unloaded at the exit; None if it never was."""
        exit_station = self.instance.exit_station
        ends = {trip.job: trip.unload_end for trip in self.trips if trip.target == exit_station}
        if self.no_return:
            ends = {k: job.release for k, job in enumerate(self.job_types) if not job.route}
            ends |= {operation.job: operation.end for operation in self.operations}
        return [ends.get(job) for job in range(len(self.sequence))]

    @cached_property
    def lateness(self) -> list[float | None]:
        """In sequence order, by how much each job missed its due date; None if unfinished."""
        return list(map(_lateness, self.job_types, self.completions))

    @cached_property
    def cost(self) -> float | None:
        """The makespan plus each job's weight × lateness. None on deadlock."""
        if self.makespan is None or "due_dates" not in self.instance.features:
            return self.makespan
        late = zip(self.job_types, self.lateness, strict=True)
        weighted = (to_thousandths(job.weight) * to_thousandths(by) for job, by in late if by)
        return from_millionths(1000 * to_thousandths(self.makespan) + sum(weighted))

    @cached_property
    def jobs_by_order(self) -> dict[str, list[int]]:
        """The positions in the sequence of each order's jobs. See `JobType.order_name`."""
        orders: dict[str, list[int]] = {name: [] for name in self.instance.orders}
        for position, job in enumerate(self.job_types):
            orders[job.order_name].append(position)
        return {name: jobs for name, jobs in orders.items() if jobs}

    @cached_property
    def job_types(self) -> list[JobType]:
        """In sequence order, each job's type."""
        by_name = {job.name: job for job in self.instance.jobs}
        return [by_name[name] for name in self.sequence]


def plan_of(schedule: Schedule) -> Plan:
    """The plan that gives this schedule: its sequence and, if it is free, its lots and trips."""
    if not schedule.free:
        return Plan(tuple(schedule.sequence))
    rows = tuple(schedule.trips), tuple(schedule.operations), tuple(schedule.setups)
    lots = schedule.plan.lots if schedule.plan else ()
    return Plan(tuple(schedule.sequence), lots, *rows, schedule.no_return)


def blocked_spells(operations: list[Operation]) -> list[BlockedSpell]:
    blocked = (done for done in operations if done.ready != done.end)
    return [BlockedSpell(done.job, done.station, done.end, done.ready) for done in blocked]


def _lateness(job: JobType, completion: float | None) -> float | None:
    if completion is None:
        return None
    if job.due is None or completion <= job.due:
        return 0
    return from_thousandths(to_thousandths(completion) - to_thousandths(job.due))


def describe_deadlock(schedule: Schedule) -> str:
    """The ring of a deadlocked schedule, in words. Jobs count from 1, as in a release list."""
    stations = schedule.instance.stations
    waits = (
        f"job {job + 1} ({quote(schedule.sequence[job])}) at {quote(stations[station])} "
        f"waits for room at {quote(stations[waits_for])}"
        for job, station, waits_for in schedule.deadlock
    )
    return f"Deadlock: {'; '.join(waits)}."


def within_hours(schedule: Schedule) -> Schedule:
    """The schedule, unless it runs past the time up to which the machines' shifts were laid out."""
    shop = schedule.instance
    if "hours" not in shop.features:
        return schedule
    until = from_thousandths(shop.downtime().until)
    overrun = [done for done in schedule.operations if done.end > until]
    if not (overrun and shop.calendar):
        return schedule
    job, _, station, *_ = min(overrun, key=lambda done: done.start)
    name = quote(shop.stations[station])
    shifts = (x for x in shop.calendar.shifts if x.stations is None or station in x.stations)
    if all(shift.last_day for shift in shifts):
        raise InstanceError(
            f"calendar.shifts: job {job + 1} ({quote(schedule.sequence[job])}) is sent to {name}, "
            "whose last shift ends before the work does. Give that machine a shift without a "
            "last_day, or take it out of the route."
        )
    raise InstanceError(
        f"calendar.shifts: {name} is still at work on {shop.calendar.moment(until):%Y-%m-%d}, and "
        "hours that differ are followed no further. Check time_unit and the shifts."
    )
