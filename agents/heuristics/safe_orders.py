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


def offer_safe_order(run: Run, plays: int) -> None:
    """Until there is a sequence or that many jobs are played, tries orders of whole lots.

    It takes routes that cross to lock a shop, and such an order has few types inside at once. Where
    a type locks the shop by itself it needs others between its jobs, so mixed orders are tried too.
    """
    problem = run.problem
    jobs = np.repeat(problem.types, problem.counts)
    for attempt in range(max(2, plays // len(jobs))):
        if run.jobs is not None:
            return
        ranks = np.repeat(run.rng.permutation(len(problem.types)), problem.counts)
        blur = run.rng.random(len(jobs)) * (attempt % 2 * (1 + attempt // 2 % 4) ** 2)
        offer_nearest_safe(run, jobs[np.argsort(ranks + blur, kind="stable")])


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
