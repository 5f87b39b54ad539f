"""What an instance says of chance, and the scenarios that fix it."""

import math
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields

LAST_SCENARIO = 2**63 - 1
# The least uniform draw is 2⁻⁵⁴, so no exponential draw is above this many means.
MOST_MEANS = 54 * math.log(2)
MOST_DEVIATIONS = math.sqrt(2 * MOST_MEANS)


class Variability(NamedTuple):
    """Coefficients of variation."""

    processing: float = 0
    travel: float = 0


class Breakdown(NamedTuple):
    """With no station, it holds for every machine that has no entry of its own."""

    station: int | None
    mtbf: float  # of processing
    mttr: float


def breakdown_at(breakdowns: tuple[Breakdown, ...], station: int) -> Breakdown | None:
    """The entry that holds for a machine."""
    by_station = {entry.station: entry for entry in breakdowns}
    return by_station.get(station) or by_station.get(None)


def log_variance(cv: float) -> float:
    return math.log(1 + cv * cv)


def largest_factor(cv: float) -> float:
    """No scenario stretches a time by more."""
    variance = log_variance(cv)
    return math.exp(math.sqrt(variance) * MOST_DEVIATIONS - variance / 2)


def as_scenario(value: Any, place: str = "scenario") -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not 0 <= int(value) <= LAST_SCENARIO
    ):
        raise InstanceError(
            f"{place}: expected a whole number from 0 to 2**63 - 1, got {quote(value)}."
        )
    return int(value)


def as_scenarios(value: Any, place: str = "scenarios") -> NDArray[np.int64]:
    if not (fields.is_list(value) or isinstance(value, range)):
        raise InstanceError(
            f"{place}: expected a list of scenarios, such as range(100), got {quote(value)}."
        )
    if (
        isinstance(value, np.ndarray)
        and value.dtype.kind == "i"
        and value.ndim == 1
        and value.min(initial=0) >= 0
    ):
        return value.astype(np.int64)
    return np.array([as_scenario(k, f"{place}[{i}]") for i, k in enumerate(value)], dtype=np.int64)
