"""What is left to decide after a prefix."""

import math
from typing import NamedTuple

import numpy as np

from fmsenv.compiler.records import Ints
from fmsenv.kernel.model import Model
from fmsenv.kernel.play import play_prefix


class Problem(NamedTuple):
    """A decision point and the jobs that remain. A *kind* is an index into `types`."""

    model: Model
    state: Ints
    types: Ints  # those with jobs left
    counts: Ints  # per kind
    deadlocked: bool = False

    @classmethod
    def after(cls, model: Model, prefix: Ints) -> "Problem":
        state = model.start.copy()
        deadlocked = play_prefix(model.shop, state, prefix) < len(prefix)
        remaining = model.counts - np.bincount(prefix, minlength=len(model.counts))
        types = np.flatnonzero(remaining)
        return cls(model, state, types, remaining[types], deadlocked)

    @property
    def jobs(self) -> int:
        return int(self.counts.sum())

    @property
    def left(self) -> Ints:
        """The counts by type."""
        left = np.zeros_like(self.model.counts)
        left[self.types] = self.counts
        return left

    @property
    def mixes(self) -> int:
        """How many different sets of remaining counts the nodes below can have."""
        return math.prod((self.counts + 1).tolist())

    def pooled(self) -> "Problem":
        """The same problem with one kind for all the types that share a route."""
        _, first, kinds = np.unique(
            self.model.first_steps[self.types], return_index=True, return_inverse=True
        )
        counts = np.bincount(kinds, self.counts, len(first)).astype(np.int64)
        return self._replace(types=self.types[first], counts=counts)

    def unpooled(self, jobs: Ints) -> Ints:
        """A completion of the pooled problem, with each route's jobs shared out to its types."""
        route_of, own = self.model.first_steps, np.repeat(self.types, self.counts)
        shared_out = np.empty_like(own)
        shared_out[np.argsort(route_of[jobs], kind="stable")] = own[
            np.argsort(route_of[own], kind="stable")
        ]
        return shared_out
