"""A schedule as one list of tasks, and the longest paths through it.

Each *entry* of the list is a trip, the operation after it, or both. Every machine and vehicle
serves its entries in the order of the list, as early as it can.

A *row* describes one cut through the list. A row of *heads* says when each job, machine and
vehicle is free after the entries before the cut. A row of *tails* says how long the entries after
the cut still take, from the moment when each is free. The makespan is the largest head plus tail.

One int64 array:  Totals | time by job | time by station | Vehicles | family by station
"""

from typing import Any, NamedTuple

import numpy as np

from agents.free.problem import FreeProblem
from agents.free.timetable import Timetable
from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints, reader, records, words_in
from fmsenv.kernel.layout import Extended, Shop, Word, step_at
from fmsenv.kernel.outages import finish
from fmsenv.kernel.setups import setup_time

CARRY, WORK, BOTH = 1, 2, 3  # the low bits of an entry; the others are the number of its task
KIND_BITS = 2
STAY = -1  # as a duration: the job stays at its machine, and needs no vehicle


class Task:
    """A trip and its operation, with the machine and the vehicle that they have now."""

    job: int  # the offset of its time in a row
    source: int
    target: int
    duration: int  # from the start of loading to the end of unloading; or STAY
    time: int  # of processing
    vehicle: int
    trial_vehicle: int
    follows: int  # the `number` of its vehicle's trip before
    number: int  # from 1
    option: int
    first: int  # its options are the model's steps first..end
    end: int
    is_first: int  # of its job
    is_last: int


class Totals:
    driving: int  # loaded and empty, with handling
    lateness: int  # in units of cost


class Vehicle:
    time: int
    station: int  # in heads, where it is; in tails, where it next loads, or `stations` if nowhere
    last: int  # in heads, the `number` of its last task; 0 if it has had none


class Layout(NamedTuple):
    """What no search changes."""

    shop: Ints
    empty: Ints  # the empty drives by target × stations + origin; those to nowhere take no time
    durations: Ints  # by source and target; STAY where two steps of a job need no trip between them
    horizon: int  # later times are cut off here, as a job may never be finished
    stations: int
    vehicles: int
    machines_at: int  # offsets in a row
    vehicles_at: int
    families_at: int
    width: int


TASK, TOTALS, VEHICLE = map(words_in, (Task, Totals, Vehicle))
_task, _totals, _vehicle, word = map(reader, (Task, Totals, Vehicle, Word))


def is_extended(problem: FreeProblem) -> Extended:
    """True if set-ups, outages or due dates leave the tails unknown; otherwise None."""
    return problem.has_setups or problem.has_outages or bool(problem.model.weights.any()) or None


def layout_of(problem: FreeProblem) -> Layout:
    model, stations = problem.model, problem.model.stations
    empty = np.vstack([model.travel.T, np.zeros(stations, dtype=np.int64)]).ravel()
    durations = np.stack([problem.durations] * 2)
    if problem.stays:
        np.fill_diagonal(durations[0], STAY)
    sizes = [TOTALS + len(problem.types), stations, problem.vehicles * VEHICLE]
    offsets = np.cumsum([*sizes, stations * bool(is_extended(problem))])
    return Layout(
        model.shop,
        empty,
        durations,
        model.horizon + 1,
        stations,
        problem.vehicles,
        *offsets.tolist(),
    )


def tasks_of(problem: FreeProblem, layout: Layout, timetable: Timetable) -> Any:
    """The `Task` records, with the timetable's machines and vehicles."""
    needs, steps = problem.needs, problem.model.steps[timetable["option"]]
    tasks = records(Task, len(needs))
    tasks["job"], tasks["first"], tasks["end"] = TOTALS + needs["job"], needs["first"], needs["end"]
    tasks["is_first"], tasks["is_last"] = needs["number"] == 0, needs["left"] == 1
    tasks["option"], tasks["time"] = timetable["option"], steps["time"]
    tasks["source"], tasks["target"] = problem.sources(steps["station"]), steps["station"]
    tasks["duration"] = layout.durations[tasks["is_first"], tasks["source"], tasks["target"]]
    tasks["number"] = range(1, len(tasks) + 1)
    tasks["vehicle"] = np.maximum(timetable["vehicle"], 0) % problem.vehicles

    return tasks


