"""The agent `policy-beam` for free trips: a beam search that judges a node by playing it out.

The network proposes each node's children and plays each of them to the end, so every child gives a
whole schedule. This is the simulation-guided beam search of Choo and others (2022).
"""

import math
import os
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.free.run import FreeRun
from agents.policy.network import one_thread
from agents.policy.trips.players import TripPolicy
from agents.policy.trips.rollouts import Rollouts, Scored
from agents.run import Stop
from fmsenv.compiler.records import Ints
from fmsenv.env.trips.plays import Plays
from fmsenv.env.trips.rows import WIDTH
from fmsenv.shop.fields import as_whole

_CHILDREN = 4  # of a node
_WIDENING = 8  # from one pass to the next
_MOST_ROWS = 20_000_000  # that the network scores without a time limit: some tens of seconds


class Layer(NamedTuple):
    """Running plays that have taken as many steps."""

    plays: Ints
    paths: Ints  # the actions that led to each
    costs: NDArray[np.float64]  # if the network plays on; nan if that is not known
    scores: NDArray[np.float32]  # by play and action


class TripPolicyBeam(TripPolicy):
    """Begins with the play of `policy`. Then it makes passes that keep 1, 8, ... `width` nodes."""

    reacts = False

    def __init__(self, width: int = 64, weights: str | os.PathLike[str] | None = None) -> None:
        super().__init__(weights)
        self.width = as_whole(width, "width", 1, 10**9)

    def search_free(self, run: FreeRun) -> None:
        super().search_free(run)
        plays = Plays(run.instance, run.free.no_return)
        rollouts = Rollouts(plays, self.network)
        node_bytes = _CHILDREN * (
            3 * plays.start(False).nbytes + 16 * WIDTH * plays.padding.actions
        )
        most = max(1, min(self.width, run.memory // node_bytes))

        def check() -> None:
            run.check()
            if run.seconds_left == math.inf and rollouts.scored > _MOST_ROWS:
                raise Stop

        with one_thread():
            for width in _widths(most):
                for cost, actions in search(rollouts, width, check):
                    run.nodes += 1
                    if cost < run.model.cost(run.best):
                        run.offer_schedule(plays.replay(actions))


def _widths(most: int) -> Iterator[int]:
    width = 1
    while width < most:
        yield width
        width *= _WIDENING
    yield most


def search(
    rollouts: Rollouts, width: int, check: Callable[[], None]
) -> Iterator[tuple[float, Ints]]:
    """Yields, for each depth, the least cost of its new roll-outs and the actions that have it."""
    start, scored = rollouts.start(1)
    layer = Layer(start, np.empty((1, 0), dtype=np.int64), np.array([np.nan]), scored.table())
    while len(layer.plays):
        check()
        ranked = np.argsort(-layer.scores, axis=1, kind="stable")[:, :_CHILDREN]
        rank, parent = np.nonzero(-np.inf < np.take_along_axis(layer.scores, ranked, axis=1).T)
        actions, children = ranked[parent, rank], layer.plays[parent]
        scored = rollouts.step(children, actions)
        distinct = _first_of_equals(scored)
        paths = np.column_stack([layer.paths[parent], actions])
        costs = np.where(
            rank == 0, layer.costs[parent], np.nan
        )  # a best child is played out already
        table, new = scored.table(), distinct[np.isnan(costs[distinct])]
        if len(new):
            costs[new], taken = rollouts.finish(layer.plays[parent[new]], actions[new], check)
            best = int(costs[new].argmin())
            yield costs[new[best]], np.concatenate([layer.paths[parent[new[best]]], taken[best]])
        running = distinct[scored.sizes[distinct] > 0]
        kept = running[np.argsort(costs[running], kind="stable")[:width]]
        layer = Layer(children[kept], paths[kept], costs[kept], table[kept])


def _first_of_equals(scored: Scored) -> Ints:
    """The plays that have ended, and the first of those whose choices have the same scores.

    Such plays differ only in the order of some actions, or in the numbers of their vehicles.
    """
    table = np.sort(scored.table().round(4), axis=1)
    first = np.unique(table, axis=0, return_index=True)[1]
    return np.union1d(first, np.flatnonzero(scored.sizes == 0))
