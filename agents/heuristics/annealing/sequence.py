"""Simulated annealing on the best sequence, for shops where a pass sees too little ahead."""

import math
from typing import NamedTuple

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
from agents.heuristics.annealing.moves import DRAWS, move_lot, propose
from agents.run import Run
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, as_shop


class Cooling(NamedTuple):
    hot: float  # the first and the last temperature
    cold: float
    margin: float  # how far a trial may fall behind on its way
    runs: float  # the share of moves that take runs of one type
    lots: float = 0.0  # the share that shift or stretch a lot

    def times(self, unit: float) -> "Cooling":
        return self._replace(hot=self.hot * unit, cold=self.cold * unit, margin=self.margin * unit)


# In typical steps. Lateness makes high walls between good sequences, so hot chains come first. A
# lot that is moved forward can fall far behind before it gains, so their margin is wide.
_PLAIN = (Cooling(0.08, 0.015, 0.5, 0.0),)
_WITH_SETUPS = (Cooling(0.5, 0.04, 2.0, 0.5),)
_DATED = *[Cooling(20.0, 1.0, 100.0, 0.9)] * 2, Cooling(1.0, 0.08, 4.0, 0.5)
_WITH_LOTS = Cooling(0.003, 0.0005, 0.01, 0.5, 0.7)  # in shares of the best cost


def anneal(run: Run, work: int, step: float, seed: int, memory: int) -> None:
    """Plays about `work` jobs to improve the run's best. `step` is a typical step, in ticks."""
    model, rng = run.model, np.random.default_rng(seed)
    coolings = _WITH_SETUPS if "setups" in model.features else _PLAIN
    weight = float(model.weights @ model.counts) / model.counts.sum()
    unit, chains = step * max(model.cost_scale, weight), _DATED if weight else coolings
    for cooling in chains:
        _cool(run, work // len(chains), cooling.times(unit), rng, memory)


def anneal_with_lots(run: Run, work: int, seed: int, memory: int) -> None:
    """As `anneal`, but most moves shift or stretch a lot."""
    _cool(run, work, _WITH_LOTS.times(run.best), np.random.default_rng(seed), memory)


def _cool(run: Run, work: int, cooling: Cooling, rng: np.random.Generator, memory: int) -> None:
    """One chain from the run's best sequence. Its temperatures and margin are in units of cost."""
    jobs, played = run.jobs, 0
    assert jobs is not None
    chain = checkpoints_for(run.problem.state, jobs, memory, for_lots=cooling.lots > 0)
    # A slice is counted in moves. Any move may play the whole sequence, and its draws take memory.
    most_moves = 1 + min(200_000 // len(jobs), memory // 256)
    for size in Slices(run.check):
        draws = rng.random((min(size, most_moves), DRAWS + 2))
        played = _make_moves(run.model.shop, chain, cooling, draws, played, work)
        if chain.costs[BEST] < run.best:
            run.offer(chain.jobs[BEST])
        if played >= work:
            return


@kernel
def _make_moves(
    shop_memory: Ints,
    chain: Checkpoints,
    cooling: Cooling,
    draws: NDArray[np.float64],
    played: int,
    work: int,
) -> int:
    shop, current, trial = as_shop(shop_memory), chain.jobs[CURRENT], chain.jobs[TRIAL]
    for draw in draws:
        if played >= work:
            break
        if chain.costs[CURRENT] == NEVER:  # the first trial is the sequence as it came
            low, end = 0, len(current)
        elif draw[DRAWS + 1] < cooling.lots:
            low, end = move_lot(current, trial, draw)
        else:
            low, end = propose(current, trial, cooling.runs, draw)
        if low == end:
            played += 1
            continue
        cost, jobs = play_trial(shop, chain, low, end, cooling.margin)
        played += jobs
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (played / work)
        if cost - chain.costs[CURRENT] > -temperature * math.log1p(-draw[DRAWS]):
            reject(chain, low, end)
        else:
            accept(shop, chain, low, end, cost)
    return played
