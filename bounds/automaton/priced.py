"""The priced bound: the automaton with the counts of the order book relaxed into prices.

With h[0][s] the time to empty the shop from state s, and any price λ[k] per kind,

    h[r][s] = min over k of (ticks(s, k) − λ[k] + h[r − 1][next(s, k)])

is the cheapest walk of r jobs of any kinds. A completion is one such walk, and the prices that it
is let off are exactly λ · remaining. So now + λ · remaining + h[r][s] is a lower bound, for every
rule and fleet. Prices are whole fractions of a tick, so nothing is ever rounded upward.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bounds.automaton.building import ROOT, Automaton
from bounds.automaton.minimal import minimal
from bounds.problem import Problem
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import now_of

NO_WALK = 2**60
_LARGEST_SUM = 2**56  # of any walk's priced time, so that NO_WALK stays far above and in range


class Scaled(NamedTuple):
    """An automaton whose times are in 1/scale of a tick."""

    automaton: Automaton
    scale: int
    highest_price: int

    @classmethod
    def of(cls, automaton: Automaton, jobs: int, now: int) -> "Scaled | None":
        """The automaton at the finest scale that keeps sums exact; None if there is none."""
        following, ticks, drain = automaton
        longest = 1 + max(int(np.abs(ticks).max()), int(drain[drain < NO_WALK].max(initial=0)))
        scale = min(4096, _LARGEST_SUM // (now + 16 * longest * (jobs + 1)))
        if scale == 0:
            return None
        ends = np.where(drain < NO_WALK, np.minimum(drain, longest) * scale, NO_WALK)
        return cls(Automaton(following, ticks * scale, ends), scale, 8 * longest * scale)


class Start(NamedTuple):
    """A problem as a node of its automaton. The kinds are the automaton's, and a count may be 0."""

    problem: Problem
    scaled: Scaled
    state: int
    time: int  # in 1/scale of a tick

    @classmethod
    def of(cls, problem: Problem, automaton: Automaton, check: Check) -> "Start | None":
        """The root of the problem's own automaton; None if its times are too large."""
        now = now_of(problem.state)
        scaled = Scaled.of(minimal(automaton, check), problem.jobs, now)
        return scaled and cls(problem, scaled, ROOT, now * scaled.scale)

    def after(self, jobs: Iterable[int]) -> "Start":
        """The node that those job types lead to. Its problem's `state` is not moved along."""
        automaton, first_steps = self.scaled.automaton, self.problem.model.first_steps
        kind_of = {step: kind for kind, step in enumerate(first_steps[self.problem.types].tolist())}
        counts, state, time = self.problem.counts.copy(), self.state, self.time
        for job_type in jobs:
            kind = kind_of[first_steps.item(job_type)]
            counts[kind] -= 1
            time += automaton.ticks.item(state, kind)
            state = automaton.following.item(state, kind)
        return Start(self.problem._replace(counts=counts), self.scaled, state, time)

    def ticks(self, to_go: int) -> int:
        """The makespan after that much more scaled time. Makespans are whole, so it rounds up."""
        return NEVER if to_go > NO_WALK // 2 else -(-(self.time + to_go) // self.scaled.scale)

    def bound(self, table: "PricedTable") -> int:
        """The priced bound at this node, in ticks."""
        walks = table.row(self.problem.jobs)[self.state]
        return self.ticks(int((self.problem.counts @ table.prices + walks).max()))


class PricedTable:
    """h[r][s] for several price vectors at once. The bound is the highest of theirs.

    Where all rows do not fit in memory it keeps every √n-th, and computes the rest again in blocks.
    """

    def __init__(self, scaled: Scaled, prices: Ints, jobs: int, memory: int, check: Check) -> None:
        self.automaton, self.prices = scaled.automaton, np.ascontiguousarray(prices.T)
        self.slices = Slices(check, first=256)
        shape = len(self.automaton.drain), len(prices)
        fits = (jobs + 1) * math.prod(shape) * 8 <= memory
        self.stride = jobs + 1 if fits else math.isqrt(jobs) + 1
        self.block = np.empty((self.stride, *shape), dtype=np.int64)
        self.kept = np.empty((jobs // self.stride + 1, *shape), dtype=np.int64)
        self.kept[0], self.loaded = self.automaton.drain[:, None], -1
        for number in range(len(self.kept)):
            if number:
                self._advance(self.block[-1], self.kept[number])
            self._load(number)

    @staticmethod
    def least_bytes(automaton: Automaton, jobs: int) -> int:
        """The least memory that the table needs for each price vector."""
        return (2 * math.isqrt(jobs) + 3) * len(automaton.drain) * 8

    def row(self, jobs_left: int) -> Ints:
        """h[jobs_left], by state and price vector. It is good until the next call."""
        number, offset = divmod(jobs_left, self.stride)
        if number != self.loaded:
            self._load(number)
        return self.block[offset]

    def _load(self, number: int) -> None:
        self.loaded, self.block[0] = -1, self.kept[number]
        for offset in range(1, self.stride):
            self._advance(self.block[offset - 1], self.block[offset])
        self.loaded = number

    def _advance(self, shorter: Ints, longer: Ints) -> None:
        for first, end in self.slices.over(0, len(shorter)):
            _one_more_job(self.automaton, self.prices, shorter, longer, first, end)


@kernel
def _one_more_job(
    automaton: Automaton, prices: Ints, shorter: Ints, longer: Ints, first: int, end: int
) -> None:
    for state in range(first, end):
        cheapest = longer[state]
        for lane in range(len(cheapest)):
            cheapest[lane] = NO_WALK
        for kind in range(len(prices)):
            ticks, price = automaton.ticks[state, kind], prices[kind]
            rest = shorter[automaton.following[state, kind]]
            for lane in range(len(cheapest)):
                cheapest[lane] = min(cheapest[lane], ticks - price[lane] + rest[lane])
