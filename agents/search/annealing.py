"""Simulated annealing on the best sequence, for shops where the passes see too little ahead."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.run import Run
from fmsenv.kernel.jit import inline, kernel
from fmsenv.kernel.layout import NEVER, Shop, as_shop, as_state, copy_state
from fmsenv.kernel.play import enter_all
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Slices
from fmsenv.kernel.step import drain

CURRENT, TRIAL, BEST = range(3)
P = dict(hot=0.3, cold=0.02, margin=1.0, swap=0.5, far=1.0, late=1.0)


class Chain(NamedTuple):
    jobs: Ints  # a row each for CURRENT, TRIAL and BEST
    makespans: Ints  # likewise
    states: Ints  # for CURRENT and TRIAL: the shop before every `stride` jobs, and after the last
    stride: int


def anneal(
    run: Run, start: Ints, moves: int, step: float, seed: int, memory: int
) -> tuple[Ints, int]:
    problem, rng = run.problem, np.random.default_rng(seed)
    kept = max(1, min(problem.jobs, 256, memory // (2 * problem.state.nbytes) - 1))
    stride = -(-problem.jobs // kept)
    states = np.empty((2, -(-problem.jobs // stride) + 1, len(problem.state)), dtype=np.int64)
    states[:, 0] = problem.state
    chain = Chain(np.stack([start] * 3), np.full(3, NEVER, dtype=np.int64), states, stride)
    for first, end in Slices(run.check).over(0, moves):
        draws = rng.random((end - first, 4))
        cooled = np.arange(first, end) / moves
        draws[:, 3] = -np.log1p(-draws[:, 3]) * step * P["hot"] * (P["cold"] / P["hot"]) ** cooled
        draws[:, 0] **= P["late"]
        draws[:, 1] **= P["far"]
        draws[:, 2] = np.where(draws[:, 2] < P["swap"], 0, 1) + (rng.random(end - first) < 0.5) * 2
        _anneal(run.model.shop, chain, draws, int(P["margin"] * step))
    return chain.jobs[BEST], chain.makespans[BEST]


@inline
def _play_trial(shop: Shop, chain: Chain, low: int, high: int, margin: int) -> int:
    """The makespan of TRIAL, which differs from CURRENT in low..high; NEVER if it falls behind."""
    states, jobs, stride = chain.states, chain.jobs[TRIAL], chain.stride
    before = as_state(states[CURRENT, low // stride])
    for block in range(low // stride + 1, states.shape[1]):
        state = as_state(states[TRIAL, block])
        copy_state(before, state)
        if not enter_all(shop, state, jobs[(block - 1) * stride : block * stride]):
            return NEVER
        if block * stride > high and state.now > as_state(states[CURRENT, block]).now + margin:
            return NEVER
        before = state
    copy_state(before, as_state(states[TRIAL, 0]))
    return drain(shop, as_state(states[TRIAL, 0]))


@kernel
def _anneal(shop_memory: Ints, chain: Chain, draws: NDArray[np.float64], margin: int) -> None:
    shop, jobs, makespans = as_shop(shop_memory), chain.jobs, chain.makespans
    trial, size = jobs[TRIAL], jobs.shape[1]
    for draw in draws:
        low = int(draw[0] * (size - 1))
        high = low + max(1, int((size - low) ** draw[1]))
        if makespans[CURRENT] == NEVER:
            low, high = 0, size
        elif int(draw[2]) & 1 == 0:
            if trial[low] == trial[high]:
                continue
            trial[low], trial[high] = trial[high], trial[low]
        elif draw[2] == 1:
            for position in range(low, high):
                trial[position], trial[position + 1] = trial[position + 1], trial[position]
        else:
            for position in range(high - 1, low - 1, -1):
                trial[position], trial[position + 1] = trial[position + 1], trial[position]
        makespan = _play_trial(shop, chain, low, high, margin)
        accepted = makespan < NEVER and makespan <= makespans[CURRENT] + draw[3]
        for position in range(low, min(high + 1, size)):
            jobs[CURRENT, position] = trial[position] = jobs[
                TRIAL if accepted else CURRENT, position
            ]
        if accepted:
            makespans[CURRENT] = makespan
            for block in range(low // chain.stride + 1, chain.states.shape[1]):
                copy_state(
                    as_state(chain.states[TRIAL, block]), as_state(chain.states[CURRENT, block])
                )
            if makespan < makespans[BEST]:
                makespans[BEST] = makespan
                for position in range(size):
                    jobs[BEST, position] = trial[position]
