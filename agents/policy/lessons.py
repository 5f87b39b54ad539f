"""Rows with exact labels, from the episodes that the policy plays."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.policy.episodes import Episodes, runs
from agents.policy.labels import PLAYERS, Labels
from fmsenv.env.rows import Floats
from fmsenv.kernel.records import Ints

_DEADLOCK = 8.0  # what one costs, in units beyond the shop's worst finite value


class Lessons(NamedTuple):
    """By row. A *layer* is the decision points of one shop that have as many jobs left."""

    rows: Floats
    points: Ints  # numbers the decision points
    layers: Ints
    values: Floats  # each player's makespan after that type, less the point's estimate, in units


def lessons_of(episodes: Episodes, labels: Sequence[Labels]) -> Lessons:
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
    return Lessons(
        episodes.rows[new], runs(*layer, episode[new]), runs(*layer), values[new].astype(np.float32)
    )


class Library:
    """The latest lessons, of which batches take whole layers."""

    def __init__(self, most_rows: int) -> None:
        self._most_rows = most_rows
        self._shelves: deque[tuple[Lessons, Ints]] = deque()  # with each layer's first row

    def add(self, lessons: Lessons) -> None:
        starts = np.searchsorted(lessons.layers, np.arange(lessons.layers[-1] + 2))
        self._shelves.append((lessons._replace(rows=lessons.rows.astype(np.float16)), starts))
        while sum(len(kept.rows) for kept, _ in self._shelves) > self._most_rows:
            self._shelves.popleft()

    def batch(self, rng: np.random.Generator, shelves: int, layers: int) -> Lessons:
        """That many layers from each of that many earlier `add`s."""
        parts = []
        for part, number in enumerate(rng.integers(len(self._shelves), size=shelves).tolist()):
            lessons, starts = self._shelves[number]
            chosen = rng.integers(len(starts) - 1, size=layers)
            sizes = starts[chosen + 1] - starts[chosen]
            rows = (starts[chosen + 1] - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())
            drawn = (part * layers + np.arange(layers)).repeat(sizes)
            parts.append((lessons.rows[rows], lessons.points[rows], drawn, lessons.values[rows]))
        rows, points, drawn, values = map(np.concatenate, zip(*parts, strict=True))
        return Lessons(rows, runs(drawn, points), drawn, values)
