"""Quick ways to a sequence that does not deadlock. Their failure proves nothing."""

import numpy as np

from agents.run import Run
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.play import play_prefix
from fmsenv.kernel.step import drain, enter

_PATIENCE = 10_000  # plays
_SWAPS = 32  # in one call
_WIDEST = 24  # jobs before a deadlock that a swap may take


def offer_nearest_safe(run: Run, jobs: Ints) -> bool:
    """Holds back each job that would lock the shop. Returns whether that gave a sequence."""
    jobs, states = jobs.copy(), np.stack([run.problem.state] * 3)
    tried = np.full(len(run.model.counts), -1, dtype=np.int64)
    slices = Slices(run.check).over(0, len(jobs))
    safe = all(_hold_back(run.model.shop, states, jobs, tried, *some) for some in slices)
    return safe and run.offer(jobs) < NEVER


def offer_safe_order(run: Run, plays: int) -> None:
    """Until there is a sequence or that many jobs are played, mends orders of whole lots.

    It takes routes that cross to lock a shop, and such an order has few types inside at once. Every
    other attempt blurs the lots, since a type that locks the shop by itself needs others between.
    """
    problem, attempt = run.problem, 0
    jobs = np.repeat(problem.types, problem.counts)
    while run.jobs is None and plays > 0:
        ranks = np.repeat(run.rng.permutation(len(problem.types)), problem.counts)
        blur = run.rng.random(len(jobs)) * (attempt % 2 * (1 + attempt // 2 % 4) ** 2)
        order, attempt = jobs[np.argsort(ranks + blur, kind="stable")], attempt + 1
        plays -= len(jobs) + _mend(run, order, min(plays, _PATIENCE))


def _mend(run: Run, jobs: Ints, patience: int) -> int:
    """Swaps jobs around the first deadlock while that does not bring it forward, and offers the
    order if none is left. Gives up after that many plays without a gain. Returns the plays."""
    states, reach = np.stack([run.problem.state] * 2), min(2 * run.model.max_jobs, _WIDEST)
    anchor = played = gained = 0  # `states[0]` is the shop before the anchor
    safe = record = _safe_jobs(run.model.shop, states, jobs)
    while safe <= len(jobs) and played - gained < patience:
        run.check()
        moved = max(anchor, safe - reach)
        play_prefix(run.model.shop, states[0], jobs[anchor:moved])
        anchor, end = moved, min(len(jobs), safe + reach // 2 + 1)
        swaps = run.rng.integers(end - anchor, size=(_SWAPS, 2))
        played += _SWAPS * (safe - anchor + 1)
        safe = anchor + _swap(run.model.shop, states, jobs[anchor:], swaps, safe - anchor)
        if safe > record:
            record, gained = safe, played
    if safe > len(jobs):
        run.offer(jobs)
    return played


@kernel
def _safe_jobs(shop_memory: Ints, states: Ints, jobs: Ints) -> int:
    """How many enter before the shop locks; one more than all if it can then be emptied."""
    shop, state = as_shop(shop_memory), as_state(states[1])
    copy_state(as_state(states[0]), state)
    for position in range(len(jobs)):
        if not enter(shop, state, jobs[position]):
            return position
    return len(jobs) + (drain(shop, state) < NEVER)


@kernel
def _swap(shop_memory: Ints, states: Ints, jobs: Ints, swaps: Ints, safe: int) -> int:
    """Keeps each swap that leaves as many jobs safe, until one gains. Returns how many are."""
    for swap in swaps:
        one, other = swap[0], swap[1]
        if jobs[one] != jobs[other] and min(one, other) <= safe:
            jobs[one], jobs[other] = jobs[other], jobs[one]
            reached = _safe_jobs(shop_memory, states, jobs)
            if reached > safe:
                return reached
            if reached < safe:
                jobs[one], jobs[other] = jobs[other], jobs[one]
    return safe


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
