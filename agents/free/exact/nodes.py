"""A node of the layered search: part of a schedule, as far as it matters to the rest.

A row of int32 holds it:  each job's place | each vehicle's station | the times
The times are those from which each job, vehicle and machine is free. A job's place is doubled,
and one is added while it waits for its machine.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.free.exact.fleet_bound import TOO_LONG, FleetTable
from agents.free.exact.places import Places
from agents.free.problem import FreeProblem, int64
from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints

Row = NDArray[np.int32]


class Space(NamedTuple):
    places: Any
    needs: Any
    twins: Ints  # by job, the first of those that nothing tells from it
    travel: Ints
    reach: Ints
    durations: Ints
    fleet: FleetTable
    is_metric: bool
    jobs: int
    vehicles: int
    job_times: int  # offsets in a row, where the vehicles' stations are at `jobs`
    vehicle_times: int
    machine_times: int
    arrivals: Ints  # scratch, by station: no more jobs arrive sooner
    pickups: Ints  # scratch, by station: no job is loaded sooner
    tasks: Ints  # scratch, by station: (head, time, tail) of the work that must be done there
    task_counts: Ints
    spots: Ints  # scratch, by vehicle


def space_of(problem: FreeProblem, places: Places, fleet: FleetTable) -> Space:
    jobs, vehicles, stations = len(problem.types), problem.vehicles, problem.model.stations
    twins = np.empty(jobs, dtype=np.int64)
    for group in problem.twins:
        twins[group] = group[0]
    shapes = stations, stations, (stations, len(problem.needs), 3), stations, vehicles
    return Space(
        *(places.all, problem.needs, twins, problem.model.travel, problem.reach, problem.durations),
        *(fleet, problem.is_metric, jobs, vehicles),
        *(jobs + vehicles, 2 * jobs + vehicles, 2 * jobs + 2 * vehicles),
        *(np.zeros(shape, dtype=np.int64) for shape in shapes),
    )


def root_of(problem: FreeProblem, places: Places) -> Row:
    model, vehicles = problem.model, problem.vehicles
    where = [*2 * places.starts[:-1], *[problem.instance.vehicle_start] * vehicles]
    times = [*model.releases[problem.types], *[0] * (vehicles + model.stations)]
    return np.array(where + times, dtype=np.int32)


@inline
def progress_of(space: Space, row: Row) -> int:
    progress = 0
    for job in range(space.jobs):
        progress += space.places[row[job] >> 1].digit
    return progress


@inline
def _note_task(space: Space, station: int, head: int, time: int, tail: int) -> None:
    """Keeps a station's tasks with the longest tail first."""
    tasks, at = space.tasks, space.task_counts[station]
    space.task_counts[station] += 1
    while at and tasks[station, at - 1, 2] < tail:
        for field in range(3):
            tasks[station, at, field] = tasks[station, at - 1, field]
        at -= 1
    tasks[station, at, 0], tasks[station, at, 1], tasks[station, at, 2] = head, time, tail


@inline
def follow_jobs(space: Space, row: Row) -> int:
    """Runs each job alone, to fill the scratch arrays. Returns the latest completion.

    A job's time is raised to when its machine, or the first vehicle, can take it.
    """
    for station in range(len(space.arrivals)):
        space.arrivals[station] = space.pickups[station] = TOO_LONG
        space.task_counts[station] = 0
    latest = 0
    for job in range(space.jobs):
        place, time = space.places[row[job] >> 1], int64(row[space.job_times + job])
        if row[job] & 1:
            time = row[space.job_times + job] = max(time, row[space.machine_times + place.station])
            _note_task(space, place.station, time, place.time, place.tail)
            time += place.time
        if place.first < place.end:
            fetched = TOO_LONG
            for vehicle in range(space.vehicles):
                drive = space.reach[row[space.jobs + vehicle], place.station]
                fetched = min(fetched, row[space.vehicle_times + vehicle] + drive)
            time = max(time, fetched)
            space.pickups[place.station] = min(space.pickups[place.station], time)
            if not row[job] & 1:
                row[space.job_times + job] = time
        while place.first < place.end:
            need, first, end = space.needs[place.trip], place.first, place.end
            arrival, time = time + need.duration, TOO_LONG
            for number in range(first, end):
                place = space.places[number]
                at = place.station
                start = max(arrival, row[space.machine_times + at])
                time = min(time, start + place.time)
                space.arrivals[at] = min(space.arrivals[at], arrival)
                if place.first < place.end:
                    space.pickups[at] = min(space.pickups[at], start + place.time)
                if end - first == 1 and place.time:
                    _note_task(space, at, start, place.time, place.tail)
        latest = max(latest, time)
    return latest


@inline
def machine_bound(space: Space) -> int:
    """After `follow_jobs`. Tasks with at least some head and some tail lie between the two."""
    tasks, bound = space.tasks, 0
    for station in range(len(space.task_counts)):
        for first in range(space.task_counts[station]):
            head = end = tasks[station, first, 0]
            for task in range(space.task_counts[station]):
                if tasks[station, task, 0] >= head:
                    end += tasks[station, task, 1]
                    bound = max(bound, end + tasks[station, task, 2])
    return bound


@inline
def fleet_bound(space: Space, row: Row, progress: int) -> int:
    """The least over the sets of vehicles that may make the remaining trips."""
    fleet, stations, spots = space.fleet, len(space.travel), space.spots
    if fleet.work[progress, fleet.work.shape[1] - 1] == 0:
        return 0
    for vehicle in range(space.vehicles):
        station, free = row[space.jobs + vehicle], row[space.vehicle_times + vehicle]
        spots[vehicle], wait = station, 0
        for job in range(space.jobs):
            place = space.places[row[job] >> 1]
            if place.station == station and place.first < place.end and place.time > wait:
                ready = row[space.job_times + job] + (row[job] & 1) * place.time
                if ready >= free + place.time:  # as if the vehicle had just brought it
                    spots[vehicle], wait = stations + job, place.time
    bound = TOO_LONG
    for working in range(1, 1 << space.vehicles):
        digits = total = count = 0
        for vehicle in range(space.vehicles):
            works = working >> vehicle & 1
            digits = digits * fleet.spots + (spots[vehicle] if works else fleet.spots - 1)
            total += works * row[space.vehicle_times + vehicle]
            count += works
        total += fleet.work[progress, fleet.fleets[digits]]
        if total < min(TOO_LONG, bound * count):
            bound = (total + count - 1) // count
    return bound


@inline
def normalise(space: Space, row: Row) -> None:
    """After `follow_jobs`. Raises the times that can delay nothing, and sorts the vehicles."""
    for station in range(len(space.arrivals)):
        wanted = space.arrivals[station]
        for task in range(space.task_counts[station]):
            wanted = min(wanted, space.tasks[station, task, 0])
        at = space.machine_times + station
        row[at] = max(row[at], wanted) if wanted < TOO_LONG else 0
    for vehicle in range(space.vehicles):
        at, free, wanted = space.jobs + vehicle, space.vehicle_times + vehicle, TOO_LONG
        for station in range(len(space.pickups)):
            if space.pickups[station] < TOO_LONG:
                wanted = min(wanted, space.pickups[station] - space.travel[row[at], station])
        row[at], row[free] = (row[at], max(row[free], wanted)) if wanted < TOO_LONG else (0, 0)
        while at > space.jobs and (row[at - 1], row[free - 1]) > (row[at], row[free]):
            row[at - 1], row[at] = row[at], row[at - 1]
            row[free - 1], row[free] = row[free], row[free - 1]
            at, free = at - 1, free - 1
