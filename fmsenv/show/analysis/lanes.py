"""A schedule as each machine and vehicle lives it: the rows of a Gantt chart."""

from collections.abc import Iterable
from itertools import chain
from operator import attrgetter
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.shop.downtime import given_downtime
from fmsenv.shop.instance import Instance
from fmsenv.shop.spells import union, without
from fmsenv.shop.times import to_thousandths
from fmsenv.show.analysis.activities import ACTIVITIES, CODES
from fmsenv.simulation.schedule import Schedule

Kind = Literal["machine", "vehicle"]
Spells = NDArray[Any]  # of SPELL

# An activity is an index into ACTIVITIES. Times are in thousandths, so that their sums are exact.
SPELL = np.dtype(
    [("activity", "i1"), ("start", "i8"), ("end", "i8"), ("job", "i4"), ("step", "i4")]
)
NO_JOB = -1

_TRIP_TIMES = ("sent", "load_start", "load_end", "unload_start", "unload_end")
_TRIP_PARTS = ("empty", "handling", "loaded", "handling")


class Lane(NamedTuple):
    name: str
    kind: Kind
    number: int  # of the station or the vehicle
    spells: Spells  # in order of time; none is empty, and none overlaps another

    def doing(self, activity: str) -> Spells:
        return self.spells[self.spells["activity"] == CODES[activity]]

    def working(self) -> Spells:
        is_work = np.array([activity.is_work for activity in ACTIVITIES])
        return self.spells[is_work[self.spells["activity"]]]


def end_of(schedule: Schedule) -> float:
    """The makespan or, in a deadlock, the moment at which the shop comes to a stop."""
    if schedule.makespan is not None:
        return schedule.makespan
    ends = [trip.unload_end for trip in schedule.trips] + [done.end for done in schedule.operations]
    return max(ends, default=0)


def right_edge(schedule: Schedule) -> float:
    """Where a chart ends. Past a deadlock it leaves room to see what stays blocked."""
    return round((end_of(schedule) or 1) * (1.06 if schedule.makespan is None else 1.01), 3)


def machines_of(instance: Instance) -> list[int]:
    """The stations that have a machine."""
    return [s for s in range(1, len(instance.stations)) if s != instance.exit_station]


def lanes_of(schedule: Schedule, end: float) -> list[Lane]:
    """The machines, then the vehicles, with their spells cut off at `end`.

    A repair or an outage takes the place of what it interrupts. What stays blocked is so to `end`.
    """
    instance, last = schedule.instance, to_thousandths(end)
    span = attrgetter("station", "job", "step", "start", "end")
    blocked = (
        (done.station, done.job, done.step, done.end, end if done.ready is None else done.ready)
        for done in schedule.operations
        if done.ready != done.end
    )
    held = [
        *_spells(map(span, schedule.setups), ["setup"]),
        *_spells(map(span, schedule.operations), ["processing"]),
        *_spells(blocked, ["blocked"]),
    ]
    repaired = _spells(map(span, schedule.repairs), ["repair"])
    driven = _spells(
        map(attrgetter("vehicle", "job", "step", *_TRIP_TIMES), schedule.trips), _TRIP_PARTS
    )
    given = given_downtime(instance.outages, len(instance.stations), instance.vehicles)
    stopped = instance.downtime(end).machines if "hours" in instance.features else given.machines
    under_way = _work_under_way(instance)

    lanes = []
    for station in machines_of(instance):
        spells = _of(station, held)
        for breaks in (
            _until(_of(station, repaired), last),
            _jobless("off_shift", without(stopped[station], given.machines[station])),
            _jobless("outage", given.machines[station]),
            _jobless("under_way", under_way.get(station, union())),
        ):
            spells = _interrupted(spells, breaks) if len(breaks) else spells
        lanes.append(Lane(instance.stations[station], "machine", station, _until(spells, last)))
    for number in range(instance.vehicles):
        spells = _until(_of(number, driven), last)
        if len(given.vehicles[number]):  # a trip that has begun is finished
            spells = _interrupted(_jobless("vehicle_outage", given.vehicles[number]), spells)
        lanes.append(Lane(f"Vehicle {number + 1}", "vehicle", number, _until(spells, last)))
    return lanes


def _work_under_way(instance: Instance) -> dict[int | None, NDArray[np.int64]]:
    """An operation that is under way at time 0 is given as an outage until its job's release."""
    released = {(job.waits_at, job.release) for job in instance.jobs if job.waits_at}
    return {
        outage.station: union([(0, to_thousandths(outage.end))])
        for outage in instance.outages
        if outage.start == 0 and (outage.station, outage.end) in released
    }


def _jobless(activity: str, spans: NDArray[np.int64]) -> Spells:
    spells = np.zeros(len(spans), SPELL)
    spells["activity"], spells["job"] = CODES[activity], NO_JOB
    spells["start"], spells["end"] = spans.T
    return spells


Owned = tuple[NDArray[np.float64], Spells]  # the number of each spell's machine or vehicle


def _spells(rows: Iterable[tuple[float, ...]], activities: Iterable[str]) -> list[Owned]:
    """A row is an owner, a job, a step, and the times between which the activities lie."""
    codes = [CODES[activity] for activity in activities]
    table = np.fromiter(chain.from_iterable(rows), float).reshape(-1, 4 + len(codes))
    times, parts = np.rint(table[:, 3:] * 1000), []
    for part, code in enumerate(codes):
        spells = np.empty(len(table), SPELL)
        spells["activity"], spells["job"], spells["step"] = code, table[:, 1], table[:, 2]
        spells["start"], spells["end"] = times[:, part], times[:, part + 1]
        parts.append((table[:, 0], spells))
    return parts


def _of(owner: int, parts: list[Owned]) -> Spells:
    return np.concatenate([spells[owners == owner] for owners, spells in parts])


def _interrupted(spells: Spells, breaks: Spells) -> Spells:
    """The breaks, which are in order and apart, and the pieces of the spells between them."""
    opens = np.concatenate([[0], breaks["end"]])
    closes = np.concatenate([breaks["start"], [np.iinfo(np.int64).max]])
    first = np.searchsorted(closes, spells["start"], side="right")
    counts = np.maximum(np.searchsorted(opens, spells["end"]) - first, 0)
    pieces = np.repeat(spells, counts)
    between = np.arange(len(pieces)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    pieces["start"] = np.maximum(pieces["start"], opens[between])
    pieces["end"] = np.minimum(pieces["end"], closes[between])
    return np.concatenate([breaks, pieces])


def _until(spells: Spells, last: int) -> Spells:
    spells["end"] = np.minimum(spells["end"], last)
    lasting = spells[spells["start"] < spells["end"]]
    return lasting[np.argsort(lasting["start"])]
