"""Labels from the network's own search: what each choice costs if the network plays on from it."""

from typing import NamedTuple

import numpy as np

from agents.policy.trips.rollouts import Rollouts
from fmsenv.compiler.records import Ints
from fmsenv.env.batch import NO_ACTION
from fmsenv.env.observations.scales import Floats

TRIED = 3  # choices of a step, at most
_PLAYS, _STEPS = 6, 96  # on a shop, and how many of their steps get labels
_WORST = 4.0  # regret, which a deadlock gets too


class Labels(NamedTuple):
    """Steps of plays. A regret is the cost above the best choice tried, in the shop's mean ones."""

    rows: Floats  # one step's after another's
    sizes: Ints
    tried: Ints  # by step, TRIED actions; -1 where there were fewer
    regrets: Floats  # likewise


def label(rollouts: Rollouts, rng: np.random.Generator) -> Labels:
    steps = _visited(rollouts, rng)
    steps = steps[rng.permutation(len(steps))[:_STEPS]]
    scored = rollouts.step(steps, np.full(len(steps), NO_ACTION, dtype=np.int64))
    rows, tried = scored.rows.copy(), _worth_trying(scored.table(), rng)
    which, column = np.nonzero(tried >= 0)
    costs = np.full(tried.shape, np.inf)
    costs[which, column] = rollouts.finish(steps[which], tried[which, column])[0]
    best = costs.min(axis=1, keepdims=True)
    regrets = np.subtract(costs, best, out=np.zeros_like(costs), where=best < np.inf)
    worse = regrets[(regrets > 0) & (regrets < np.inf)]
    regrets = np.minimum(regrets / (worse.mean() if len(worse) else 1), _WORST) * (tried >= 0)
    kept = regrets.any(axis=1)
    regrets = regrets[kept].astype(np.float32)
    return Labels(rows[kept.repeat(scored.sizes)], scored.sizes[kept], tried[kept], regrets)


def _visited(rollouts: Rollouts, rng: np.random.Generator) -> Ints:
    """Copies of plays at their steps. The first takes the best choices, and the others draw."""
    (batch, scored), steps = rollouts.start(_PLAYS), []
    boldness = np.linspace(0, 1, _PLAYS, dtype=np.float32)
    while len(scored.rows):
        steps.append(batch[scored.sizes > 1])
        noise = rng.gumbel(size=len(scored.scores)) * boldness.repeat(scored.sizes)
        drawn = scored._replace(scores=scored.scores + noise.astype(np.float32))
        scored = rollouts.step(batch, drawn.best())
    return np.concatenate(steps)


def _worth_trying(table: Floats, rng: np.random.Generator) -> Ints:
    """The best choice and others drawn by their scores, but only one of those that look alike."""
    table = np.pad(table, ((0, 0), (0, TRIED)), constant_values=-np.inf)
    order = np.argsort(-table, axis=1, kind="stable")
    ranked = np.take_along_axis(table, order, axis=1)
    ranked[:, 1:][ranked[:, 1:] >= ranked[:, :-1] - 1e-6] = -np.inf
    drawn = ranked + 2 * rng.gumbel(size=ranked.shape)
    drawn[:, 0] = np.inf
    ranks = np.argsort(-drawn, axis=1)[:, :TRIED]
    is_real = np.take_along_axis(ranked, ranks, axis=1) > -np.inf
    return np.where(is_real, np.take_along_axis(order, ranks, axis=1), -1)
