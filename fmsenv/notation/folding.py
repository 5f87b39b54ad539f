"""Finds the patterns that a sequence repeats."""

import heapq
from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LONGEST_PATTERN = 1000


class Repeat(NamedTuple):
    times: int
    pattern: list["str | Repeat"]


Folded = list[str | Repeat]


class _Run(NamedTuple):
    """A stretch in which each job equals the one a period earlier."""

    start: int
    end: int
    period: int

    @property
    def times(self) -> int:
        return (self.end - self.start) // self.period

    @property
    def saving(self) -> int:
        """In names. A count is as much to read as a name, and so is each bracket."""
        return (self.times - 1) * self.period - (1 if self.period == 1 else 3)


def fold(sequence: Sequence[str]) -> Folded:
    """The same jobs with repeats in place of their runs. A pattern is folded in its turn."""
    folded: Folded = []
    done = 0
    for run in _choose(_runs(sequence)):
        folded += sequence[done : run.start]
        folded.append(Repeat(run.times, fold(sequence[run.start : run.start + run.period])))
        done = run.end
    return [*folded, *sequence[done:]]


def length_of(folded: Folded) -> int:
    """The number of jobs."""
    return sum(1 if isinstance(i, str) else i.times * length_of(i.pattern) for i in folded)


def _runs(sequence: Sequence[str]) -> list[_Run]:
    """Each run that is worth folding, under its shortest period."""
    if len(sequence) < 3:
        return []
    codes = {name: code for code, name in enumerate(set(sequence))}
    jobs = np.array([codes[name] for name in sequence], dtype=np.int32)
    periods: dict[tuple[int, int], int] = {}
    for period in range(1, min(len(jobs) // 2, LONGEST_PATTERN) + 1):
        for start, end in _stretches(jobs[period:] == jobs[:-period], period):
            periods.setdefault((start, end + period), period)
    runs = (_Run(start, end, period) for (start, end), period in periods.items())
    return [run for run in runs if run.saving > 0]


def _stretches(same: NDArray[np.bool_], length: int) -> Iterator[tuple[int, int]]:
    """Start and end of each stretch of at least `length` that is all true."""
    covered = 1
    while covered < length:  # by doubling, until `same` tells of the `length` from each place on
        shift = min(covered, length - covered)
        same, covered = same[shift:] & same[:-shift], covered + shift
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    return zip(edges[::2].tolist(), (edges[1::2] + length - 1).tolist(), strict=True)


def _choose(runs: list[_Run]) -> list[_Run]:
    """Whole turns that do not overlap, in order. The run that saves most has the first pick."""
    waiting = [(-run.saving, run) for run in runs]
    heapq.heapify(waiting)
    chosen: list[_Run] = []
    while waiting:
        run = heapq.heappop(waiting)[1]
        after = bisect_right(chosen, run.start, key=lambda taken: taken.end)
        if after == len(chosen) or chosen[after].start >= run.end:
            insort(chosen, run._replace(end=run.start + run.times * run.period))
            continue
        for rest in (run._replace(end=chosen[after].start), run._replace(start=chosen[after].end)):
            if rest.saving > 0:
                heapq.heappush(waiting, (-rest.saving, rest))
    return chosen
