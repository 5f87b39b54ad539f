"""Plays sequences: one with a full record, or many for their makespans or costs."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmsenv.compiler.records import Ints
from fmsenv.errors import InstanceError
from fmsenv.formats.loading import Source, load
from fmsenv.kernel import layout
from fmsenv.kernel.model import Model, model_of
from fmsenv.kernel.play import first_mismatch, play_batch
from fmsenv.kernel.step import prepare
from fmsenv.shop.chance import as_scenario, as_scenarios
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import Jobs, as_sequence
from fmsenv.simulation.log import logged_schedule, logging_start
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.schedule import (
    Schedule,
    within_hours,
)

_JOBS_PER_CALL = 200_000  # Ctrl-C is heard between compiled calls
_STARTS_AT_ONCE = 1024

Scenarios = Sequence[int] | NDArray[np.integer[Any]]


def simulate(instance: Source, sequence: Jobs | Plan, *, scenario: int | None = None) -> Schedule:
    """The schedule of a plan, or of a whole order book as a sequence of type names or indices.

    Without a `scenario`, a shop with chance is played with its stated times and no failures.
    """
    instance = load(instance)
    scenario = None if scenario is None else as_scenario(scenario)
    if isinstance(sequence, Plan):
        if sequence.lots or sequence.trips:
            from fmsenv.simulation.free_plans import play_free

            return play_free(instance, sequence, scenario)
        sequence = sequence.sequence
    return record(instance, as_sequence(instance, sequence), scenario)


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
    prepare(model.is_extended, logs=True)
    state, cost = logging_start(model, jobs, scenario), np.empty(1, dtype=np.int64)
    play_batch(model.shop, state[: len(model.start)].copy(), state, jobs.reshape(1, -1), cost)
    finished = bool(cost[0] < layout.NEVER)
    return within_hours(logged_schedule(instance, model, jobs, state, finished, scenario))
