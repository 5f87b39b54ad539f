"""A schedule as each machine and vehicle lives it: the rows of a Gantt chart."""

from operator import attrgetter
from typing import Literal, NamedTuple

from fmsenv.instance import Instance
from fmsenv.schedule import Schedule

Activity = Literal["processing", "blocked", "loaded", "handling", "empty"]
Kind = Literal["machine", "vehicle"]


class Spell(NamedTuple):
    activity: Activity
    start: float
    end: float
    job: int
    step: int


class Lane(NamedTuple):
    name: str
    kind: Kind
    spells: list[Spell]


def end_of(schedule: Schedule) -> float:
    """The makespan or, in a deadlock, the moment at which the shop comes to a stop."""
    if schedule.makespan is not None:
        return schedule.makespan
    ends = [trip.unload_end for trip in schedule.trips] + [done.end for done in schedule.operations]
    return max(ends, default=0)


def right_edge(schedule: Schedule) -> float:
    """Where a chart ends. Past a deadlock it leaves room to see what stays blocked."""
    return (end_of(schedule) or 1) * (1.06 if schedule.makespan is None else 1.01)


def resources_of(instance: Instance) -> list[tuple[str, Kind]]:
    """The name and kind of each machine, then of each vehicle."""
    machines: list[tuple[str, Kind]] = [(name, "machine") for name in instance.stations[1:]]
    return machines + [(f"Vehicle {number + 1}", "vehicle") for number in range(instance.vehicles)]


def lanes_of(schedule: Schedule, end: float) -> list[Lane]:
    """The machines, then the vehicles, with their spells in order of time, cut off at `end`.

    Spells that take no time are left out. A machine that stays blocked is so until `end`.
    """
    instance = schedule.instance
    lanes = [Lane(name, kind, []) for name, kind in resources_of(instance)]
    machines, vehicles = lanes[: -instance.vehicles], lanes[-instance.vehicles :]

    def add(lane: Lane, activity: Activity, start: float, stop: float, job: int, step: int) -> None:
        if start < stop and start < end:
            lane.spells.append(Spell(activity, start, min(stop, end), job, step))

    for job, step, station, start, finish, ready in schedule.operations:
        add(machines[station - 1], "processing", start, finish, job, step)
        add(machines[station - 1], "blocked", finish, end if ready is None else ready, job, step)
    for trip in schedule.trips:
        lane, job, step = vehicles[trip.vehicle], trip.job, trip.step
        add(lane, "empty", trip.sent, trip.load_start, job, step)
        add(lane, "handling", trip.load_start, trip.load_end, job, step)
        add(lane, "loaded", trip.load_end, trip.unload_start, job, step)
        add(lane, "handling", trip.unload_start, trip.unload_end, job, step)
    for lane in lanes:
        lane.spells.sort(key=attrgetter("start"))
    return lanes
