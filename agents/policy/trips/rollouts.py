"""Many plays of one shop at a time, with the network choosing for all of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.policy.trips.network import TripNetwork, put_best
from fmsenv.compiler.records import Ints
from fmsenv.env.batch import COST, NO_ACTION
from fmsenv.env.observations.scales import Floats
from fmsenv.env.trips.plays import CHOICES, Plays
from fmsenv.env.trips.rows import WIDTH


class Scored(NamedTuple):
    """The choices of a batch of plays, one play's after another's."""

    rows: Floats  # until the next step
    scores: Floats
    sizes: Ints  # by play; 0 for one that has ended

    def table(self) -> Floats:
        """The scores by play and action, with -inf where there is no such action."""
        listed = np.arange(self.sizes.max(initial=1)) < self.sizes[:, None]
        table = np.full(listed.shape, -np.inf, dtype=np.float32)
        table[listed] = self.scores
        return table

    def best(self) -> Ints:
        actions = np.empty(len(self.sizes), dtype=np.int64)
        put_best(self.scores, self.sizes, actions)
        return actions


class Rollouts:
    """Steps batches of plays in place.

    Attributes:
        scored: how many rows the network has scored so far.
    """

    def __init__(self, plays: Plays, network: TripNetwork) -> None:
        self.plays, self._network, self.scored = plays, network, 0
        self._rows = np.empty((0, WIDTH), dtype=np.float32)

    def start(self, count: int) -> tuple[Ints, Scored]:
        batch = np.tile(self.plays.start(logs=False), (count, 1))
        return batch, self.step(batch, np.full(count, NO_ACTION, dtype=np.int64))

    def step(self, batch: Ints, actions: Ints, totals: NDArray[np.float64] | None = None) -> Scored:
        """`totals` gets the `scores` of `trips.advance`."""
        count = len(batch)
        if len(self._rows) < count * self.plays.padding.actions:
            self._rows = np.empty((count * self.plays.padding.actions, WIDTH), dtype=np.float32)
        totals = np.zeros((count, 4)) if totals is None else totals
        used = self.plays.advance(batch, actions, totals, np.empty((count, 0), np.int8), self._rows)
        rows, sizes = self._rows[:used], batch[:, CHOICES].copy()
        self.scored += used
        return Scored(rows, self._network(rows, sizes), sizes)

    def finish(
        self, batch: Ints, actions: Ints, check: Callable[[], None] = lambda: None
    ) -> tuple[NDArray[np.float64], Ints]:
        """Takes those actions in running plays, and then the network's best until all have ended.

        Returns each play's cost, which is inf after a deadlock, and the actions by play and step.
        """
        totals, taken = np.zeros((len(batch), 4)), [actions]
        while len((scored := self.step(batch, taken[-1], totals)).rows):
            check()
            taken.append(scored.best())
        return totals[:, COST], np.array(taken).T
