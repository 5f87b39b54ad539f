"""Quick ways to a sequence that does not deadlock. Their failure proves nothing."""

import numpy as np

from agents.run import Run
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Slices
from fmsenv.kernel.step import drain, enter


def offer_nearest_safe(run: Run, jobs: Ints) -> bool:
    """Holds back each job that would lock the shop. Returns whether that gave a sequence."""
    jobs, states = jobs.copy(), np.stack([run.problem.state] * 3)
    tried = np.full(len(run.model.counts), -1, dtype=np.int64)
    slices = Slices(run.check).over(0, len(jobs))
    safe = all(_hold_back(run.model.shop, states, jobs, tried, *some) for some in slices)
    return safe and run.offer(jobs) < NEVER


def offer_type_by_type(run: Run, attempts: int) -> None:
    """Until there is a sequence, tries orders that make all of one type before the next.

    It takes routes that cross to lock a shop, and such an order has few types inside at once.
    """
    problem = run.problem
    for _ in range(attempts):
        if run.jobs is not None:
            return
        kinds = run.rng.permutation(len(problem.types))
        offer_nearest_safe(run, np.repeat(problem.types[kinds], problem.counts[kinds]))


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
