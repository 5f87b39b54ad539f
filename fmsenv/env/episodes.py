"""A batch of episodes of one instance: what the single and the vector environment both run."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmsenv.compiler.records import Ints
from fmsenv.env.advance import (
    EPISODE,
    FIXED,
    NO_ACTION,
    RUNNING,
    STATUS,
    advance,
)
from fmsenv.env.observations.lookahead.observer import Lookahead
from fmsenv.env.observations.rows import Rows
from fmsenv.env.observations.scales import SCALES, scales_of
from fmsenv.kernel.layout import NOMINAL, State
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance

# Of the observations with a row per job type.
OBSERVERS: dict[str, Any] = {"rows": Rows, "lookahead": Lookahead}
_SCENARIO = list(State.__annotations__).index("scenario")


class Episodes:
    """Arrays with a row per episode, which every step overwrites. `advance` gives their layout.

    No attribute is a view of another, so a copy or a pickle carries on by itself. Episodes
    are nominal until they are restarted in a scenario.

    Args:
        rows: the number of rows of the `observer`'s observation, or None for the flat one.
    """

    is_drawn = False  # whether the next episode may have another shop

    def __init__(
        self, instance: Instance, size: int, rows: int | None = None, observer: str = "rows"
    ) -> None:
        model = model_of(instance, chance=True)
        scales = np.zeros(SCALES, dtype=np.int64) if rows else scales_of(model)
        self.instance = instance
        self._names = np.array([job.name for job in instance.jobs], dtype=object)
        self.model = model
        self._extended = True if model.features else None
        self._seen = model.start.copy() if model.has_chance else None
        units = model.tick, *model.cost_fraction, model.max_cost
        self._constants = np.concatenate([scales, units, model.counts])
        self._state_at = EPISODE + len(model.counts)
        start = np.concatenate([np.zeros(EPISODE, dtype=np.int64), model.counts, model.start])

        self.memory = np.tile(start, (size, 1))
        self._prefixes = np.zeros((size, instance.job_count), dtype=np.int16)
        self.scores = np.zeros((size, 4))
        self.masks = np.zeros((size, rows or len(model.counts)), dtype=np.int8)
        self._flat = np.zeros((size, scales[0]), dtype=np.float32)
        self._rows, self.observations = None, self._flat
        if rows:
            self._rows = OBSERVERS[observer](model)
            self.observations = np.zeros((size, rows, self._rows.features), dtype=np.float32)
        self.step(np.full(size, NO_ACTION, dtype=np.int64))
        self._first = start, self.masks[0].copy(), self.observations[0].copy()

    def step(self, actions: Ints) -> None:
        """Takes checked actions. An episode that has ended stays as it is."""
        advance(
            self.model.shop,
            self._constants,
            self.memory,
            self._prefixes,
            self.scores,
            self.masks,
            self._flat,
            actions,
            self._extended,
            self._seen,
        )
        if self._rows is not None:
            running = self.memory[:, STATUS, None] == RUNNING
            remaining = self.memory[:, EPISODE : self._state_at] * running
            seen = self.model.seen(self.memory[:, self._state_at :])
            self._rows.observe(seen, remaining, self.observations)

    def restart(self, which: int | NDArray[np.bool_], scenarios: ArrayLike = NOMINAL) -> None:
        """In one scenario, or in one for each episode that is restarted."""
        self.memory[which], self.masks[which], self.observations[which] = self._first
        self.scores[which] = 0
        if self.model.has_chance:
            self.scenarios[which] = scenarios

    @property
    def scenarios(self) -> Ints:
        return self.memory[:, self._state_at + _SCENARIO]

    def scenario(self, row: int) -> int | None:
        scenario = self.memory.item(row, self._state_at + _SCENARIO)
        return None if scenario == NOMINAL else scenario

    def seen(self, row: int) -> Ints:
        """A copy of the state that holds no draw that has not played out, and no scenario."""
        return self.model.seen(self.state(row).copy())

    def state(self, row: int) -> Ints:
        return self.memory[row, self._state_at :]

    def prefix(self, row: int) -> list[int]:
        return self._prefixes[row, : self.memory.item(row, FIXED)].tolist()

    def sequences(self, which: slice | NDArray[np.bool_]) -> list[list[str]]:
        """The names of the jobs that some episodes have fixed."""
        sequences = self._names[self._prefixes[which]].tolist()
        for sequence, fixed in zip(sequences, self.memory[which, FIXED].tolist(), strict=True):
            del sequence[fixed:]
        return sequences