@inline
def task_at(tasks: Any, number: int) -> Task:
    return _task(tasks, number * TASK)


@inline
def task_of(tasks: Any, entry: int) -> Task:
    return _task(tasks, (entry >> KIND_BITS) * TASK)


@inline
def row_at(layout: Layout, rows: Ints, number: int) -> Totals:
    return _totals(rows, number * layout.width)


@inline
def vehicle_at(layout: Layout, row: Totals, number: int) -> Vehicle:
    return _vehicle(row, layout.vehicles_at + number * VEHICLE)


@inline
def copy_row(layout: Layout, source: Totals, target: Totals) -> None:
    for at in range(layout.width):
        word(target, at).value = word(source, at).value


@inline
def empty_drive(layout: Layout, origin: int, source: int) -> int:
    return word(layout.empty, source * layout.stations + origin).value


@inline
def set_option(layout: Layout, shop: Shop, tasks: Any, number: int, option: int) -> None:
    """Gives a task another machine, which is also where the job's next trip starts."""
    task, step = task_at(tasks, number), step_at(shop, option)
    task.option, task.target, task.time = option, step.station, step.time
    task.duration = layout.durations[task.is_first, task.source, task.target]
    if not task.is_last:
        following = task_at(tasks, number + 1)
        following.source = task.target
        following.duration = layout.durations[0, task.target, following.target]


@inline
def carry(layout: Layout, heads: Totals, task: Task, number: int) -> int:
    """That vehicle makes the task's trip. Returns the start of loading."""
    job, vehicle = word(heads, task.job), vehicle_at(layout, heads, number)
    empty = empty_drive(layout, vehicle.station, task.source)
    load = max(job.value, vehicle.time + empty)
    job.value = vehicle.time = load + task.duration
    vehicle.station, vehicle.last = task.target, task.number
    heads.driving += empty + task.duration
    return load


@inline
def work(
    layout: Layout, shop: Shop, heads: Totals, task: Task, extended: Extended
) -> tuple[int, int]:
    """The machine does the task's operation. Returns when it takes the job, and the set-up time."""
    job, machine = word(heads, task.job), word(heads, layout.machines_at + task.target)
    taken, setup = max(job.value, machine.value), 0
    end = taken + task.time
    if extended is not None:
        step, family = step_at(shop, task.option), word(heads, layout.families_at + task.target)
        if step.family != family.value:
            setup, family.value = setup_time(shop, family.value, step), step.family
        end = min(finish(shop, task.target, taken, setup + task.time), layout.horizon)
    job.value = machine.value = end
    return taken, setup


@inline
def end_entry(
    layout: Layout, shop: Shop, heads: Totals, tasks: Any, entry: int, extended: Extended
) -> None:
    """After the entry's trip: does its operation, and counts the lateness of a complete job."""
    task = task_of(tasks, entry)
    if entry & WORK:
        work(layout, shop, heads, task, extended)
    if extended is not None:
        step = step_at(shop, task.option)
        if task.is_last and (entry & WORK or step.trips_left == 1):
            heads.lateness += step.weight * max(0, word(heads, task.job).value - step.due)


@inline
def step_back(layout: Layout, tails: Totals, task: Task, entry: int) -> None:
    """Moves a row of tails from after an entry to before it."""
    job = word(tails, task.job)
    if entry & WORK:
        machine = word(tails, layout.machines_at + task.target)
        job.value = machine.value = max(job.value, machine.value) + task.time
    if entry & CARRY and task.duration != STAY:
        vehicle = vehicle_at(layout, tails, task.vehicle)
        onward = empty_drive(layout, task.target, vehicle.station) + vehicle.time
        job.value = vehicle.time = max(job.value, onward) + task.duration
        vehicle.station = task.source
