"""Simulated annealing on the best sequence, for shops where a pass sees too little ahead."""

import math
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
# In typical steps: the first and last temperature, and how far a trial may fall behind on its way.
_HOT, _COLD, _MARGIN = 0.08, 0.015, 0.5
_MOST_STATES = 256


class Chain(NamedTuple):
    jobs: Ints  # a row each for CURRENT, TRIAL and BEST
    makespans: Ints  # likewise
    states: Ints  # for CURRENT and TRIAL: the shop before every `stride` jobs, and after the last
    stride: int
    step: float  # a typical step's time
    work: int  # jobs to play in all


def anneal(run: Run, jobs: Ints, work: int, step: float, seed: int, memory: int) -> None:
    """Cools once from the given completion, playing about `work` jobs, and offers what it finds."""
    start, rng = run.problem.state, np.random.default_rng(seed)
    blocks = max(1, min(len(jobs), _MOST_STATES, memory // (2 * start.nbytes) - 1))
    stride = -(-len(jobs) // blocks)
    states = np.empty((2, -(-len(jobs) // stride) + 1, len(start)), dtype=np.int64)
    states[CURRENT, 0] = start
    chain = Chain(np.stack([jobs] * 3), np.full(3, NEVER), states, stride, step, work)
    played = 0
    for size in Slices(run.check):
        # A slice is counted in moves, and any move may have to play the whole sequence.
        draws = rng.random((min(size, 1 + 200_000 // len(jobs)), 4))
        played = _make_moves(run.model.shop, chain, draws, played)
        if chain.makespans[BEST] < run.best:
            run.offer(chain.jobs[BEST])
        if played >= work:
            return


@inline
def _move(jobs: Ints, low: int, high: int, how: float) -> None:
    """Swaps two jobs, or moves one of them to the other's position."""
    if how < 0.5:
        jobs[low], jobs[high] = jobs[high], jobs[low]
        return
    for offset in range(high - low):
        at = low + offset if how < 0.75 else high - 1 - offset
        jobs[at], jobs[at + 1] = jobs[at + 1], jobs[at]


@inline
def _play_trial(shop: Shop, chain: Chain, low: int, high: int) -> tuple[int, int]:
    """Plays TRIAL, which differs from CURRENT in low..high only, unless it falls far behind.

    Returns its makespan or NEVER, and the number of jobs played.
    """
    states, stride, played = chain.states, chain.stride, 0
    before = as_state(states[CURRENT, low // stride])
    for block in range(low // stride + 1, states.shape[1]):
        state = as_state(states[TRIAL, block])
        copy_state(before, state)
        played += stride
        if not enter_all(shop, state, chain.jobs[TRIAL][(block - 1) * stride : block * stride]):
            return NEVER, played
        behind = state.now - as_state(states[CURRENT, block]).now
        if high < min(block * stride, chain.jobs.shape[1]) and behind > _MARGIN * chain.step:
            return NEVER, played
        before = state
    copy_state(before, as_state(states[TRIAL, 0]))
    return drain(shop, as_state(states[TRIAL, 0])), played


@inline
def _copy_jobs(chain: Chain, source: int, target: int, low: int, high: int) -> None:
    for position in range(low, min(high + 1, chain.jobs.shape[1])):
        chain.jobs[target, position] = chain.jobs[source, position]


@kernel
def _make_moves(shop_memory: Ints, chain: Chain, draws: NDArray[np.float64], played: int) -> int:
    shop, makespans, size = as_shop(shop_memory), chain.makespans, chain.jobs.shape[1]
    for draw in draws:
        if played >= chain.work:
            break
        low, high = 0, size  # the first trial is the sequence as it came
        if makespans[CURRENT] < NEVER and size > 1:
            low = int(draw[0] * (size - 1))
            high = min(low + int((size - low) ** draw[1]), size - 1)  # near moves are likelier
            _move(chain.jobs[TRIAL], low, high, draw[2])
        makespan, cost = _play_trial(shop, chain, low, high)
        played += cost
        temperature = chain.step * _HOT * (_COLD / _HOT) ** (played / chain.work)
        if makespan - makespans[CURRENT] > -temperature * math.log1p(-draw[3]):
            _copy_jobs(chain, CURRENT, TRIAL, low, high)
            continue
        _copy_jobs(chain, TRIAL, CURRENT, low, high)
        makespans[CURRENT] = makespan
        for block in range(low // chain.stride + 1, chain.states.shape[1]):
            copy_state(as_state(chain.states[TRIAL, block]), as_state(chain.states[CURRENT, block]))
        if makespan < makespans[BEST]:
            makespans[BEST] = makespan
            _copy_jobs(chain, CURRENT, BEST, 0, size)
    return played
