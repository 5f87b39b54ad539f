"""What to expect of a plan in a shop with chance, in words and for a picture."""

import math
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from fmsenv.errors import quote
from fmsenv.shop.instance import Instance
from fmsenv.show.text.dates import moment_text
from fmsenv.show.text.wording import (
    cost_text,
    counted,
    duration_text,
    length_text,
    listed,
    share_text,
)

_MOST_BINS = 30
_SAFE = 0.9
_FEW = 10  # scenarios


class Expectation(Protocol):
    """What is shown of that of `agents.chance`, which this package may not import."""

    @property
    def scenarios(self) -> int: ...
    @property
    def deadlocks(self) -> int: ...
    @property
    def makespans(self) -> NDArray[np.float64]: ...
    @property
    def mean_makespan(self) -> float | None: ...
    @property
    def p90_makespan(self) -> float | None: ...
    @property
    def mean_cost(self) -> float | None: ...
    @property
    def p90_cost(self) -> float | None: ...
    @property
    def on_time(self) -> Mapping[str, float]: ...
    @property
    def robust_gain(self) -> float | None: ...
    def to_dict(self) -> dict[str, Any]: ...


def estimated(value: float) -> float:
    """To four figures, and to a whole number at the most: a sample tells no more."""
    return round(value, max(0, 3 - math.floor(math.log10(value)))) if value > 0 else 0


def chance_text(share: float) -> str:
    """No sample shows that something is certain, unless it happened every time."""
    percent = round(100 * share)
    return f"{min(max(percent, 1), 99) if 0 < share < 1 else percent}%"


def describe_expectation(expected: Expectation, instance: Instance) -> list[str]:
    sample = f"{counted(expected.scenarios, 'scenario')} that no search has seen"
    mean, high = expected.mean_makespan, expected.p90_makespan
    if mean is None or high is None:
        return [f"This plan deadlocks in all of {sample}. Lower max_jobs."]
    ends = (
        f", ending {moment_text(round(estimated(high), 3), instance)}" if instance.calendar else ""
    )
    in_words = duration_text if instance.calendar else length_text
    sentences = [
        f"Estimated from {sample}, the mean makespan is {in_words(estimated(mean), instance)}, "
        f"and 9 in 10 take at most {in_words(estimated(high), instance)} (the 90th "
        f"percentile{ends})."
    ]
    if "due_dates" in instance.features:
        costs = (expected.mean_cost, expected.p90_cost)
        mean_cost, high_cost = (cost_text(estimated(cost or 0), instance) for cost in costs)
        sentences.append(f"The mean cost is {mean_cost}, and its 90th percentile {high_cost}.")
    if expected.scenarios < _FEW:
        sentences.append("So few scenarios say little. A longer --time-limit allows more.")
    if expected.deadlocks:
        sentences.append(
            f"The shop deadlocks in {expected.deadlocks:,} of those scenarios, which these "
            "figures leave out. Lower max_jobs, or enlarge the buffers."
        )
    if expected.robust_gain:
        sentences.append(
            f"--agent robust finds an order that does about {share_text(expected.robust_gain)} "
            "better on average."
        )
    return sentences


def describe_risk(expected: Expectation) -> str | None:
    """The orders that are late in over one scenario in ten, the likeliest first."""
    chances = sorted(expected.on_time.items(), key=lambda order: order[1])
    risky = [f"{chance_text(share)} for {quote(name)}" for name, share in chances if share < _SAFE]
    if not risky:
        return None
    rest = f", and under {_SAFE:.0%} for the rest" * (len(risky) > 3)
    return (
        f"Under chance, {counted(len(risky), 'order')} {'is' if len(risky) == 1 else 'are'} at "
        f"risk. The estimated chance of being on time is {listed(risky[:3])}{rest}."
    )


def spread_of(expected: Expectation) -> dict[str, Any] | None:
    """The makespans as a histogram, with each bar's share of all scenarios."""
    makespans = expected.makespans
    if not len(makespans):
        return None
    counts, edges = np.histogram(makespans, min(_MOST_BINS, math.isqrt(len(makespans)) + 1))
    return {
        "edges": [round(edge, 3) for edge in edges.tolist()],
        "shares": (counts / expected.scenarios).tolist(),
        "mean": estimated(expected.mean_makespan or 0),
        "high": estimated(expected.p90_makespan or 0),
    }
