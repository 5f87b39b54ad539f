"""Simulated annealing on the best sequence, for shops where a pass sees too little ahead."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.heuristics.moves import DRAWS, propose
from agents.run import Run
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, Shop, as_shop, as_state, copy_state
from fmsenv.kernel.play import enter_all
from fmsenv.kernel.step import cost_so_far, drain

CURRENT, TRIAL, BEST = range(3)
_MOST_STATES = 256


class Cooling(NamedTuple):
    hot: float  # the first and the last temperature
    cold: float
    margin: float  # how far a trial may fall behind on its way
    runs: float  # the share of moves that take runs of one type


class Chain(NamedTuple):
    jobs: Ints  # a row each for CURRENT, TRIAL and BEST
    costs: Ints  # likewise
    states: Ints  # for CURRENT and TRIAL: the shop before every `stride` jobs, and after the last
    stride: int
    cooling: Cooling
    work: int  # jobs to play in all


# In typical steps. Lateness makes high walls between good sequences, so hot chains come first. A
# lot that is moved forward can fall far behind before it gains, so their margin is wide.
_PLAIN = (Cooling(0.08, 0.015, 0.5, 0.0),)
_WITH_SETUPS = (Cooling(0.5, 0.04, 2.0, 0.5),)
_DATED = *[Cooling(20.0, 1.0, 100.0, 0.9)] * 2, Cooling(1.0, 0.08, 4.0, 0.5)


def anneal(run: Run, work: int, step: float, seed: int, memory: int) -> None:
    """Plays about `work` jobs to improve the run's best. `step` is a typical step, in ticks."""
    model, rng = run.model, np.random.default_rng(seed)
    coolings = _WITH_SETUPS if "setups" in model.features else _PLAIN
    weight = float(model.weights @ model.counts) / model.counts.sum()
    unit, chains = step * max(model.cost_scale, weight), _DATED if weight else coolings
    for hot, cold, margin, runs in chains:
        cooling = Cooling(hot * unit, cold * unit, margin * unit, runs)
        _cool(run, work // len(chains), cooling, rng, memory)


def _cool(run: Run, work: int, cooling: Cooling, rng: np.random.Generator, memory: int) -> None:
    start, jobs = run.problem.state, run.jobs
    assert jobs is not None
    blocks = max(1, min(len(jobs), _MOST_STATES, memory // (2 * start.nbytes) - 1))
    stride = -(-len(jobs) // blocks)
    states = np.empty((2, -(-len(jobs) // stride) + 1, len(start)), dtype=np.int64)
    states[CURRENT, 0] = start
    chain = Chain(np.stack([jobs] * 3), np.full(3, NEVER), states, stride, cooling, work)
    played = 0
    for size in Slices(run.check):
        # A slice is counted in moves, and any move may have to play the whole sequence.
        draws = rng.random((min(size, 1 + 200_000 // len(jobs)), DRAWS + 1))
        played = _make_moves(run.model.shop, chain, draws, played)
        if chain.costs[BEST] < run.best:
            run.offer(chain.jobs[BEST])
        if played >= work:
            return


@inline
def _play_trial(shop: Shop, chain: Chain, low: int, end: int) -> tuple[int, int]:
    """Plays TRIAL, which differs from CURRENT in low..end only, unless it falls far behind.

    Returns its cost or NEVER, and the number of jobs played.
    """
    states, stride, played = chain.states, chain.stride, 0
    before = as_state(states[CURRENT, low // stride])
    for block in range(low // stride + 1, states.shape[1]):
        state = as_state(states[TRIAL, block])
        copy_state(before, state)
        played += stride
        if not enter_all(shop, state, chain.jobs[TRIAL][(block - 1) * stride : block * stride]):
            return NEVER, played
        if end <= block * stride and chain.costs[CURRENT] < NEVER:
            behind = cost_so_far(shop, state) - cost_so_far(shop, as_state(states[CURRENT, block]))
            if behind > chain.cooling.margin:
                return NEVER, played
        before = state
    copy_state(before, as_state(states[TRIAL, 0]))
    return drain(shop, as_state(states[TRIAL, 0])), played


@inline
def _copy_jobs(chain: Chain, source: int, target: int, low: int, end: int) -> None:
    for position in range(low, end):
        chain.jobs[target, position] = chain.jobs[source, position]


@kernel
def _make_moves(shop_memory: Ints, chain: Chain, draws: NDArray[np.float64], played: int) -> int:
    shop, costs, size, cooling = (
        as_shop(shop_memory),
        chain.costs,
        chain.jobs.shape[1],
        chain.cooling,
    )
    for draw in draws:
        if played >= chain.work:
            break
        low, end = 0, size  # the first trial is the sequence as it came
        if costs[CURRENT] < NEVER:
            low, end = propose(chain.jobs[CURRENT], chain.jobs[TRIAL], cooling.runs, draw)
        if low == end:
            played += 1
            continue
        cost, jobs = _play_trial(shop, chain, low, end)
        played += jobs
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (played / chain.work)
        if cost - costs[CURRENT] > -temperature * math.log1p(-draw[DRAWS]):
            _copy_jobs(chain, CURRENT, TRIAL, low, end)
            continue
        _copy_jobs(chain, TRIAL, CURRENT, low, end)
        costs[CURRENT] = cost
        for block in range(low // chain.stride + 1, chain.states.shape[1]):
            copy_state(as_state(chain.states[TRIAL, block]), as_state(chain.states[CURRENT, block]))
        if cost < costs[BEST]:
            costs[BEST] = cost
            _copy_jobs(chain, CURRENT, BEST, 0, size)
    return played
