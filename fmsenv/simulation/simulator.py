"""Plays sequences: one with a full record, or many for their makespans or costs."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmsenv.compiler.records import Ints, view
from fmsenv.errors import InstanceError
from fmsenv.formats.loading import Source, load
from fmsenv.kernel import layout
from fmsenv.kernel.model import Model, model_of, now_of
from fmsenv.kernel.play import first_mismatch, play_batch
from fmsenv.kernel.step import prepare
from fmsenv.shop.chance import as_scenario, as_scenarios
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import Jobs, as_sequence, names_of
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

_JOBS_PER_CALL = 200_000  # Ctrl-C is heard between compiled calls
_STARTS_AT_ONCE = 1024

Scenarios = Sequence[int] | NDArray[np.integer[Any]]


def simulate(instance: Source, sequence: Jobs, *, scenario: int | None = None) -> Schedule:
    """The schedule of a sequence of job type names or indices, which is the whole order book.

    Without a `scenario`, a shop with chance is played with its stated times and no failures.
    """
    instance = load(instance)
    jobs = as_sequence(instance, sequence)
    return record(instance, jobs, None if scenario is None else as_scenario(scenario))


def makespans(
    instance: Source, sequences: ArrayLike, *, scenarios: Scenarios | None = None
) -> NDArray[np.float64]:
    """The makespan of each row of a (batch, jobs) array of type indices; inf on deadlock.

    With `scenarios`, the result has a column for each.
    """
    instance = load(instance)
    model = model_of(instance, chance=scenarios is not None)
    units = _batch(instance, model, model.makespans, sequences, scenarios)
    return np.where(units < layout.NEVER, units * float(model.tick) / 1000, np.inf)


def costs(
    instance: Source, sequences: ArrayLike, *, scenarios: Scenarios | None = None
) -> NDArray[np.float64]:
    """As `makespans`, but with each job's weight × lateness added."""
    instance = load(instance)
    model = model_of(instance, chance=scenarios is not None)
    units, (times, per) = (
        _batch(instance, model, model.costs, sequences, scenarios),
        model.cost_fraction,
    )
    return np.where(units < layout.NEVER, units * float(times) / per, np.inf)


def _batch(
    instance: Instance,
    model: Model,
    play: Callable[..., Ints],
    sequences: ArrayLike,
    scenarios: Scenarios | None,
) -> Ints:
    rows = _as_batch(instance, sequences)
    wrong = first_mismatch(rows, model.counts, np.empty_like(model.counts))
    if wrong >= 0:
        as_sequence(instance, rows[wrong].tolist(), f"sequences[{wrong}]")
    plays = max(1, _JOBS_PER_CALL // instance.job_count)
    if scenarios is None:
        out = np.empty(len(rows), dtype=np.int64)
        for part in _parts(len(rows), plays):
            out[part] = play(rows[part])
        return out
    chosen = as_scenarios(scenarios)
    table = np.empty((len(rows), len(chosen)), dtype=np.int64)
    for columns in _parts(len(chosen), min(plays, _STARTS_AT_ONCE)):
        starts = model.starts(chosen[columns])
        for part in _parts(len(rows), plays // len(starts)):
            table[part, columns] = play(rows[part], starts)
    return table


def _parts(total: int, size: int) -> Iterator[slice]:
    return (slice(first, first + size) for first in range(0, total, size))


def _as_batch(instance: Instance, sequences: ArrayLike) -> Ints:
    expected = f"sequences: expected type indices in the shape (batch, {instance.job_count})"
    try:
        rows = np.asarray(sequences)
    except ValueError:
        raise InstanceError(f"{expected}, got rows of different lengths.") from None
    if rows.shape[:1] == (0,):
        return np.empty((0, instance.job_count), dtype=np.int64)
    if rows.dtype.kind not in "iu" or rows.shape[1:] != (instance.job_count,):
        raise InstanceError(f"{expected}, got {rows.dtype} in the shape {rows.shape}.")
    return np.require(rows, np.int64, ["C", "W"])


def record(instance: Instance, jobs: Ints, scenario: int | None = None) -> Schedule:
    """The schedule of a checked sequence, or of a checked prefix that is run alone."""
    model = model_of(instance, chance=scenario is not None)
    state, finished = _logged_run(model, jobs, scenario)
    trips, operations, setups, repairs = _read_log(model, jobs, state[len(model.start) :])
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
    )


def _trip_counts(model: Model, jobs: Ints) -> Ints:
    return model.steps["trips_left"][model.first_steps[jobs]]


def _logged_run(model: Model, jobs: Ints, scenario: int | None) -> tuple[Ints, bool]:
    """The final state, which ends with the log in order of job and step; and False on deadlock."""
    prepare(model.is_wider, logs=True)
    start = model.start.copy() if scenario is None else model.starts([scenario])[0]
    view(layout.State, start)["log"] = len(start)
    log_size = _trip_counts(model, jobs).sum() * layout.LOG_ROW
    state = np.full(len(start) + log_size, -1, dtype=np.int64)
    cost = np.empty(1, dtype=np.int64)
    play_batch(model.shop, start, state, jobs.reshape(1, -1), cost)
    return state, bool(cost[0] < layout.NEVER)


def _read_log(
    model: Model, jobs: Ints, memory: Ints
) -> tuple[list[Trip], list[Operation], list[Setup], list[Repair]]:
    """The log has a row for each trip, with -1 for what a deadlock kept from happening."""
    counts = _trip_counts(model, jobs)
    job = np.repeat(np.arange(len(jobs)), counts)
    step = np.arange(len(job)) - (np.cumsum(counts) - counts)[job]
    log = view(layout.LogRow, memory, count=len(job))
    target = model.steps["station"][log["step"]]
    source = np.where(step > 0, np.roll(target, 1), 0)
    load_start = log["sent"] + log["empty"]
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
    rows_to_end = np.cumsum(_trip_counts(model, jobs))
    fronts: dict[int, Wait] = {}
    stations = view(layout.Station, state, layout.STATE, model.stations)
    for station in np.flatnonzero(stations["waiting"]).tolist():
        front = view(layout.Job, state, stations["first_out"][station])[0]
        row = (front["log"] - len(model.start)) // layout.LOG_ROW
        job = int(np.searchsorted(rows_to_end, row, side="right"))
        fronts[station] = Wait(job, station, int(model.steps["station"][front["step"]]))
    path = [min(fronts)]
    while (following := fronts[path[-1]].waits_for) not in path:
        path.append(following)
    return [fronts[station] for station in path[path.index(following) :]]
