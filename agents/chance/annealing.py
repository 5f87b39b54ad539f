"""Simulated annealing on the mean cost of one order over many futures.

A trial and the current order meet the same futures, one after another, and the trial is given up
as soon as it is clearly behind. So most moves cost a few plays, and only close ones cost them all.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.heuristics.annealing.moves import DRAWS, propose
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices
from fmsenv.kernel.layout import NEVER, Shop, as_shop, as_state, copy_state
from fmsenv.kernel.model import Model
from fmsenv.kernel.play import complete

CURRENT, TRIAL, BEST = range(3)
_LEAST_FUTURES = 4  # before a trial may be given up
_BEHIND = 0.7  # standard errors
_COOLING = 0.1  # the last temperature, as a share of the first


class Chain(NamedTuple):
    futures: Ints  # states of one decision point, each in its own scenario
    scratch: Ints
    jobs: Ints  # a row each for CURRENT, TRIAL and BEST
    costs: NDArray[np.float64]  # likewise, by future
    plays: Ints  # those made, and the budget
    deadlock: float  # what one counts as
    heat: float  # the first temperature, as a share of the mean cost of a job
    runs: float  # the share of moves that take whole runs of one type


class Annealing:
    """Improves one order over some futures. `best` is valid even if `cool` was cut short."""

    def __init__(self, model: Model, futures: Ints, jobs: Ints) -> None:
        self._model, self._futures, self._jobs = model, futures, np.stack([jobs] * 3)

    @property
    def best(self) -> Ints:
        return self._jobs[BEST].copy()

    def cool(self, plays: int, heat: float, rng: np.random.Generator, check: Check) -> Ints:
        """Anneals from the best order so far for that many plays, and returns the new best."""
        self._jobs[CURRENT] = self._jobs[BEST]
        if len(set(self._jobs[BEST].tolist())) < 2:
            return self.best
        chain = Chain(
            futures=self._futures,
            scratch=self._model.start.copy(),
            jobs=self._jobs,
            costs=np.zeros((3, len(self._futures))),
            plays=np.array([0, plays]),
            deadlock=10.0 * self._model.max_cost + 1,
            heat=heat,
            runs=0.6 if "setups" in self._model.features else 0.1,
        )
        own = rng.spawn(1)[0]  # so that `rng` does not depend on how the work was sliced
        for moves in Slices(check):
            _make_moves(self._model.shop, chain, own.random((min(moves, 4096), DRAWS + 2)))
            if chain.plays[0] >= plays:
                break
        return self.best


@inline
def _play(shop: Shop, chain: Chain, row: int, future: int) -> None:
    copy_state(as_state(chain.futures[future]), as_state(chain.scratch))
    cost = complete(shop, as_state(chain.scratch), chain.jobs[row])
    chain.costs[row, future] = chain.deadlock if cost == NEVER else cost
    chain.plays[0] += 1


@inline
def _copy(chain: Chain, source: int, target: int) -> None:
    for position in range(chain.jobs.shape[1]):
        chain.jobs[target, position] = chain.jobs[source, position]
    for future in range(len(chain.futures)):
        chain.costs[target, future] = chain.costs[source, future]


@inline
def _mean(chain: Chain, row: int) -> float:
    total = 0.0
    for cost in chain.costs[row]:
        total += cost
    return total / len(chain.futures)


@inline
def _change(chain: Chain, draw: NDArray[np.float64]) -> bool:
    """Makes TRIAL from CURRENT. False if they are equal."""
    for position in range(chain.jobs.shape[1]):
        chain.jobs[TRIAL, position] = chain.jobs[CURRENT, position]
    low, end = propose(chain.jobs[CURRENT], chain.jobs[TRIAL], chain.runs, draw)
    return low < end


@inline
def _wins(shop: Shop, chain: Chain, allowance: float, first: int) -> bool:
    """Whether TRIAL's mean is at most `allowance` above CURRENT's."""
    futures, total, squares = len(chain.futures), 0.0, 0.0
    for played in range(1, futures + 1):
        future = (first + played) % futures
        _play(shop, chain, TRIAL, future)
        more = chain.costs[TRIAL, future] - chain.costs[CURRENT, future] - allowance
        total, squares = total + more, squares + more * more
        if played >= _LEAST_FUTURES and total > 0:
            variance = (squares - total * total / played) / (played - 1)
            if total * total > _BEHIND**2 * variance * played * (1 - played / futures):
                return False
    return total <= 0


@kernel
def _make_moves(shop_memory: Ints, chain: Chain, draws: NDArray[np.float64]) -> None:
    shop, futures = as_shop(shop_memory), len(chain.futures)
    if chain.plays[0] == 0:
        for future in range(futures):
            _play(shop, chain, CURRENT, future)
        _copy(chain, CURRENT, BEST)
    for draw in draws:
        if chain.plays[0] >= chain.plays[1]:
            return
        if not _change(chain, draw):
            continue
        state = as_state(chain.futures[0])
        to_go = _mean(chain, BEST) - state.now * shop.cost_scale - state.lateness
        per_job = to_go / (chain.jobs.shape[1] + state.inside)
        temperature = chain.heat * per_job * _COOLING ** (chain.plays[0] / chain.plays[1])
        if _wins(
            shop, chain, -temperature * math.log1p(-draw[DRAWS]), int(draw[DRAWS + 1] * futures)
        ):
            _copy(chain, TRIAL, CURRENT)
            if _mean(chain, CURRENT) < _mean(chain, BEST):
                _copy(chain, CURRENT, BEST)
