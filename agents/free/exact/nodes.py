"""A node of the layered search: part of a schedule, as far as it matters to the rest.

A row of int32 holds it:  each job's place | each vehicle's station | ahead | the times
The times are those from which each job, vehicle and machine is free. A job's place is doubled,
and one is added while it waits for its machine. `ahead` is 1 if a job has just stayed at its
machine: that stands for the trip of the next layer too.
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
    twins: Ints  # by job, the first of those that nothing tells from it
    travel: Ints
    reach: Ints
    durations: Ints
    fleet: FleetTable
    is_metric: bool
    has_choice: bool  # whether some step has several machines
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
    fetches: Ints  # scratch, by station: no vehicle is there sooner
    starts: Ints  # scratch, by station: no more work begins sooner
    tails: Ints  # scratch, by station: no more work has a shorter tail
    ends: Ints  # scratch, by place: the job is not finished there sooner


def space_of(problem: FreeProblem, places: Places, fleet: FleetTable) -> Space:
    jobs, vehicles, stations = len(problem.types), problem.vehicles, problem.model.stations
    twins = np.empty(jobs, dtype=np.int64)
    for group in problem.twins:
        twins[group] = group[0]
    shapes: Any = (
        stations,
        stations,
        (stations, len(problem.needs), 3),
        stations,
        vehicles,
        *[stations] * 3,
        len(places.all),
    )
    return Space(
        *(places.all, twins, problem.model.travel, problem.reach, problem.durations),
        *(fleet, problem.is_metric, "alternatives" in problem.model.features, jobs, vehicles),
        *(jobs + vehicles + 1, 2 * jobs + vehicles + 1, 2 * jobs + 2 * vehicles + 1),
        *(np.zeros(shape, dtype=np.int64) for shape in shapes),
    )


def root_of(problem: FreeProblem, places: Places) -> Row:
    model, vehicles = problem.model, problem.vehicles
    where = [*2 * places.starts[:-1], *[problem.instance.vehicle_start] * vehicles, 0]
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
def _note_option(space: Space, place: Any, start: int) -> None:
    space.starts[place.station] = min(space.starts[place.station], start)
    space.tails[place.station] = min(space.tails[place.station], place.tail)


@inline
def _note_pickup(space: Space, place: Any, end: int) -> None:
    if place.first < place.end:
        load = max(end, space.fetches[place.station])
        space.pickups[place.station] = min(space.pickups[place.station], load)


@inline
def _follow_job(space: Space, row: Row, job: int, cutoff: int) -> tuple[int, int]:
    """Returns the job's earliest completion, and the least work that it has left."""
    first, time = int64(row[job] >> 1), int64(row[space.job_times + job])
    place, end, may_stay, work = space.places[first], first + 1, row[job] & 1 == 1, 0
    if may_stay:  # it waits for its machine
        time = row[space.job_times + job] = max(time, row[space.machine_times + place.station])
        _note_task(space, place.station, time, place.time, place.tail)
        _note_option(space, place, time)
        time, work = time + place.time, place.time
    elif place.first < place.end:
        time = row[space.job_times + job] = max(time, space.fetches[place.station])
    space.ends[first] = time
    _note_pickup(space, place, time)
    while place.first < place.end:
        time, least, usable, only = TOO_LONG, TOO_LONG, 0, 0
        for number in range(place.first, place.end):
            there, arrival = space.places[number], TOO_LONG
            for before in range(first, end):
                here, ready = space.places[before], space.ends[before]
                if here.stay != number:
                    ready = max(ready, space.fetches[here.station])
                    arrival = min(arrival, ready + space.durations[here.station, there.station])
                elif may_stay:
                    arrival = min(arrival, ready)
            start = max(arrival, row[space.machine_times + there.station])
            space.ends[number] = TOO_LONG
            if start + there.time + there.tail < cutoff:
                space.ends[number], usable, only = start + there.time, usable + 1, number
                time, least = min(time, start + there.time), min(least, there.time)
                space.arrivals[there.station] = min(space.arrivals[there.station], arrival)
                _note_pickup(space, there, start + there.time)
                if there.time:
                    _note_option(space, there, start)
        if not usable:
            return cutoff, work
        first, end, may_stay, work = place.first, place.end, True, work + least
        place = space.places[only]
        if usable == 1 and place.time:
            _note_task(space, place.station, time - place.time, place.time, place.tail)
    return time, work


@inline
def _shared_work_bound(space: Space, work: int) -> int:
    """The machines share all the work, each between its first start and its shortest tail."""
    level = TOO_LONG
    while work:
        total, count = work, 0
        for station in range(len(space.starts)):
            if space.starts[station] + space.tails[station] < level:
                total, count = total + space.starts[station] + space.tails[station], count + 1
        if (total + count - 1) // count >= level:
            return level
        level = (total + count - 1) // count
    return 0


@inline
def follow_jobs(space: Space, row: Row, cutoff: int) -> int:
    """Runs each job alone, to fill the scratch arrays. Returns a bound on the makespan.

    A machine is left out for a step if the job would then end at the cutoff or later. A job's time
    is raised to when its machine, or the first vehicle, can take it.
    """
    for station in range(len(space.arrivals)):
        space.arrivals[station] = space.pickups[station] = fetch = TOO_LONG
        space.starts[station] = space.tails[station] = TOO_LONG
        space.task_counts[station] = 0
        for vehicle in range(space.vehicles):
            drive = space.reach[row[space.jobs + vehicle], station]
            fetch = min(fetch, row[space.vehicle_times + vehicle] + drive)
        space.fetches[station] = fetch
    latest = work = 0
    for job in range(space.jobs):
        completion, left = _follow_job(space, row, job, cutoff)
        if completion >= cutoff:
            return cutoff
        latest, work = max(latest, completion), work + left
    return max(latest, _shared_work_bound(space, work)) if space.has_choice else latest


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
        row[at] = max(row[at], wanted)  # TOO_LONG closes a machine that no job may still use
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
