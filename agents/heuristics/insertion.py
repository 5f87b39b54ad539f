"""Puts a job into its best position in a partial sequence."""

import numpy as np

from agents.run import Run
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.play import complete
from fmsenv.kernel.step import enter


class Inserter:
    def __init__(self, run: Run) -> None:
        self.run, self.states = run, np.stack([run.problem.state] * 2)
        self.slices = Slices(run.check, first=4096)  # in jobs played

    def insert(self, jobs: Ints, job: int) -> tuple[Ints, int]:
        """The jobs with one more at the earliest best position, and their cost if run alone."""
        costs = np.full(len(jobs) + 1, NEVER, dtype=np.int64)
        self.states[0], first = self.run.problem.state, 0
        for played in self.slices:
            end = min(len(costs), first + 1 + played // len(costs))
            alive = _try_positions(self.run.model.shop, self.states, jobs, job, first, costs[:end])
            self.run.nodes += end - first
            first = end
            if not alive:
                break
        best = int(costs.argmin())
        return np.concatenate([jobs[:best], [job], jobs[best:]]), int(costs[best])


@kernel
def _try_positions(
    shop_memory: Ints, states: Ints, jobs: Ints, job: int, first: int, costs: Ints
) -> bool:
    """`states[0]` is the shop before position `first`. Returns whether positions remain to try."""
    shop, before, trial = as_shop(shop_memory), as_state(states[0]), as_state(states[1])
    for position in range(first, len(costs)):
        copy_state(before, trial)
        if enter(shop, trial, job):
            costs[position] = complete(shop, trial, jobs[position:])
        if position == len(jobs) or not enter(shop, before, jobs[position]):
            return False
    return True
