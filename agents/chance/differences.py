"""How much more one way to play costs than another, on the same scenarios."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from agents.experiments.scoring.intervals import margin

Costs = Sequence[float] | np.ndarray  # by scenario; inf for a deadlock


class Difference(NamedTuple):
    """A share of −0.02 is 2% less. `margin` is half the width of its 95% interval."""

    share: float | None
    margin: float | None


def paired(pairs: Iterable[tuple[Costs, Costs]]) -> Difference:
    """The mean relative difference over pairs of (costs, baseline's costs), both by scenario.

    A scenario in which either deadlocks is left out of that pair. The pairs share their scenarios
    and so their draws, so they are summed within a scenario before the interval is taken.
    """
    parts = []
    for costs, baseline in (np.array(pair, dtype=float) for pair in pairs):
        both = np.isfinite(costs) & np.isfinite(baseline)
        if total := baseline[both].sum():
            parts.append(np.subtract(costs, baseline, np.zeros(len(both)), where=both) / total)
    if not parts:
        return Difference(None, None)
    by_scenario = np.mean(parts, axis=0) * len(parts[0])
    return Difference(float(by_scenario.mean()), margin(by_scenario.tolist()))
