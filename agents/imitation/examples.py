"""Rows with exact labels, from the episodes that the policy plays."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.imitation.action_values import PLAYERS, ActionValues
from agents.imitation.episodes import Episodes, runs
from fmsenv.env.rows import Floats
from fmsenv.kernel.records import Ints

_DEADLOCK = 8.0  # what one costs, in units beyond the shop's worst finite value


class Examples(NamedTuple):
    """By row. A *layer* is the decision points of one shop that have as many jobs left."""

    rows: Floats
    points: Ints  # numbers the decision points
    layers: Ints
    values: Floats  # each player's makespan after that type, less the point's estimate, in units


def examples_of(episodes: Episodes, labels: Sequence[ActionValues]) -> Examples:
    """A decision point that several episodes reach by the same prefix is taught once."""
    position, shop, episode, job_type = episodes.where
    found = np.zeros((*episodes.sequences.shape, job_type.max() + 1, len(PLAYERS)))
    for number, table in enumerate(labels):
        jobs, types = table.model.counts.sum(), len(table.model.counts)
        values = table.along(episodes.sequences[number, :, :jobs])
        worst = values[values < np.inf].max(initial=0) + _DEADLOCK * episodes.units[number]
        found[number, :, :jobs, :types] = np.minimum(values, worst)
    values = (found - episodes.estimates[..., None, None])[shop, episode, position, job_type]
    values /= episodes.units[shop, None]

    sequences = episodes.sequences
    agree = np.minimum.accumulate(sequences[:, :, None] == sequences[:, None], axis=3)
    earlier = np.tri(sequences.shape[1], k=-1, dtype=bool)[..., None]
    repeated = (agree & earlier).any(axis=2)[shop, episode, position - 1]
    new = np.where(position == 0, episode == 0, ~repeated)
    layer = position[new], shop[new]
    return Examples(
        episodes.rows[new], runs(*layer, episode[new]), runs(*layer), values[new].astype(np.float32)
    )


class ReplayBuffer:
    """The latest examples, of which batches take whole layers."""

    def __init__(self, most_rows: int) -> None:
        self._most_rows = most_rows
        self._rounds: deque[tuple[Examples, Ints]] = deque()  # with each layer's first row

    def add(self, examples: Examples) -> None:
        starts = np.searchsorted(examples.layers, np.arange(examples.layers[-1] + 2))
        self._rounds.append((examples._replace(rows=examples.rows.astype(np.float16)), starts))
        while sum(len(kept.rows) for kept, _ in self._rounds) > self._most_rows:
            self._rounds.popleft()

    def batch(self, rng: np.random.Generator, rounds: int, layers: int) -> Examples:
        """That many layers from each of that many earlier `add`s."""
        parts = []
        for part, number in enumerate(rng.integers(len(self._rounds), size=rounds).tolist()):
            examples, starts = self._rounds[number]
            chosen = rng.integers(len(starts) - 1, size=layers)
            sizes = starts[chosen + 1] - starts[chosen]
            rows = (starts[chosen + 1] - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())
            drawn = (part * layers + np.arange(layers)).repeat(sizes)
            parts.append((examples.rows[rows], examples.points[rows], drawn, examples.values[rows]))
        rows, points, drawn, values = map(np.concatenate, zip(*parts, strict=True))
        return Examples(rows, runs(drawn, points), drawn, values)
