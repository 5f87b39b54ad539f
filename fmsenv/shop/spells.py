"""Sets of time, held as spells: (start, end) pairs that include their start and not their end."""

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Spells = NDArray[np.int64]  # a row for each spell; in order, not empty, and not touching
Time = TypeVar("Time", bound=float)


def merged(spells: list[tuple[Time, Time]]) -> list[tuple[Time, Time]]:
    """The same time as spells that are in order, not empty, and do not touch."""
    joined: list[tuple[Time, Time]] = []
    for start, end in sorted(spell for spell in spells if spell[0] < spell[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        else:
            joined.append((start, end))
    return joined


def union(*parts: ArrayLike) -> Spells:
    """The time that is in any of the parts, each of which is pairs of integers in any order."""
    pairs = np.concatenate([np.asarray(x, dtype=np.int64).reshape(-1, 2) for x in parts or [()]])
    starts, ends = np.sort(pairs[pairs[:, 0] < pairs[:, 1]].T, kind="stable")
    apart = starts[1:] > ends[:-1]
    return np.stack([np.r_[starts[:1], starts[1:][apart]], np.r_[ends[:-1][apart], ends[-1:]]], 1)


def without(spells: Spells, removed: Spells) -> Spells:
    """The time of `spells` that is not in `removed`."""
    if not (len(spells) and len(removed)):
        return spells
    return _complement(union(_complement(spells), removed))


def _complement(spells: Spells) -> Spells:
    ever = np.iinfo(np.int64)
    gaps = np.r_[ever.min, spells.ravel(), ever.max].reshape(-1, 2)
    return gaps[gaps[:, 0] < gaps[:, 1]]


def time_before(spells: Spells, moments: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each moment, how much time of the spells lies before it."""
    if not len(spells):
        return np.zeros_like(moments)
    starts, ends = spells.T
    last = np.maximum(starts.searchsorted(moments, side="right") - 1, 0)
    unspent = ends[last] - np.clip(moments, starts[last], ends[last])
    return np.cumsum(ends - starts)[last] - unspent
