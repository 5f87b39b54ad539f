"""Plays several episodes of each of many shops side by side, with one forward pass a position."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from agents.policy.moves import move
from fmsenv.env.rows import DEADLOCKS, FEATURES, Floats, Rows
from fmsenv.env.work_and_leads import Reals
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints

Scorer = Callable[[Floats, Ints], Floats]  # rows, and each one's decision point -> preferences


class Episodes(NamedTuple):
    """The rows seen, in order of position, shop, episode and type, and what came of them."""

    rows: Floats
    where: Ints  # those four, by row
    estimates: Reals  # by shop, episode and position: see `Rows.observe`
    sequences: Ints  # by shop, episode and position
    makespans: Reals  # by shop and episode, in ticks
    units: Reals  # by shop


def play(
    models: Sequence[Model], scorer: Scorer, noise: Reals, rng: np.random.Generator
) -> Episodes:
    """One episode per shop and value of `noise`: 0 takes the best type, 1 samples the softmax."""
    shape, observers = (len(models), len(noise)), [Rows(model) for model in models]
    jobs = np.array([model.counts.sum() for model in models])
    left = np.zeros((*shape, max(len(model.counts) for model in models)), dtype=np.int64)
    for shop, model in enumerate(models):
        left[shop, :, : len(model.counts)] = model.counts
    states = [np.tile(model.start, (len(noise), 1)) for model in models]
    seen, times = np.zeros((*left.shape, FEATURES), np.float32), np.zeros(shape, dtype=np.int64)
    estimates, sequences = np.zeros((*shape, jobs.max())), np.zeros((*shape, jobs.max()), np.int64)
    all_rows, all_where = [], []
    for position in range(jobs.max()):
        for shop in np.flatnonzero(jobs > position + 1).tolist():
            observe = observers[shop].observe
            estimates[shop, :, position] = observe(states[shop], left[shop], seen[shop])
        preferences = np.where(left > 0, 0.0, -np.inf)
        where = np.nonzero((left > 0) & (jobs > position + 1)[:, None, None])
        if len(where[0]):
            rows = seen[where]
            preferences[where] = scorer(rows, runs(*where[:2])) - 1e6 * rows[:, DEADLOCKS]
            all_rows.append(rows)
            all_where.append(np.stack([np.full(len(rows), position), *where]))
        chosen = (preferences + noise[:, None] * rng.gumbel(size=left.shape)).argmax(axis=2)
        sequences[:, :, position] = chosen
        for shop in np.flatnonzero(jobs > position).tolist():
            is_last = jobs.item(shop) == position + 1
            move(models[shop].shop, states[shop], chosen[shop], is_last, times[shop])
        left -= (chosen[..., None] == np.arange(left.shape[2])) & (left > 0)
        left[times == NEVER] = 0
    makespans = np.where(times == NEVER, np.inf, times)
    units = np.array([observer.unit for observer in observers])
    return Episodes(
        np.concatenate(all_rows), np.hstack(all_where), estimates, sequences, makespans, units
    )


def runs(*columns: Ints) -> Ints:
    """Numbers the runs of rows that are equal in all the columns, from 0."""
    changes = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return np.concatenate([[0], changes.cumsum()])
