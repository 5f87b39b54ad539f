"""A free schedule in ticks, and the way between it and a `Schedule`."""

from itertools import chain
from typing import Any

import numpy as np

from agents.free.problem import FreeProblem
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints, records
from fmsenv.kernel.layout import NO_VEHICLE, as_shop, step_at
from fmsenv.kernel.outages import finish, next_vehicle_outage, uptime
from fmsenv.shop.sequences import as_sequence, names_of
from fmsenv.simulation.schedule import Operation, Schedule, Setup, Trip, blocked_spells
from fmsenv.simulation.schedule_rows import rows_of

Timetable = Any  # a structured array with a `Visit` for each of the problem's trips


class Visit:
    """A trip and its operation. A job is complete when it is ready after its last trip.

    If the job stays at its machine, the vehicle is NO_VEHICLE, and it loads and arrives when it is
    ready.
    """

    option: int
    vehicle: int
    origin: int  # where the empty drive starts
    load: int  # its start
    arrival: int
    taken: int  # by the machine
    started: int  # the processing, after the set-up
    ready: int  # the job leaves the machine


def cost_of(problem: FreeProblem, timetable: Timetable) -> int:
    return problem.cost(timetable["ready"][problem.lasts])


def makespan_of(problem: FreeProblem, timetable: Timetable) -> int:
    return problem.makespan(timetable["ready"][problem.lasts])


def _entries(problem: FreeProblem, timetable: Timetable) -> tuple[Ints, Ints]:
    """The type and entry date of each job: the numbered ones, and then those without a trip."""
    model = problem.model
    dates = timetable["load"][problem.firsts] + model.load_time, model.releases[problem.finished]
    return np.append(problem.types, problem.finished), np.concatenate(dates)


def sequence_of(problem: FreeProblem, timetable: Timetable) -> list[str]:
    """The names of the jobs' types, in order of entry."""
    types, dates = _entries(problem, timetable)
    return names_of(problem.instance, types[np.argsort(dates, kind="stable")])


def tours_of(timetable: Timetable) -> Ints:
    """The trips that need a vehicle, by vehicle and then by time."""
    order = np.lexsort((timetable["arrival"], timetable["load"], timetable["vehicle"]))
    return order[timetable["vehicle"][order] != NO_VEHICLE]


def sent_times(problem: FreeProblem, timetable: Timetable) -> Ints:
    """When each trip's vehicle sets off, if it does not wait at the source."""
    sources = problem.sources(problem.model.steps["station"][timetable["option"]])
    return timetable["load"] - problem.model.travel[timetable["origin"], sources]


def setup_times(problem: FreeProblem, timetable: Timetable) -> Ints:
    """The work of each set-up: its span less the outages in it."""
    setups: Ints = timetable["started"] - timetable["taken"]
    if problem.has_outages:
        _count_uptime(problem.model.shop, timetable, setups)
    return setups


def set_work_times(problem: FreeProblem, timetable: Timetable, setups: Ints) -> None:
    """From when each job is taken: sets when its processing starts, and when it is complete."""
    steps, lasts = problem.model.steps[timetable["option"]], problem.lasts
    timetable["started"] = _ends(problem, steps["station"], timetable["taken"], setups)
    timetable["ready"][lasts] = _ends(
        problem, steps["station"], timetable["started"], steps["time"]
    )[lasts]


def _ends(problem: FreeProblem, stations: Ints, starts: Ints, work: Ints) -> Ints:
    ends = starts + work
    if problem.has_outages:
        _finish_each(problem.model.shop, np.stack([stations, starts, work]), ends)
    return ends


