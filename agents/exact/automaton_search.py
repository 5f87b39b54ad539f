"""On the automaton, the layered search and the proof by cycles take turns.

They share the run's best sequence and bound. The first suits short books and the second long ones.
"""

import math
from typing import Protocol

from agents.exact import budgets
from agents.exact.priced_search import PricedSearch
from agents.run import Run
from bounds.automaton.priced import Start
from fmsenv.compiler.records import Ints


class Prover(Protocol):
    @property
    def work(self) -> int:
        """The work done so far, in the unit of `budgets`."""

    @property
    def next_work(self) -> int:
        """About what the next step will take."""

    def step(self) -> bool:
        """Does one step of the proof. Returns whether another step could help."""


def prove_on_automaton(
    run: Run, start: Start, vectors: list[Ints] | None = None, most_work: float = math.inf
) -> None:
    """Alternates the two provers. The one with less work, its next step included, goes next.

    `vectors` carries prices from one search of an automaton to the next.
    """
    layers = PricedSearch(run, start, [] if vectors is None else vectors)
    head_start = budgets.HEAD_START * (100 / start.problem.jobs) ** 3
    charged: dict[Prover, float] = {layers: 0, _Cycles(run, start): head_start}
    while charged:
        prover = min(charged, key=lambda prover: charged[prover] + prover.next_work)
        if prover.next_work > most_work:
            return
        gap, work = run.cutoff - run.lower, prover.work
        goes_on = prover.step()
        run.check()
        work, is_gaining = prover.work - work, run.cutoff - run.lower < gap
        charged[prover] += work / budgets.GAINING if is_gaining else work
        most_work -= work
        if not goes_on:
            del charged[prover]


class _Cycles:
    """The proof by cycles, imported at its first step so that a short book never loads it."""

    def __init__(self, run: Run, start: Start) -> None:
        self.run, self.start = run, start
        self.proof: Prover | None = None

    @property
    def work(self) -> int:
        return self.proof.work if self.proof else 0

    @property
    def next_work(self) -> int:
        if self.proof:
            return self.proof.next_work
        states, kinds = self.start.scaled.automaton.ticks.shape
        return budgets.FIRST_CYCLES + 10 * kinds * (budgets.WORK_PER_PROGRAMME + 8 * states * kinds)

    def step(self) -> bool:
        from agents.exact.cycles.proof import CycleProof

        self.proof = self.proof or CycleProof(self.run, self.start)
        return self.proof.step()
