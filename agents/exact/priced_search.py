"""Widening passes over the automaton, with more price vectors as they grow."""

import numpy as np

from agents.exact import budgets
from agents.exact.layers.priced_space import PricedSpace
from agents.exact.layers.widening import Widening
from agents.run import Run
from bounds.automaton.priced import PricedTable, Start
from bounds.automaton.prices import Pricer
from fmsenv.compiler.records import Ints

_MOST_VECTORS = 64
_NEW_VECTORS = 8  # after one pass
_FIRST_WIDTH = 64
_LONGEST_WALK = 128  # jobs; on a longer one the best prices are much the same
_TRIALS_PER_KIND = 3  # what tuning usually takes


class PricedSearch:
    """One price vector is tuned at the root. It is blind to a node whose remaining mix has drifted
    from the root's, so more are tuned at nodes that the passes meet, and the highest bound counts.

    Attributes:
        vectors: the root's first. The list is the caller's, and may hold an earlier search's.
    """

    def __init__(self, run: Run, start: Start, vectors: list[Ints]) -> None:
        problem, scaled = start.problem, start.scaled
        self.run, self.start, self.problem, self.scaled = run, start, problem, scaled
        automaton = scaled.automaton
        self.table_memory = (run.memory - 2 * automaton.nbytes) // 3
        self.most_vectors = min(
            _MOST_VECTORS, self.table_memory // PricedTable.least_bytes(automaton, problem.jobs)
        )
        self.longest_walk = min(_LONGEST_WALK, self.table_memory // (2 * len(automaton.drain)))
        self.vectors, self.work = vectors, 0
        del vectors[_NEW_VECTORS:]
        self.passes: Widening | None = None

    @staticmethod
    def fits(start: Start, memory: int) -> bool:
        automaton = start.scaled.automaton
        needed = PricedTable.least_bytes(automaton, start.problem.jobs)
        return 2 * automaton.nbytes + 3 * needed <= memory

    @property
    def next_work(self) -> int:
        layers = self.problem.jobs * budgets.WORK_PER_LAYER
        if self.passes is None:
            table = self.problem.jobs * self.scaled.automaton.ticks.size
            return self._work_of_tuning(self.problem.jobs) + table + layers
        return layers + self.passes.growth * self.passes.created * budgets.WORK_PER_CHILD

    def step(self) -> bool:
        """Tunes prices, with about the work that the last pass took, and makes the next pass."""
        if self.passes is None:
            self.vectors.insert(0, self._tuned(self.start.state, self.problem.counts, 0.02))
            del self.vectors[self.most_vectors :]
            self.passes = Widening(self.run, self._space(), _FIRST_WIDTH)
        elif self._add_vectors(self.passes):
            del self.passes.space  # its table must go before the next is made
            self.passes.space = self._space()
        wider = self.passes.step(2 * self.scaled.automaton.nbytes + self.table_memory)
        self.work += self.problem.jobs * budgets.WORK_PER_LAYER
        self.work += self.passes.created * budgets.WORK_PER_CHILD
        return wider

    def _space(self) -> PricedSpace:
        prices, jobs = np.array(self.vectors), self.problem.jobs
        table = PricedTable(self.scaled, prices, jobs, self.table_memory, self.run.check)
        self.work += jobs * self.scaled.automaton.ticks.size * (1 + len(prices) // 4)
        self.run.prove(self.start.bound(table))
        return PricedSpace(self.run, self.start, table)

    def _work_of_tuning(self, jobs: int) -> int:
        walk = min(jobs, self.longest_walk) * self.scaled.automaton.ticks.size
        return _TRIALS_PER_KIND * len(self.problem.types) * walk // 2

    def _tuned(self, state: int, counts: Ints, enough: float) -> Ints:
        jobs = int(counts.sum())
        pricer = Pricer(self.scaled, state, min(jobs, self.longest_walk), self.run.check)
        self.work += self._work_of_tuning(jobs)
        return pricer.tune(counts, self.vectors[0] if self.vectors else None, enough)

    def _add_vectors(self, passes: Widening) -> bool:
        assert isinstance(passes.space, PricedSpace)
        samples, each = passes.space.samples, max(self._work_of_tuning(self.problem.jobs), 10**6)
        wanted = min(_NEW_VECTORS, self.most_vectors - len(self.vectors))
        wanted = min(wanted, passes.created * budgets.WORK_PER_CHILD // each)
        for chosen in self.run.rng.permutation(len(samples))[:wanted]:
            self.vectors.append(self._tuned(*samples[int(chosen)], 0.1))
        return wanted > 0
