"""Plays sequences: one with a full record, or many for their makespans."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmsenv.errors import InstanceError
from fmsenv.instance import Instance
from fmsenv.kernel import layout
from fmsenv.kernel.model import Model, model_of
from fmsenv.kernel.play import first_mismatch, play_batch
from fmsenv.kernel.records import Ints, view
from fmsenv.loading import Source, load
from fmsenv.schedule import BlockedSpell, Operation, Schedule, Trip, Wait
from fmsenv.sequences import Jobs, as_sequence, names_of

_JOBS_PER_CALL = 200_000  # Ctrl-C is heard between compiled calls


def simulate(instance: Source, sequence: Jobs) -> Schedule:
    """The schedule of a sequence of job type names or indices, which is the whole order book."""
    instance = load(instance)
    return record(instance, as_sequence(instance, sequence))


def makespans(instance: Source, sequences: ArrayLike) -> NDArray[np.float64]:
    """The makespan of each row of a (batch, jobs) array of type indices; inf on deadlock."""
    instance = load(instance)
    model, rows = model_of(instance), _as_batch(instance, sequences)
    wrong = first_mismatch(rows, model.counts, np.empty_like(model.counts))
    if wrong >= 0:
        as_sequence(instance, rows[wrong].tolist(), f"sequences[{wrong}]")
    out = np.empty(len(rows))
    size = max(1, _JOBS_PER_CALL // instance.job_count)
    for first in range(0, len(rows), size):
        ticks = model.makespans(rows[first : first + size])
        out[first : first + size] = np.where(
            ticks < layout.NEVER, ticks * float(model.tick) / 1000, np.inf
        )
    return out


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


def record(instance: Instance, jobs: Ints) -> Schedule:
    """The schedule of a checked sequence, or of a checked prefix that is run alone."""
    model = model_of(instance)
    state, ticks = _logged_run(model, jobs)
    trips: list[Trip] = []
    operations: list[Operation] = []
    rows = iter(state[len(model.start) :].reshape(-1, layout.LOG_ROW).tolist())
    for job, job_type in enumerate(jobs.tolist()):
        _read_job(model, job, job_type, rows, trips, operations)
    finished = ticks < layout.NEVER
    return Schedule(
        instance=instance,
        sequence=names_of(instance, jobs),
        makespan=model.time(ticks) if finished else None,
        entry_dates=[trip.load_end for trip in trips if trip.step == 0],
        trips=trips,
        operations=operations,
        blocked=[
            BlockedSpell(done.job, done.station, done.end, done.ready)
            for done in operations
            if done.ready != done.end
        ],
        deadlock=[] if finished else _ring(model, jobs, state),
    )


def _trip_counts(model: Model, jobs: Ints) -> Ints:
    return model.steps["trips_left"][model.first_steps[jobs]]


def _logged_run(model: Model, jobs: Ints) -> tuple[Ints, int]:
    """The final state, which ends with the log in order of job and step, and the makespan."""
    start = model.start.copy()
    view(layout.State, start)["log"] = len(start)
    log_size = _trip_counts(model, jobs).sum() * layout.LOG_ROW
    state = np.full(len(start) + log_size, -1, dtype=np.int64)
    makespan = np.empty(1, dtype=np.int64)
    play_batch(model.shop, start, state, jobs.reshape(1, -1), makespan)
    return state, int(makespan[0])


def _read_job(
    model: Model,
    job: int,
    job_type: int,
    rows: Iterator[list[int]],
    trips: list[Trip],
    operations: list[Operation],
) -> None:
    source, time = 0, model.time
    for step, (target, processing) in enumerate([*model.routes[job_type], (0, 0)]):
        vehicle, origin, sent, started, ready = next(rows)
        if sent >= 0:
            load_start = sent + model.travel.item(origin, source)
            load_end = load_start + model.load_time
            unload_start = load_end + model.loaded_travel.item(source, target)
            times = sent, load_start, load_end, unload_start, unload_start + model.unload_time
            trips.append(Trip(job, step, vehicle, origin, source, target, *map(time, times)))
        if started >= 0:
            left = time(ready) if ready >= 0 else None
            operations.append(
                Operation(job, step, target, time(started), time(started + processing), left)
            )
        source = target


def _ring(model: Model, jobs: Ints, state: Ints) -> list[Wait]:
    """Every full station has a job at its front that waits for a full one, so they form a ring."""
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
