"""Which scenarios are for what, and the figures of a sample of them.

Scores use the scenarios from 0 up, which a user can play again. Whatever searches or selects uses
negative ones, which the simulator plays like any other, but no user and no episode can have.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fmsenv.compiler.records import Ints


def private(rng: np.random.Generator, count: int) -> Ints:
    """Scenarios that no score is ever taken on."""
    return rng.integers(-(2**63), -1, count)


class Spread(NamedTuple):
    """A sample's figures. Deadlocks are counted apart; with nothing else, the rest is None."""

    mean: float | None
    p90: float | None  # the least value that nine in ten do not exceed
    deadlocks: int

    @classmethod
    def of(cls, values: Sequence[float] | np.ndarray) -> "Spread":
        done = sorted(float(value) for value in values if value < math.inf)
        if not done:
            return cls(None, None, len(values))
        mean = round(math.fsum(done) / len(done), 6)
        return cls(mean, done[-(-9 * len(done) // 10) - 1], len(values) - len(done))
