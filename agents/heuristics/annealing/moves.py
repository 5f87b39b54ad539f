"""Small changes to a sequence. Each exchanges the two ends of a stretch, of which one may be empty.

An end is one job, or a run of one type, so that runs can move, split and join.
"""

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints

DRAWS = 6  # uniform numbers for one move
_WHOLE = 0.7  # the chance that a stretch's end does not split a run
_JOINING = 0.3  # the chance that a stretch reaches to the next run of its first type
_PART = 0.2  # the chance that a lot's move takes only its first jobs; likewise its last
_SHIFT = 0.6  # the chance that both ends of a lot move
_FAR = 0.15  # the chance that they may move anywhere


@inline
def changed_range(jobs: Ints, trial: Ints, low: int, end: int) -> tuple[int, int]:
    """The shortest part of low..end outside which the two are equal."""
    while low < end and trial[low] == jobs[low]:
        low += 1
    while low < end and trial[end - 1] == jobs[end - 1]:
        end -= 1
    return low, end


@inline
def _run_start(jobs: Ints, at: int, least: int) -> int:
    while at > least and jobs[at - 1] == jobs[at]:
        at -= 1
    return at


@inline
def _run_end(jobs: Ints, at: int, most: int) -> int:
    while at + 1 < most and jobs[at + 1] == jobs[at]:
        at += 1
    return at + 1


@inline
def propose(jobs: Ints, trial: Ints, runs: float, draw: NDArray[np.float64]) -> tuple[int, int]:
    """Changes `trial`, a copy of the jobs. Returns the range in which the two now differ.

    `runs` is the share of moves that take runs.
    """
    size = len(jobs)
    low = int(draw[0] * (size - 1))
    end = min(low + int((size - low) ** draw[1]) + 1, size)  # near moves are likelier
    first, last = 1, 1
    if draw[3] < runs:
        if draw[3] < runs * _JOINING:
            after = _run_end(jobs, low, size)
            while after < size and jobs[after] != jobs[low]:
                after += 1
            end = after + 1 if after < size else end
        low = _run_start(jobs, low, 0) if draw[4] < _WHOLE else low
        end = _run_end(jobs, end - 1, size) if draw[5] < _WHOLE else end
        first = _run_end(jobs, low, end) - low
        last = end - _run_start(jobs, end - 1, min(low + first, end - 1))
        last = min(last, end - low - first)
    if draw[2] >= 0.5 or jobs[low] == jobs[end - 1]:
        first, last = (first, 0) if draw[2] % 0.5 < 0.25 else (0, last)
    for offset in range(end - low):
        source = low + offset - last + first
        if offset < last:
            source = end - last + offset
        elif offset >= end - low - first:
            source = offset - end + 2 * low + first
        trial[low + offset] = jobs[source]
    return changed_range(jobs, trial, low, end)


@inline
def move_lot(jobs: Ints, trial: Ints, draw: NDArray[np.float64]) -> tuple[int, int]:
    """Shifts, stretches or squeezes the jobs of one type, or the first or last of them.

    They are spread evenly over their new range, and the other jobs keep their order. Changes
    `trial`, a copy of the jobs, and returns a range outside which the two are still equal.
    """
    size, at = len(jobs), int(draw[0] * len(jobs))
    lot, first, last, count = jobs[at], at, at, 0
    for position in range(
        at if draw[1] < _PART else 0, at + 1 if _PART <= draw[1] < 2 * _PART else size
    ):
        if jobs[position] == lot:
            first, last, count = min(first, position), max(last, position), count + 1
    span = last - first + 1
    reach = size if draw[2] < _FAR else min(size, span + count + 8)
    shift = int(reach ** draw[3]) * (1 if draw[4] < 0.5 else -1)
    new_first = first + shift * (draw[2] < _SHIFT or draw[5] < 0.5)
    new_last = last + shift * (draw[2] < _SHIFT or draw[5] >= 0.5)
    span = min(max(new_last - new_first + 1, count), size)
    new_first = new_last + 1 - span if new_last == last else new_first
    new_first = min(max(new_first, 0), size - span)
    low, end = min(first, new_first), max(last + 1, new_first + span)
    source, placed = low, 0
    for position in range(low, end):
        if placed < count and position == new_first + placed * (span - 1) // max(1, count - 1):
            trial[position], placed = lot, placed + 1
        else:
            while jobs[source] == lot and first <= source <= last:
                source += 1
            trial[position], source = jobs[source], source + 1
    return changed_range(jobs, trial, low, end)
