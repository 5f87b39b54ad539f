"""Several episodes of one shop side by side, and what each of their choices turned out to gain."""

from typing import NamedTuple

import numpy as np

from agents.policy.moves import move
from agents.policy.network import AFTER_BEST, OUTPUTS, PREFERENCE, Network
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.lookahead.observer import CHEAPNESS, Lookahead
from fmsenv.env.observations.remaining_work import Reals
from fmsenv.env.observations.rows import DEADLOCKS, Floats
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import Model

SHUNNED = 30  # taken off the preference for a type that deadlocks within the step
_TRACE = 0.85  # λ of generalised advantage estimation
_DEADLOCK = 5.0  # what one costs beyond the episodes that go on, on the scale of the values
_LEAST_SPREAD = 0.15  # so that a shop in which the order hardly matters teaches little


class Choices(NamedTuple):
    """Decision points with their rows. All but `rows` are by decision point."""

    rows: Floats
    sizes: Ints  # its number of rows
    taken: Ints  # among those
    log_odds: Floats  # with which that row was taken
    gains: Floats  # by taking it, in the shop's own spread
    values: Floats  # what the network should have given for the cost


class Outcome(NamedTuple):
    costs: Reals  # by episode, in ticks; inf on deadlock
    choices: Choices | None


def play(
    model: Model, network: Network, scenarios: Ints, rng: np.random.Generator | None = None
) -> Outcome:
    """An episode in each scenario. It samples its choices from `rng`, or else takes the best."""
    episodes, jobs, observer = len(scenarios), int(model.counts.sum()), Lookahead(model)
    states, left = model.starts(scenarios), np.tile(model.counts, (episodes, 1))
    times, everyone = np.zeros(episodes, dtype=np.int64), np.arange(episodes)
    seen = np.empty((*left.shape, observer.features), dtype=np.float32)
    # By position and episode: the cost that is expected, and the network's part in it.
    expected = np.full((jobs, episodes), np.inf)
    values, scales = np.zeros_like(expected), np.ones_like(expected)
    parts, asked = [], np.zeros(expected.shape, dtype=bool)
    for position in range(jobs - 1):
        on = asked[position] = times < NEVER
        if not on.any():
            break
        live = (left > 0) & on[:, None]
        estimates = observer.observe(model.seen(states), left * live, seen)
        rows, sizes = seen[live], live.sum(axis=1)[on]
        outputs = np.zeros((*left.shape, OUTPUTS))
        outputs[live] = network(rows, sizes)
        liking = np.where(live, outputs[..., PREFERENCE] - SHUNNED * seen[..., DEADLOCKS], -1e9)
        liking -= liking.max(axis=1, keepdims=True)
        liking -= np.log(np.exp(liking).sum(axis=1, keepdims=True))
        types = (liking if rng is None else liking + rng.gumbel(size=left.shape)).argmax(axis=1)
        values[position] = (np.exp(liking) * outputs[..., AFTER_BEST]).sum(axis=1)
        scales[position, on] = observer.unit / seen[everyone, types, CHEAPNESS][on]
        expected[position, on] = (estimates + scales[position] * values[position])[on]
        taken = live.cumsum(axis=1)[everyone, types] - 1
        parts.append((rows, sizes, taken[on], liking[everyone, types][on].astype(np.float32)))
        move(model.shop, states, types, False, times)
        left[everyone, types] -= on
    move(model.shop, states, left.argmax(axis=1), True, times)
    expected[-1] = costs = np.where(times < NEVER, times / model.cost_scale, np.inf)
    if rng is None:
        return Outcome(costs, None)
    gains = (_gains(expected, scales) / scales)[asked]
    labels = gains / (gains.std() + _LEAST_SPREAD), values[asked] - gains
    columns = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Outcome(costs, Choices(*columns, *(label.astype(np.float32) for label in labels)))


def _gains(expected: Reals, scales: Reals) -> Reals:
    """By how much the expected cost fell after each choice, beyond its fall in the others.

    Comparing the episodes at each position spares the network from learning the shop's own cost.
    """
    on = expected < np.inf
    means = np.where(on, expected, 0).sum(axis=1) / np.maximum(on.sum(axis=1), 1)
    excess = np.where(on, expected - means[:, None], 0)
    gains = np.zeros_like(expected)
    for position in reversed(range(len(expected) - 1)):
        then = np.where(on[position + 1], excess[position + 1], _DEADLOCK * scales[position])
        gain = excess[position] - then + _TRACE * gains[position + 1]
        if on[position].any():
            gains[position] = on[position] * (gain - gain[on[position]].mean())
    return gains
