"""A batch of episodes of one instance: what the single and the vector environment both run."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fmsenv.env.advance import (
    CLOCK,
    DEADLOCKED,
    EPISODE,
    FIXED,
    NO_ACTION,
    STATUS,
    advance,
)
from fmsenv.env.flat import scales_of
from fmsenv.instance import Instance
from fmsenv.kernel.model import model_of
from fmsenv.kernel.records import Ints


class Episodes:
    """Arrays with a row per episode, which every step overwrites. `advance` gives their layout.

    No attribute is a view of another, so a copy or a pickle carries on by itself.

    Args:
        rows: the number of rows of the `rows` observation, or None for the flat one.
    """

    def __init__(self, instance: Instance, size: int, rows: int | None = None) -> None:
        model = model_of(instance)
        scales = scales_of(model)
        self.instance = instance
        self._names = [job.name for job in instance.jobs]
        self._shop = model.shop
        self._constants = np.concatenate([scales, [model.tick, model.horizon], model.counts])
        self._state_at = EPISODE + len(model.counts)
        start = np.concatenate([np.zeros(EPISODE, dtype=np.int64), model.counts, model.start])

        self.memory = np.tile(start, (size, 1))
        self._prefixes = np.zeros((size, instance.job_count), dtype=np.int16)
        self.scores = np.zeros((size, 3))
        self.masks = np.zeros((size, rows or len(model.counts)), dtype=np.int8)
        self._flat = np.zeros((size, 0 if rows else scales[0]), dtype=np.float32)
        self._rows = None
        self.observations = self._flat
        self.step(np.full(size, NO_ACTION, dtype=np.int64))
        self._first = start, self.masks[0].copy(), self.observations[0].copy()

    def step(self, actions: Ints) -> None:
        """Takes checked actions. An episode that has ended stays as it is."""
        advance(
            self._shop,
            self._constants,
            self.memory,
            self._prefixes,
            self.scores,
            self.masks,
            self._flat,
            actions,
        )

    def restart(self, which: int | NDArray[np.bool_]) -> None:
        self.memory[which], self.masks[which], self.observations[which] = self._first
        self.scores[which] = 0

    def state(self, row: int) -> Ints:
        return self.memory[row, self._state_at :]

    def prefix(self, row: int) -> list[int]:
        return self._prefixes[row, : self.memory.item(row, FIXED)].tolist()

    def outcome(self, row: int) -> dict[str, Any]:
        """What the last `info` of an episode adds."""
        deadlock, names = self.memory.item(row, STATUS) == DEADLOCKED, self._names
        return {
            "makespan": math.inf if deadlock else self.scores.item(row, CLOCK),
            "deadlock": deadlock,
            "sequence": [names[job_type] for job_type in self.prefix(row)],
        }
