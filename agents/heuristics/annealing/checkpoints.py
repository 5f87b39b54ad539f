"""Plays a changed sequence from the last checkpoint before its first change."""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, Shop, as_state, copy_state, first_step, step_at
from fmsenv.kernel.play import enter_all
from fmsenv.kernel.step import cost_so_far, drain

CURRENT, TRIAL, BEST = range(3)
_MOST_CHECKPOINTS = 256
_STRIDE_FOR_LOTS, _TOLERANCE_FOR_LOTS = 16, 0.2


class Checkpoints(NamedTuple):
    """The sequences of one annealing chain. Between moves, TRIAL is a copy of CURRENT."""

    jobs: Ints  # a row each for CURRENT, TRIAL and BEST
    costs: Ints  # likewise; NEVER until a sequence has been played
    states: Ints  # for CURRENT and TRIAL: the shop before every `stride` jobs, and after the last
    stride: int
    late_weights: Ints  # by checkpoint, of the later jobs that are late in CURRENT
    tolerance: float  # see `play_trial`


def checkpoints_for(start: Ints, jobs: Ints, memory: int, for_lots: bool) -> Checkpoints:
    """For a chain that begins with those jobs from that state, in about `memory` bytes.

    A move of a lot changes much, so such a chain has fewer checkpoints, and a tolerance.
    """
    least_stride, tolerance = (_STRIDE_FOR_LOTS, _TOLERANCE_FOR_LOTS) if for_lots else (1, 0.0)
    blocks = max(1, min(len(jobs), _MOST_CHECKPOINTS, memory // (2 * start.nbytes) - 1))
    stride = max(least_stride, -(-len(jobs) // blocks))
    states = np.empty((2, -(-len(jobs) // stride) + 1, len(start)), dtype=np.int64)
    states[CURRENT, 0] = start
    weights = np.zeros(states.shape[1], dtype=np.int64)
    return Checkpoints(np.stack([jobs] * 3), np.full(3, NEVER), states, stride, weights, tolerance)


@routine
def play_trial(
    shop: Shop, chain: Checkpoints, low: int, end: int, margin: float
) -> tuple[int, int]:
    """Returns the cost of TRIAL, which equals CURRENT before `low`, and the jobs played.

    From position `end` on, the trial is given up, at a cost of NEVER, if it is more than the margin
    behind. With a `tolerance`, a delay also counts for the late jobs still to come, and the margin
    grows by that share of the cost still to come.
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
            current = as_state(states[CURRENT, block])
            behind = cost_so_far(shop, state) - cost_so_far(shop, current)
            delay = float(state.now - current.now) * chain.late_weights[block]
            to_come = chain.costs[CURRENT] - cost_so_far(shop, current)
            if behind + delay > margin + chain.tolerance * to_come:
                return NEVER, played
        before = state
    copy_state(before, as_state(states[TRIAL, 0]))
    return drain(shop, as_state(states[TRIAL, 0])), played


@inline
def _copy_jobs(chain: Checkpoints, source: int, target: int, low: int, end: int) -> None:
    for position in range(low, end):
        chain.jobs[target, position] = chain.jobs[source, position]


@inline
def reject(chain: Checkpoints, low: int, end: int) -> None:
    """Undoes the trial, which differs from CURRENT in low..end."""
    _copy_jobs(chain, CURRENT, TRIAL, low, end)


@routine
def accept(shop: Shop, chain: Checkpoints, low: int, end: int, cost: int) -> None:
    """Makes the trial, which differs in low..end and was played to its end, the current one."""
    _copy_jobs(chain, TRIAL, CURRENT, low, end)
    chain.costs[CURRENT] = cost
    for block in range(low // chain.stride + 1, chain.states.shape[1]):
        copy_state(as_state(chain.states[TRIAL, block]), as_state(chain.states[CURRENT, block]))
    if chain.tolerance:
        _weigh_late_jobs(shop, chain)
    if cost < chain.costs[BEST]:
        chain.costs[BEST] = cost
        _copy_jobs(chain, CURRENT, BEST, 0, chain.jobs.shape[1])


@inline
def _weigh_late_jobs(shop: Shop, chain: Checkpoints) -> None:
    """A job is taken to be complete when the job `max_jobs` places after it enters."""
    weight, last = 0, chain.states.shape[1] - 1
    for position in range(chain.jobs.shape[1] - 1, -1, -1):
        step = step_at(shop, first_step(shop, chain.jobs[CURRENT, position]))
        block = min(last, (position + shop.max_jobs) // chain.stride + 1)
        weight += step.weight * (as_state(chain.states[CURRENT, block]).now > step.due)
        chain.late_weights[position // chain.stride] = weight