def as_timetable(problem: FreeProblem, schedule: Schedule) -> Timetable:
    """The timetable of a finished schedule. With no return, its trips to the exit are left out.

    If it had any, their vehicles then begin the next trip in the wrong place.
    """
    model, needs = problem.model, problem.needs

    def ticks(times: Any) -> Ints:
        return np.rint(times * 1000).astype(np.int64) // model.tick

    types = as_sequence(problem.instance, schedule.sequence)
    jobs = np.argsort(types, kind="stable")
    jobs = jobs[~np.isin(types[jobs], problem.finished)]
    firsts, lengths = np.zeros((2, len(types)), dtype=np.int64)
    firsts[jobs], lengths[jobs] = problem.firsts, needs["left"][problem.firsts]

    def table(rows: list[Any], layout: Any) -> tuple[Ints, dict[str, Any]]:
        """The trip of each row, and the columns."""
        cells = np.fromiter(chain.from_iterable(rows), float).reshape(-1, len(layout._fields))
        job, step = cells[:, :2].astype(np.int64).T
        kept = step < lengths[job]
        return (firsts[job] + step)[kept], dict(zip(layout._fields, cells[kept].T, strict=True))

    timetable, targets = records(Visit, len(needs)), np.full(len(needs), model.exit_station)
    timetable["vehicle"] = NO_VEHICLE
    at, trips = table(schedule.trips, Trip)
    timetable["vehicle"][at], timetable["origin"][at] = trips["vehicle"], trips["origin"]
    timetable["load"][at] = ticks(trips["load_start"])
    for name in "arrival", "taken", "started", "ready":
        timetable[name][at] = ticks(trips["unload_end"])
    at, operations = table(schedule.operations, Operation)
    targets[at] = operations["station"]
    timetable["taken"][at] = timetable["started"][at] = ticks(operations["start"])
    gone = needs["left"][at] == 1
    timetable["ready"][at] = ticks(np.where(gone, operations["end"], operations["ready"]))
    at, setups = table(schedule.setups, Setup)
    timetable["taken"][at] = ticks(setups["start"])
    stays = np.flatnonzero(timetable["vehicle"] == NO_VEHICLE)
    timetable["load"][stays] = timetable["arrival"][stays] = timetable["ready"][stays - 1]
    timetable["origin"][stays] = targets[stays]
    timetable["option"], wrong = needs["first"], np.arange(len(needs))
    while (
        wrong := wrong[model.steps["station"][timetable["option"][wrong]] != targets[wrong]]
    ).size:
        timetable["option"][wrong] += 1
    return timetable


def as_schedule(problem: FreeProblem, timetable: Timetable) -> Schedule:
    model, (types, dates) = problem.model, _entries(problem, timetable)
    jobs = np.argsort(dates, kind="stable")
    job, step = np.argsort(jobs)[problem.needs["job"]], problem.needs["number"]
    order = np.argsort(job, kind="stable")

    def rows(row: Any, kept: Any, numbers: list[Ints], times: list[Ints]) -> list[Any]:
        return rows_of(row, model.tick, order[kept[order]], [job, step, *numbers], times)

    steps = model.steps[timetable["option"]]
    target, origin, load, arrival = (
        steps["station"],
        timetable["origin"],
        timetable["load"],
        timetable["arrival"],
    )
    source, taken, started = problem.sources(target), timetable["taken"], timetable["started"]
    sent, setup = sent_times(problem, timetable), setup_times(problem, timetable)
    end = _ends(problem, target, started, steps["time"])
    if problem.has_vehicle_outages:
        _set_off_in_service(model.shop, timetable, sent)
    trip_times = [sent, load, load + model.load_time, arrival - model.unload_time, arrival]
    is_carried = timetable["vehicle"] != NO_VEHICLE
    trips = rows(Trip, is_carried, [timetable["vehicle"], origin, source, target], trip_times)
    operations = rows(
        Operation, steps["trips_left"] > 1, [target], [started, end, timetable["ready"]]
    )
    return Schedule(
        instance=problem.instance,
        sequence=names_of(problem.instance, types[jobs]),
        makespan=model.time(makespan_of(problem, timetable)),
        entry_dates=list(map(model.time, dates[jobs].tolist())),
        trips=trips,
        operations=operations,
        blocked=blocked_spells(operations),
        deadlock=[],
        setups=rows(Setup, setup > 0, [target], [taken, started, setup]),
        free=True,
        no_return=problem.no_return,
    )


@kernel
def _finish_each(shop: Ints, work: Ints, ends: Ints) -> None:
    """`work` has a row each for the stations, the starts and the lengths."""
    for trip in range(len(ends)):
        ends[trip] = finish(as_shop(shop), work[0, trip], work[1, trip], work[2, trip])


@kernel
def _count_uptime(memory: Ints, timetable: Timetable, setups: Ints) -> None:
    shop = as_shop(memory)
    for trip in range(len(timetable)):
        visit = timetable[trip]
        station = step_at(shop, visit.option).station
        setups[trip] = uptime(shop, station, visit.started) - uptime(shop, station, visit.taken)


@kernel
def _set_off_in_service(shop: Ints, timetable: Timetable, sent: Ints) -> None:
    """A vehicle that would set off in an outage does so just before it, and waits at the source."""
    for trip in range(len(timetable)):
        visit = timetable[trip]
        if visit.vehicle != NO_VEHICLE:
            outage = next_vehicle_outage(as_shop(shop), visit.vehicle, sent[trip])
            sent[trip] = min(sent[trip], outage.start - 1)
