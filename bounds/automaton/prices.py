"""Finds the prices that make the priced bound highest at one node, by cutting planes."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bounds.automaton.building import Automaton
from bounds.automaton.priced import NO_WALK, Scaled
from bounds.automaton.simplex import highest_point
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Check, Slices

_TRIALS_PER_KIND = 20
_MOST_SLOPES = 30_000  # trials × kinds: beyond it the linear programme takes too long


class Pricer:
    """Tunes prices on the walks of `jobs` jobs from one state, for any mix of kinds.

    The bound is concave in the prices, and each cheapest walk gives a plane above it. The next
    trial is the highest point under all planes within a box around the best prices so far. The
    planes hold for every mix, so later mixes need few new ones.
    """

    def __init__(self, scaled: Scaled, state: int, jobs: int, check: Check) -> None:
        self.scaled, self.state, self.jobs = scaled, state, jobs
        self.slices = Slices(check, first=4096)
        self.trials: list[Ints] = []
        self.cheapest: list[int] = []  # h[jobs][state] at each trial's prices
        self.used: list[Ints] = []  # the counts of that walk

    def tune(self, counts: Ints, start: Ints | None = None, enough: float = 0.02) -> Iterator[int]:
        """Yields the numbers of ever better trials, until they are within `enough` ticks."""
        scaled, wanted = self.scaled, counts * (self.jobs / counts.sum())
        if not self.trials:
            means = scaled.automaton.ticks.mean(axis=0).astype(np.int64)
            self._try(means if start is None else start)
        values = np.array(self.cheapest) + np.array(self.trials) @ wanted
        best, value = int(values.argmax()), values.max()
        yield best
        typical = max(scaled.scale, float(np.abs(self.trials[0]).mean()))
        reach = typical / 16
        trials = min(_TRIALS_PER_KIND * len(counts), _MOST_SLOPES // len(counts))
        for _ in range(trials if value < NO_WALK / 2 else 0):
            used, prices = np.array(self.used), self.trials[best]
            heights = np.array(self.cheapest) + ((self.trials - prices) * used).sum(axis=1)
            move, hope = highest_point(
                heights + prices @ wanted, wanted - used, reach, self.slices.check
            )
            if hope - value < max(enough * scaled.scale, self.jobs / 4):
                return
            trial = np.clip(prices + move, -scaled.highest_price, scaled.highest_price)
            self._try(np.rint(trial).astype(np.int64))
            if (reached := self.cheapest[-1] + self.trials[-1] @ wanted) > value:
                best, value, reach = len(self.trials) - 1, reached, reach * 1.5
                yield best
            else:
                reach = max(reach * 0.7, typical / 128)

    def bound(self, trial: int, counts: Ints) -> int:
        """In 1/scale of a tick, the least time for exactly `jobs` jobs with these counts."""
        return self.cheapest[trial] + int(self.trials[trial] @ counts)

    def _try(self, prices: Ints) -> None:
        automaton = self.scaled.automaton
        rows = np.stack([automaton.drain] * 2)
        choices = np.empty((self.jobs, len(automaton.drain)), dtype=np.int16)
        for first, end in self.slices.over(0, choices.size):
            _fill(automaton, prices, rows, choices, first, end)
        used = np.zeros_like(prices)
        _follow(automaton, choices, self.state, used)
        self.trials.append(prices)
        self.cheapest.append(int(rows[self.jobs % 2, self.state]))
        self.used.append(used)


@kernel
def _fill(
    automaton: Automaton, prices: Ints, rows: Ints, choices: NDArray[np.int16], first: int, end: int
) -> None:
    """Fills the cells first..end of `choices`, each state's best kind by jobs left, row by row."""
    states = choices.shape[1]
    for jobs in range(first // states, (end - 1) // states + 1):
        shorter, longer = rows[jobs % 2], rows[1 - jobs % 2]
        for state in range(max(0, first - jobs * states), min(states, end - jobs * states)):
            cheapest, choice = NO_WALK, 0
            for kind in range(len(prices)):
                time = automaton.ticks[state, kind] - prices[kind]
                time += shorter[np.uint32(automaton.following[state, kind])]
                choice = kind if time < cheapest else choice
                cheapest = min(cheapest, time)
            longer[state], choices[jobs, state] = cheapest, choice


@kernel
def _follow(automaton: Automaton, choices: NDArray[np.int16], state: int, used: Ints) -> None:
    for jobs in range(len(choices) - 1, -1, -1):
        used[choices[jobs, state]] += 1
        state = automaton.following[state, choices[jobs, state]]
