"""The log that the compiled step keeps of a play, and the schedule that is read from it."""

from typing import Any

import numpy as np

from fmsenv.compiler.records import Ints, view
from fmsenv.kernel import layout
from fmsenv.kernel.model import Model, now_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import names_of
from fmsenv.simulation.schedule import (
    Operation,
    Repair,
    Schedule,
    Setup,
    Trip,
    Wait,
    blocked_spells,
)
from fmsenv.simulation.schedule_rows import rows_of


def trip_counts(model: Model, jobs: Ints) -> Ints:
    """Each job's number of rows in the log: one for each step, and one for the trip to the exit."""
    return model.steps["trips_left"][model.first_steps[jobs]]


def logging_start(model: Model, jobs: Ints, scenario: int | None) -> Ints:
    """The state at time 0, followed by an empty log with room for those jobs."""
    start = model.start if scenario is None else model.starts([scenario])[0]
    state = np.full(len(start) + trip_counts(model, jobs).sum() * layout.LOG_ROW, -1, np.int64)
    state[: len(start)] = start
    view(layout.State, state)["log"] = len(start)
    return state


def logged_jobs(model: Model, state: Ints) -> Ints:
    """The types of a whole order book's jobs: those in the log in its order, then the others."""
    rows = (len(state) - len(model.start)) // layout.LOG_ROW
    types = view(layout.LogRow, state, len(model.start), rows)["job_type"]
    entered = types[types >= 0]
    others = model.counts - np.bincount(entered, minlength=len(model.counts))
    return np.concatenate([entered, np.repeat(np.arange(len(others)), others)])


def logged_schedule(
    instance: Instance,
    model: Model,
    jobs: Ints,
    state: Ints,
    finished: bool,
    scenario: int | None,
    *,
    free: bool = False,
) -> Schedule:
    """The schedule of a play that began at `logging_start`.

    `jobs` has the types in the order that vehicles were sent for them. A `free` schedule lists
    them by entry date instead, except in a scenario, whose draws follow the order of sending.
    """
    counts = trip_counts(model, jobs)
    log = view(layout.LogRow, state, len(model.start), counts.sum())
    first_rows = np.cumsum(counts) - counts
    order = np.arange(len(jobs))
    if free and finished and scenario is None:
        entries = log[first_rows]
        loaded = np.where(entries["sent"] < 0, layout.NEVER, entries["sent"] + entries["empty"])
        order = np.argsort(loaded, kind="stable")
    jobs, counts, first_rows = jobs[order], counts[order], first_rows[order]
    job = np.repeat(np.arange(len(jobs)), counts)
    step = np.arange(len(job)) - (np.cumsum(counts) - counts)[job]
    rows = log[first_rows[job] + step]
    trips, operations, setups, repairs = _read_log(model, rows, job, step, model.origins[jobs])
    return Schedule(
        instance=instance,
        sequence=names_of(instance, jobs),
        makespan=model.time(now_of(state)) if finished else None,
        entry_dates=[trip.load_end for trip in trips if trip.step == 0],
        trips=trips,
        operations=operations,
        blocked=blocked_spells(operations),
        deadlock=[] if finished else _ring(model, jobs, state),
        setups=setups,
        repairs=repairs,
        scenario=scenario,
        free=free,
        no_return=bool(view(layout.State, state)["no_return"][0]),
    )


def _read_log(
    model: Model, log: Any, job: Ints, step: Ints, origins: Ints
) -> tuple[list[Trip], list[Operation], list[Setup], list[Repair]]:
    """`job` and `step` say what each row of the log is for, and `origins` where each job began."""
    target = model.steps["station"][log["step"]]
    source = np.where(step > 0, np.roll(target, 1), origins[job])
    load_start = np.maximum(log["sent"] + log["empty"], log["loading"])
    load_end = load_start + model.load_time
    arrival = load_end + (
        log["loaded"] if model.has_chance else model.loaded_travel[source, target]
    )
    started = np.maximum(log["taken"], log["started"])
    trip_numbers = [job, step, log["vehicle"], log["origin"], source, target]
    trip_times = [log["sent"], load_start, load_end, arrival, arrival + model.unload_time]
    where, tick = [job, step, target], model.tick
    work, setup = [started, log["finished"], log["ready"]], [log["taken"], started, log["setup"]]
    repair = [log["failed"], log["repaired"], log["repair"]]
    return (
        rows_of(Trip, tick, log["sent"] >= 0, trip_numbers, trip_times),
        rows_of(Operation, tick, log["taken"] >= 0, where, work),
        rows_of(Setup, tick, log["setup"] > 0, where, setup),
        rows_of(Repair, tick, log["repair"] > 0, where, repair),
    )


def _ring(model: Model, jobs: Ints, state: Ints) -> list[Wait]:
    """Every full station has a job at its front that waits for a full one, so they form a ring.

    A job with a choice waits for all of its machines. The ring names the fastest.
    """
    rows_to_end = np.cumsum(trip_counts(model, jobs))
    fronts: dict[int, Wait] = {}
    stations = view(layout.Station, state, layout.STATE, model.stations)
    for station in np.flatnonzero(stations["waiting"]).tolist():
        front = view(layout.Job, state, stations["first_out"][station])[0]
        row = (front["log"] - len(model.start)) // layout.LOG_ROW
        job = int(np.searchsorted(rows_to_end, row, side="right"))
        fronts[station] = Wait(job, station, int(model.steps["station"][front["step"]]))
    path = [min(fronts, default=0)]
    while path[-1] in fronts and (following := fronts[path[-1]].waits_for) not in path:
        path.append(following)
    if path[-1] not in fronts:
        return []  # it was cut short, and not deadlocked
    return [fronts[station] for station in path[path.index(following) :]]
