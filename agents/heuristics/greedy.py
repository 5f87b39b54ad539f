"""One step of lookahead."""

import numpy as np

from agents.agent import Agent
from agents.heuristics.rescue import offer_or_rescue
from agents.run import Run
from bounds.workload_of import workload_of
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.play import complete
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Slices
from fmsenv.kernel.step import enter
from fmsenv.sequences import in_turn


class Greedy(Agent):
    """Takes the type that wastes least: after which the shop, with no more jobs, would be empty
    soonest, not counting the job's own loaded travel and handling. Ties go to the first listed."""

    def search(self, run: Run) -> None:
        problem = run.problem
        jobs = problem.types[in_turn(problem.counts)]
        states, left = np.stack([problem.state] * 2), problem.counts.copy()
        own = workload_of(problem).kinds["carrying"] // run.model.vehicles
        with run.until_stopped():
            for first, end in Slices(run.check).over(0, len(jobs)):
                if not _choose(run.model.shop, states, problem.types, own, left, jobs[first:end]):
                    break
        jobs[len(jobs) - left.sum() :] = problem.types[in_turn(left)]  # if it was cut short
        offer_or_rescue(run, jobs)


@kernel
def _choose(
    shop_memory: Ints, states: Ints, types: Ints, own: Ints, left: Ints, jobs: Ints
) -> bool:
    """Fills `jobs`. False if every type would leave the shop in a deadlock."""
    shop, current, trial = as_shop(shop_memory), as_state(states[0]), as_state(states[1])
    for position in range(len(jobs)):
        best, least = -1, NEVER
        for kind in range(len(types)):
            if left[kind]:
                copy_state(current, trial)
                emptied = complete(shop, trial, types[kind : kind + 1])
                if emptied < NEVER and emptied - own[kind] < least:
                    best, least = kind, emptied - own[kind]
        if best < 0:
            return False
        enter(shop, current, types[best])
        jobs[position] = types[best]
        left[best] -= 1
    return True
