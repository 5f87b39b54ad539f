"""One step of lookahead."""

import numpy as np

from agents.agent import Agent
from agents.exact.layers.guide import DATED_GUIDES, Guide, lateness_to_come, time_to_go
from agents.heuristics.rescue import offer_or_rescue
from agents.run import Run
from bounds.jobs_inside import count_jobs_inside
from bounds.workload import Workload, add_jobs
from bounds.workload_tables import build_workload
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.step import drain, enter
from fmsenv.shop.sequences import in_turn


class Greedy(Agent):
    """Takes the type that wastes least: after which the shop, with no more jobs, would cost
    least, not counting the job's own loaded travel and handling. Ties go to the first listed.

    With due dates the jobs that still remain count too, with an estimate of their lateness.
    """

    def search(self, run: Run) -> None:
        problem = run.problem
        jobs = problem.types[in_turn(problem.counts)]
        states = np.stack([problem.state] * 2)
        work = build_workload(problem)
        guide = DATED_GUIDES[0]
        with run.until_stopped():
            for first, end in Slices(run.check).over(0, len(jobs)):
                if not _choose(run.model.shop, states, problem.types, work, guide, jobs[first:end]):
                    break
        left = work.kinds["remaining"].copy()
        jobs[len(jobs) - left.sum() :] = problem.types[in_turn(left)]  # if it was cut short
        offer_or_rescue(run, jobs)


@kernel
def _choose(
    shop_memory: Ints, states: Ints, types: Ints, work: Workload, guide: Guide, jobs: Ints
) -> bool:
    """Fills `jobs`. False if every type would leave the shop in a deadlock."""
    shop, current, trial = as_shop(shop_memory), as_state(states[0]), as_state(states[1])
    for position in range(len(jobs)):
        best, least = -1, NEVER
        for kind in range(len(types)):
            copy_state(current, trial)
            if work.kinds[kind].remaining and enter(shop, trial, types[kind]):
                charge = -(work.kinds[kind].carrying // shop.vehicles) * shop.cost_scale
                if work.sums[0].weight:
                    add_jobs(work, kind, -1)
                    count_jobs_inside(shop, trial, work)
                    to_go = time_to_go(shop, trial, work, guide)
                    charge += int(min(lateness_to_come(trial, work, to_go), NEVER / 4))
                    add_jobs(work, kind, 1)
                emptied = drain(shop, trial)
                if emptied < NEVER and emptied + charge < least:
                    best, least = kind, emptied + charge
        if best < 0:
            return False
        enter(shop, current, types[best])
        jobs[position] = types[best]
        add_jobs(work, best, -1)
    return True
