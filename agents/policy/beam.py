"""The agent `policy-beam`: a beam search that the network ranks."""

import os
from typing import Any, NamedTuple

import numpy as np

from agents.exact.layers.passes import trace
from agents.policy.greedy import Policy
from agents.policy.moves import first_of_equals, move
from agents.policy.network import (
    AFTER_BEST,
    AFTER_TYPE,
    OUTPUTS,
    PREFERENCE,
    Network,
    one_thread,
    scales_of,
)
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.remaining_work import Reals
from fmsenv.env.observations.rows import DEADLOCKS
from fmsenv.shop.fields import as_whole

_CHILDREN_PER_NODE = 3  # that are made and judged; the network picks them from their parents' rows
_ROWS_AT_ONCE = 1024


class Layer(NamedTuple):
    """Nodes with as many jobs left, and the network's estimates of their costs."""

    states: Ints
    left: Ints  # by node and type
    after_type: Reals  # by node and type; inf for one that has no jobs left or deadlocks
    after_best: Reals


class PolicyBeam(Policy):
    """Keeps `width` nodes at each depth. It begins with the sequence of `policy`."""

    def __init__(self, width: int = 64, weights: str | os.PathLike[str] | None = None) -> None:
        super().__init__(weights)
        self.width, self.reacts = as_whole(width, "width", 1, 10**9), False

    def search(self, run: Run) -> None:
        super().search(run)
        if self._is_beyond_the_network(run):
            return
        with one_thread():
            jobs = _beam(run, self.network, min(self.width, _widest(run)))
        if jobs is not None:
            run.offer(run.problem.unpooled(jobs))


def _widest(run: Run) -> int:
    """A child is held about three times over, and the trail has a word per node and job."""
    child = run.model.start.nbytes + 3 * run.model.counts.nbytes
    return max(1, run.memory // (3 * _CHILDREN_PER_NODE * child + 8 * run.problem.jobs))


def _beam(run: Run, network: Network, width: int) -> Ints | None:
    """The best completion of the pooled problem that it reaches; None if every node deadlocks."""
    model, problem, observer = run.model, run.problem.pooled(), network.observer(run.model)
    layer, trail = _judge(run, network, observer, problem.state[None], problem.left[None]), []
    for jobs_left in reversed(range(problem.jobs)):
        links = np.argsort(layer.after_type, axis=None, kind="stable")[: _CHILDREN_PER_NODE * width]
        links = links[layer.after_type.flat[links] < np.inf]
        if len(links) == 0:
            return None
        parents, types = np.divmod(links, len(model.counts))
        states, left, times = layer.states[parents], layer.left[parents], np.zeros_like(links)
        move(model.shop, states, types, jobs_left == 0, times)
        left[np.arange(len(links)), types] -= 1
        run.nodes += len(links)
        kept = np.argsort(times, kind="stable")
        if jobs_left:
            kept = kept[first_of_equals(model, states[kept], left[kept])]
            children = _judge(run, network, observer, states[kept], left[kept])
            best = np.argsort(children.after_best, kind="stable")[:width]
            layer, kept = Layer._make(array[best] for array in children), kept[best]
        trail.append(links[kept])
    return np.array(trace(trail, 0, len(model.counts)))


def _judge(run: Run, network: Network, observer: Any, states: Ints, left: Ints) -> Layer:
    after_type, after_best = np.full(left.shape, np.inf), np.empty(len(left))
    at_once = max(1, _ROWS_AT_ONCE // left.shape[1])
    for first in range(0, len(left), at_once):
        run.check()
        some = slice(first, first + at_once)
        seen, live = (
            np.empty((*left[some].shape, observer.features), dtype=np.float32),
            left[some] > 0,
        )
        estimates = observer.observe(states[some], left[some], seen)
        outputs = np.zeros((*live.shape, OUTPUTS))
        outputs[live] = network(seen[live], live.sum(axis=1))
        costs = estimates[:, None, None] + scales_of(observer, seen)[:, None, None] * outputs
        safe = live & (seen[..., DEADLOCKS] == 0)
        preferences = np.where(safe, outputs[..., PREFERENCE], -1e9)
        odds = np.exp(preferences - preferences.max(axis=1, keepdims=True))
        expected = (odds * costs[..., AFTER_BEST]).sum(axis=1) / odds.sum(axis=1)
        after_type[some] = np.where(safe, costs[..., AFTER_TYPE], np.inf)
        after_best[some] = np.where(safe.any(axis=1), expected, np.inf)
    return Layer(states, left, after_type, after_best)
