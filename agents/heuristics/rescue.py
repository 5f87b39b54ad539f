"""What a heuristic does when its sequence deadlocks."""

import numpy as np

from agents.run import Run
from agents.search.shop_space import ShopSpace
from agents.search.widening import Widening
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Slices
from fmsenv.kernel.step import drain, enter

_WIDEST = 4096


def offer_or_rescue(run: Run, jobs: Ints) -> None:
    """Offers the jobs in that order. On deadlock it offers the nearest safe order that it finds,
    and failing that the first that a widening beam finds."""
    run.nodes += 1
    if run.offer(jobs) < NEVER:
        return
    jobs, states = jobs.copy(), np.stack([run.problem.state] * 3)
    tried = np.full(len(run.model.counts), -1, dtype=np.int64)
    slices = Slices(run.check).over(0, len(jobs))
    if all(_hold_back(run.model.shop, states, jobs, tried, *some) for some in slices):
        run.offer(jobs)
        return
    beam = Widening(run, ShopSpace(run, run.problem.pooled()), widest=_WIDEST)
    while run.jobs is None and beam.step():
        pass


@kernel
def _hold_back(
    shop_memory: Ints, states: Ints, jobs: Ints, tried: Ints, first: int, end: int
) -> bool:
    """Brings to each position the earliest job after which the shop could still be emptied."""
    shop, current = as_shop(shop_memory), as_state(states[0])
    trial, emptied = as_state(states[1]), as_state(states[2])
    for position in range(first, end):
        for later in range(position, len(jobs)):
            job = jobs[later]
            if tried[job] == position:
                continue
            tried[job] = position
            copy_state(current, trial)
            if enter(shop, trial, job):
                copy_state(trial, emptied)
                if drain(shop, emptied) < NEVER:
                    break
        else:
            return False
        for moved in range(later, position, -1):
            jobs[moved] = jobs[moved - 1]
        jobs[position] = job
        copy_state(trial, current)
    return True
