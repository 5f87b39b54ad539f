"""What happened when a sequence was played. Plain data: nothing here needs the kernel."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fmsenv.errors import quote
from fmsenv.instance import Instance


class Trip(NamedTuple):
    """One move of a job. Stations are numbers; jobs, steps and vehicles count from 0."""

    job: int  # its position in the sequence
    step: int  # of the route that it is taken to; the route's length for the trip home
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
    """One step of a job on a machine."""

    job: int
    step: int
    station: int
    start: float
    end: float
    ready: float | None  # when it reached the output buffer; None if it never did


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
        trips, operations, blocked: by job, then by step.
        deadlock: the ring of stations that wait for each other; empty if there is none.
    """

    instance: Instance
    sequence: list[str]
    makespan: float | None
    entry_dates: list[float]
    trips: list[Trip] = field(repr=False)
    operations: list[Operation] = field(repr=False)
    blocked: list[BlockedSpell] = field(repr=False)
    deadlock: list[Wait]


def describe_deadlock(schedule: Schedule) -> str:
    """The ring of a deadlocked schedule, in words. Jobs count from 1, as in a release list."""
    stations = schedule.instance.stations
    waits = (
        f"job {job + 1} ({quote(schedule.sequence[job])}) at {quote(stations[station])} "
        f"waits for room at {quote(stations[waits_for])}"
        for job, station, waits_for in schedule.deadlock
    )
    return f"Deadlock: {'; '.join(waits)}."
