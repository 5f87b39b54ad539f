"""Simulated annealing on an order of whole lots, which `timetable` turns into a sequence."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.heuristics.annealing.checkpoints import (
    BEST,
    CURRENT,
    TRIAL,
    Checkpoints,
    accept,
    checkpoints_for,
    play_trial,
    reject,
)
from agents.heuristics.annealing.moves import changed_range
from agents.heuristics.annealing.timetable import (
    PERCENT,
    Lot,
    Timetable,
    book_lots,
    empty_timetable,
    write_sequence,
)
from agents.run import Run
from fmsenv.compiler.jit import inline, kernel, routine, working_time
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, Shop, as_shop

Floats = NDArray[np.float64]
_DRAWS = 5  # uniform numbers for one move
_TUNING = 0.3  # the share of played moves that change one lot's delay or stretch
_SWAPPING = 0.3  # the share of the other moves that swap two lots
_FARTHEST = 64  # places that a lot may move


class Stage(NamedTuple):
    """One chain. It ends with its work or its seconds, and cools by whichever runs out faster."""

    plays: bool  # whether a trial's cost is the simulator's, or the timetable's estimate
    hot: float  # the first and the last temperature, as shares of the cost
    cold: float
    work: float  # jobs played and lots booked
    seconds: float


class Found(NamedTuple):
    cost: float  # or the estimate; infinite if every trial deadlocked
    lots: Any
    work: int


class Chain(NamedTuple):
    lots: Any  # a row each for CURRENT, TRIAL and BEST
    costs: Floats  # likewise
    table: Timetable
    sequences: Checkpoints
    stage: Stage


def anneal_lots(run: Run, lots: Any, stage: Stage, step: float, seed: int, memory: int) -> Found:
    """Improves the lots, and offers the sequences that it plays. `step` is a typical one."""
    rng, jobs = np.random.default_rng(seed), np.repeat(lots["job_type"], lots["count"])
    sequences = checkpoints_for(run.problem.state, jobs, memory, for_lots=True)
    table = empty_timetable(run.problem, step)
    chain = Chain(np.stack([lots] * 3), np.full(3, math.inf), table, sequences, stage)
    began, work, elapsed = working_time(), 0, 0.0
    for moves in Slices(run.check):
        work = _make_moves(run.model.shop, chain, rng.random((moves, _DRAWS)), work, elapsed)
        if sequences.costs[BEST] < run.best:
            run.offer(sequences.jobs[BEST])
        elapsed = (working_time() - began) / max(stage.seconds, 1e-9)
        if work >= stage.work or elapsed >= 1:
            break
    return Found(chain.costs[BEST], chain.lots[BEST], work)


@kernel
def _make_moves(shop_memory: Ints, chain: Chain, draws: Floats, work: int, elapsed: float) -> int:
    """Returns the work so far. `elapsed` is the share of the stage's seconds that have passed."""
    shop, costs, stage = as_shop(shop_memory), chain.costs, chain.stage
    for draw in draws:
        if work >= stage.work:
            break
        one, other = _propose(chain, draw) if work else (0, 0)  # first, the lots as they came
        heat = stage.hot * (stage.cold / stage.hot) ** max(elapsed, work / stage.work)
        allowance = -heat * min(costs[BEST], NEVER) * math.log1p(-draw[-1])
        cost = book_lots(shop, chain.table, chain.lots[TRIAL])
        work += chain.lots.shape[1]
        if stage.plays:
            cost, played = _play(shop, chain, one, other, allowance)
            work += played
        if cost <= costs[CURRENT] + allowance:
            costs[CURRENT] = cost
            _copy_lots(chain, TRIAL, CURRENT)
            if cost < costs[BEST]:
                costs[BEST] = cost
                _copy_lots(chain, TRIAL, BEST)
    return work


@inline
def _play(shop: Shop, chain: Chain, one: int, other: int, allowance: float) -> tuple[float, int]:
    """Plays the timetable, in which two job types were moved, and keeps its sequence if that costs
    at most the allowance more. Returns the cost (infinite if not kept) and the jobs played.
    """
    sequences = chain.sequences
    current, trial = sequences.jobs[CURRENT], sequences.jobs[TRIAL]
    write_sequence(chain.table, trial)
    low, end = 0, len(trial)
    if sequences.costs[CURRENT] < NEVER:
        low, end = changed_range(current, trial, low, end)
    if low == end:
        return float(sequences.costs[CURRENT]), 0
    passed = end  # the position from which the moved lots lie behind, in both sequences
    while passed > low and not (
        current[passed - 1] in (one, other) or trial[passed - 1] in (one, other)
    ):
        passed -= 1
    cost, played = play_trial(shop, sequences, low, passed, allowance)
    if cost == NEVER or cost > chain.costs[CURRENT] + allowance:
        reject(sequences, low, end)
        return math.inf, played
    accept(shop, sequences, low, end, cost)
    return float(cost), played


@routine
def _propose(chain: Chain, draw: Floats) -> tuple[int, int]:
    """Makes TRIAL from CURRENT. Returns the two job types that it moved, which may be the same."""
    _copy_lots(chain, CURRENT, TRIAL)
    current, trial = chain.lots[CURRENT], chain.lots[TRIAL]
    one, change = int(draw[0] * len(current)), 2 * draw[2] - 1
    tuning, mostly_small = _TUNING * chain.stage.plays, change * abs(change)
    if draw[1] < tuning / 2:
        kept = current[one].delay * (draw[3] < 0.5)
        trial[one].delay = kept + int(4 * chain.table.gap * mostly_small)
    elif draw[1] < tuning:
        trial[one].stretch = int(PERCENT * 2**mostly_small)
    else:
        direction = 1 if change > 0 else -1
        other = one + direction * int(min(len(current), _FARTHEST) ** abs(change))
        other = min(max(other, 0), len(current) - 1)
        _copy_lot(current[one], trial[other])
        if draw[3] < _SWAPPING:
            _copy_lot(current[other], trial[one])
            return current[one].job_type, current[other].job_type
        for number in range(one, other, direction):
            _copy_lot(current[number + direction], trial[number])
    return current[one].job_type, current[one].job_type


@inline
def _copy_lot(source: Lot, target: Lot) -> None:
    target.job_type, target.count = source.job_type, source.count
    target.delay, target.stretch = source.delay, source.stretch


@routine
def _copy_lots(chain: Chain, source: int, target: int) -> None:
    for number in range(chain.lots.shape[1]):
        _copy_lot(chain.lots[source, number], chain.lots[target, number])
