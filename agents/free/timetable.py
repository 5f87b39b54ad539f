"""A free schedule in ticks, and the way between it and a `Schedule`."""

from itertools import chain
from typing import Any

import numpy as np

from agents.free.problem import FreeProblem
from fmsenv.compiler.records import Ints, records
from fmsenv.shop.sequences import as_sequence, names_of
from fmsenv.simulation.schedule import Operation, Schedule, Setup, Trip, blocked_spells
from fmsenv.simulation.schedule_rows import rows_of

Timetable = Any  # a structured array with a `Visit` for each of the problem's trips


class Visit:
    """A trip and its operation. A job is complete when it is ready after its last trip."""

    option: int
    vehicle: int
    origin: int
    load: int  # its start
    arrival: int
    taken: int
    started: int
    ready: int


def cost_of(problem: FreeProblem, plan: Timetable) -> int:
    return problem.cost(plan["ready"][problem.lasts])


def entry_order(problem: FreeProblem, plan: Timetable) -> Ints:
    return np.argsort(plan["load"][problem.firsts], kind="stable")


def sent_times(problem: FreeProblem, plan: Timetable) -> Ints:
    """When each trip's vehicle sets off, if it does not wait at the source."""
    sources = problem.sources(problem.model.steps["station"][plan["option"]])
    return plan["load"] - problem.model.travel[plan["origin"], sources]


def as_timetable(problem: FreeProblem, schedule: Schedule) -> Timetable:
    """A finished schedule under a rule. With no return, less its trips to the exit.

    Their vehicles then begin the next trip in the wrong place, so such a plan is only a pattern.
    """
    model, needs = problem.model, problem.needs

    def ticks(times: Any) -> Ints:
        return np.rint(times * 1000).astype(np.int64) // model.tick

    jobs = np.argsort(as_sequence(problem.instance, schedule.sequence), kind="stable")
    firsts = np.empty_like(jobs)
    firsts[jobs] = problem.firsts

    def table(rows: list[Any], layout: Any) -> tuple[Ints, dict[str, Any]]:
        """The trip of each row, and the columns."""
        cells = np.fromiter(chain.from_iterable(rows), float).reshape(-1, len(layout._fields))
        job, step = cells[:, :2].astype(np.int64).T
        kept = step < needs["left"][firsts[job]]
        return (firsts[job] + step)[kept], dict(zip(layout._fields, cells[kept].T, strict=True))

    plan = records(Visit, len(needs))
    at, trips = table(schedule.trips, Trip)
    plan["vehicle"][at], plan["origin"][at] = trips["vehicle"], trips["origin"]
    plan["load"][at] = ticks(trips["load_start"])
    for name in "arrival", "taken", "started", "ready":
        plan[name][at] = ticks(trips["unload_end"])
    plan["option"] = needs["first"]
    while (wrong := at[model.steps["station"][plan["option"][at]] != trips["target"]]).size:
        plan["option"][wrong] += 1
    at, operations = table(schedule.operations, Operation)
    plan["taken"][at] = plan["started"][at] = ticks(operations["start"])
    gone = needs["left"][at] == 1
    plan["ready"][at] = ticks(np.where(gone, operations["end"], operations["ready"]))
    at, setups = table(schedule.setups, Setup)
    plan["taken"][at] = ticks(setups["start"])
    return plan


def as_schedule(problem: FreeProblem, plan: Timetable) -> Schedule:
    model, jobs = problem.model, entry_order(problem, plan)
    job, step = np.argsort(jobs)[problem.needs["job"]], problem.needs["number"]
    order = np.argsort(job, kind="stable")

    def rows(row: Any, kept: Any, numbers: list[Ints], times: list[Ints]) -> list[Any]:
        return rows_of(row, model.tick, order[kept[order]], [job, step, *numbers], times)

    steps = model.steps[plan["option"]]
    target, origin, load, arrival = steps["station"], plan["origin"], plan["load"], plan["arrival"]
    source, taken, started = problem.sources(target), plan["taken"], plan["started"]
    sent = load - model.travel[origin, source]
    trip_times = [sent, load, load + model.load_time, arrival - model.unload_time, arrival]
    everything = np.ones(len(plan), dtype=bool)
    trips = rows(Trip, everything, [plan["vehicle"], origin, source, target], trip_times)
    work_times = [started, started + steps["time"], plan["ready"]]
    operations = rows(Operation, steps["trips_left"] > 1, [target], work_times)
    return Schedule(
        instance=problem.instance,
        sequence=names_of(problem.instance, problem.types[jobs]),
        makespan=model.time(plan["ready"].max()),
        entry_dates=[trip.load_end for trip in trips if trip.step == 0],
        trips=trips,
        operations=operations,
        blocked=blocked_spells(operations),
        deadlock=[],
        setups=rows(Setup, started > taken, [target], [taken, started, started - taken]),
        free=True,
        no_return=problem.no_return,
    )
