"""Finds the prices that make the priced bound highest at one node, by cutting planes."""

import math

import numpy as np
from numpy.typing import NDArray

from bounds.automaton.building import Automaton
from bounds.automaton.priced import NO_WALK, Scaled
from bounds.linear import INFINITY, new_programme, solved
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices

Floats = NDArray[np.float64]
_TRIALS_PER_KIND = 20
_MOST_SLOPES = 30_000  # trials × kinds: beyond it the linear programme takes too long


class Pricer:
    """Tunes prices on the walks of `jobs` jobs from one state.

    The bound is concave in the prices, and each cheapest walk gives a plane above it. The next
    trial is the highest point under all planes within a box around the best prices so far.
    """

    def __init__(self, scaled: Scaled, state: int, jobs: int, check: Check) -> None:
        self.scaled, self.state, self.jobs = scaled, state, jobs
        self.slices = Slices(check, first=4096)

    def tune(self, counts: Ints, start: Ints | None = None, enough: float = 0.02) -> Ints:
        """Prices for that mix of kinds, whose bound is within `enough` ticks of the highest."""
        scaled, wanted = self.scaled, counts * (self.jobs / counts.sum())
        best = scaled.automaton.ticks.mean(axis=0).astype(np.int64) if start is None else start
        trial, value, typical = best, -np.inf, max(scaled.scale, float(np.abs(best).mean()))
        planes, reach = Planes(best, typical), typical / 24
        for _ in range(min(_TRIALS_PER_KIND * len(counts), _MOST_SLOPES // len(counts))):
            cheapest, used = self._cheapest_walk(trial)
            if cheapest > NO_WALK // 2:
                break
            reached = cheapest + trial @ wanted
            if reached > value:
                best, value, reach = trial, reached, reach * 1.5
            else:
                reach = max(reach * 0.7, typical / 128)
            planes.add(trial, reached, wanted - used)
            point, hope = planes.highest_point(best, reach)
            if hope - value < max(enough * scaled.scale, self.jobs / 4):
                break
            trial = np.rint(point.clip(-scaled.highest_price, scaled.highest_price)).astype(
                np.int64
            )
        return best

    def _cheapest_walk(self, prices: Ints) -> tuple[int, Ints]:
        """h[jobs][state] at those prices, and the counts of its walk."""
        automaton = self.scaled.automaton
        rows = np.empty((2, len(automaton.drain)), dtype=np.int64)
        rows[0] = automaton.drain
        choices = np.empty((self.jobs, len(automaton.drain)), dtype=np.int16)
        for first, end in self.slices.over(0, choices.size):
            _fill(automaton, prices, rows, choices, first, end)
        used = np.zeros(len(prices), dtype=np.int64)
        _follow(automaton, choices, self.state, used)
        return int(rows[self.jobs % 2, self.state]), used


class Planes:
    """A linear programme in a point and its height. Both count in `unit`s from a first point."""

    def __init__(self, origin: Ints, unit: float) -> None:
        self.origin, self.unit = origin, unit
        self.level = math.nan  # the first plane's height, from which the others count
        self.programme, self.columns = new_programme(), np.arange(len(origin) + 1, dtype=np.int32)
        free = np.full(len(self.columns), INFINITY)
        self.programme.setOptionValue("presolve", "off")
        self.programme.addVars(len(free), -free, free)
        self.programme.changeColCost(len(origin), -1)

    def add(self, point: Ints, height: float, slopes: Floats) -> None:
        self.level = height if math.isnan(self.level) else self.level
        at_origin = (height - self.level + slopes @ (self.origin - point)) / self.unit
        factors = np.concatenate((-slopes, [1.0]))
        self.programme.addRow(-INFINITY, at_origin, len(factors), self.columns, factors)

    def highest_point(self, centre: Ints, reach: float) -> tuple[Floats, float]:
        """The highest point under all planes within ±reach of the centre, and its height."""
        middle, half = (centre - self.origin) / self.unit, reach / self.unit
        self.programme.changeColsBounds(len(middle), self.columns, middle - half, middle + half)
        if not solved(self.programme):
            return centre.astype(np.float64), -np.inf
        found = np.array(self.programme.getSolution().col_value) * self.unit
        return self.origin + found[:-1], self.level + found[-1]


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
