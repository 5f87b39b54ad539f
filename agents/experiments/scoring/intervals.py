"""Confidence intervals by Student's t. SciPy would be a large install for this one figure."""

import math
from collections.abc import Sequence
from statistics import stdev

CONFIDENCE = 0.95


def margin(samples: Sequence[float]) -> float | None:
    """Half the width of the interval around the samples' mean. None without two finite samples."""
    if len(samples) < 2 or not all(map(math.isfinite, samples)):
        return None
    return _critical_value(len(samples) - 1) * stdev(samples) / math.sqrt(len(samples))


def _critical_value(degrees: int) -> float:
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        low, high = (angle, high) if _within(angle, degrees) < CONFIDENCE else (low, angle)
    return math.sqrt(degrees) * math.tan(low)


def _within(angle: float, degrees: int) -> float:
    """P(|T| < √degrees · tan(angle)), which is a finite series in the angle's cosine."""
    odd, cosine = degrees % 2, math.cos(angle)
    total, term = 0.0, cosine**odd
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if odd else total
