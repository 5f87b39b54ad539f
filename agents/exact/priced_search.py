"""Widening passes over the automaton, with more price vectors as they grow."""

from collections.abc import Sequence

import numpy as np

from agents.exact.layers.priced_space import PricedSpace
from agents.exact.layers.widening import Widening
from agents.run import Run
from bounds.automaton.priced import PricedTable, Start
from bounds.automaton.prices import Pricer
from fmsenv.kernel.records import Ints

_MOST_VECTORS = 64
_NEW_VECTORS = 8  # after one pass
_LONG_BOOK = 128  # jobs; from here on the mix matters more to the prices than the state does
_LONGEST_WALK = 4096
_FIRST_WALK_WORK = 30_000_000  # transitions
_WORK_PER_CHILD = 40  # transitions of a walk that take as long as one child of a pass
_TRIALS_PER_KIND = 3  # what tuning usually takes


class PricedSearch:
    """One price vector is tuned at the root. It is blind to a node whose remaining mix has drifted
    from the root's, so more are tuned at nodes that the passes meet, and the highest bound counts.
    """

    def __init__(self, run: Run, start: Start, vectors: Sequence[Ints] = ()) -> None:
        """`vectors` are prices from an earlier search of the same automaton, its root's first."""
        problem, scaled = start.problem, start.scaled
        self.run, self.start, self.problem, self.scaled = run, start, problem, scaled
        automaton = scaled.automaton
        self.table_memory = (run.memory - 2 * automaton.nbytes) // 3
        self.most_vectors = min(
            _MOST_VECTORS, self.table_memory // PricedTable.least_bytes(automaton, problem.jobs)
        )
        self.vectors = list(vectors[:_NEW_VECTORS])
        self.longest_walk = min(
            problem.jobs, _LONGEST_WALK, self.table_memory // (2 * len(automaton.drain))
        )

    @staticmethod
    def fits(start: Start, memory: int) -> bool:
        automaton = start.scaled.automaton
        needed = PricedTable.least_bytes(automaton, start.problem.jobs)
        return 2 * automaton.nbytes + 3 * needed <= memory

    def search(self) -> None:
        """Until the proof, or the widest pass that fits in memory."""
        self._tune_root(_FIRST_WALK_WORK)
        passes = Widening(self.run, self._space(), width=64)
        reserved = 2 * self.scaled.automaton.nbytes + self.table_memory
        while passes.step(reserved):
            self.run.check()
            assert isinstance(passes.space, PricedSpace)
            known, samples = len(self.vectors), passes.space.samples
            self._add_vectors(samples, passes.created * _WORK_PER_CHILD)
            if len(self.vectors) > known:
                del passes.space  # its table must go before the next is made
                passes.space = self._space()
                if self.problem.jobs >= _LONG_BOOK and len(self.vectors) > known + 2:
                    passes.width = max(64, passes.width // 4)

    def _space(self) -> PricedSpace:
        prices, jobs = np.array(self.vectors), self.problem.jobs
        table = PricedTable(self.scaled, prices, jobs, self.table_memory, self.run.check)
        self.run.prove(self.start.bound(table))
        return PricedSpace(self.run, self.start, table)

    def _walk_for(self, work: int) -> int:
        return min(self.longest_walk, max(64, work // self.scaled.automaton.ticks.size))

    def _tune_root(self, work: int) -> None:
        """On a walk as long as that much work a trial allows."""
        problem, start = self.problem, self.vectors[0] if self.vectors else None
        self.pricer = Pricer(self.scaled, self.start.state, self._walk_for(work), self.run.check)
        for trial in self.pricer.tune(problem.counts, start):
            if self.pricer.jobs == problem.jobs:
                self.run.prove(self.start.ticks(self.pricer.bound(trial, problem.counts)))
        self.vectors = [self.pricer.trials[trial], *self.vectors][: self.most_vectors]

    def _add_vectors(self, samples: list[tuple[int, Ints]], work: int) -> None:
        """Spends on prices about the work that the last pass took."""
        trials = _TRIALS_PER_KIND * len(self.problem.types)
        room = min(_NEW_VECTORS, self.most_vectors - len(self.vectors))
        if (
            self.pricer.jobs
            < min(2 * self.pricer.jobs, self.longest_walk)
            <= self._walk_for(work // trials)
        ):
            self._tune_root(work // trials)
        elif self.problem.jobs >= _LONG_BOOK:
            self._tune_for_mixes(samples, room)
        elif self.pricer.jobs == self.problem.jobs:
            each = trials * self.problem.jobs // 2 * self.scaled.automaton.ticks.size
            self._tune_at_nodes(samples, min(room, work // max(each, 10**6)))

    def _tune_at_nodes(self, samples: list[tuple[int, Ints]], wanted: int) -> None:
        for chosen in self.run.rng.permutation(len(samples))[:wanted]:
            state, counts = samples[chosen]
            pricer = Pricer(self.scaled, state, int(counts.sum()), self.run.check)
            *_, trial = pricer.tune(counts, self.vectors[0], enough=0.1)
            self.vectors.append(pricer.trials[trial])

    def _tune_for_mixes(self, samples: list[tuple[int, Ints]], wanted: int) -> None:
        """Follows the last pass down, and adds a vector wherever those in hand fall short."""
        pricer, end = self.pricer, len(self.vectors) + wanted
        noticeable = np.abs(self.vectors[0]).mean() / 8
        for _, counts in samples:
            if len(self.vectors) == end or counts.sum() < _LONG_BOOK // 4:
                return
            share = counts.sum() / pricer.jobs
            *_, best = pricer.tune(counts, enough=noticeable / 2 / share / self.scaled.scale)
            values = share * np.array(pricer.cheapest) + np.array(pricer.trials) @ counts
            in_hand = (np.array(pricer.trials)[:, None] == self.vectors).all(axis=2).any(axis=1)
            if values[best] > values[in_hand].max() + noticeable:
                self.vectors.append(pricer.trials[best])
