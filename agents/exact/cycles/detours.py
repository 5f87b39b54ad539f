"""What a skeleton still costs at least, if it must touch some sets of states before it ends."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.exact.cycles.shortest_paths import Graph, Paths, States
from bounds.automaton.priced import NO_WALK
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints


class Detours(NamedTuple):
    """A *stop* is a set of states to touch, and a *mask* has a bit for each stop still to make.

    The last axis of each array is the price vector, and costs are in its 1/scale of a tick.
    """

    prices: Ints  # by kind
    scales: Ints
    touches: Ints  # by state, with no last axis: the mask of the stops that it is in
    via: Ints  # by state and stop: the cheapest priced path through it; last, through no stop
    onward: Ints  # by mask and stop: the least reduced cost, from that stop, of making the others


def detours_of(
    graph: Graph, allowed: States, all_paths: Sequence[Paths], stops: Sequence[frozenset[int]]
) -> Detours:
    touches = np.zeros(graph.states, dtype=np.int64)
    via = np.empty((graph.states, len(stops) + 1, len(all_paths)), dtype=np.int64)
    between = np.empty((len(stops), len(stops), len(all_paths)), dtype=np.int64)
    for number, stop in enumerate(stops):
        touches[list(stop)] |= 1 << number
    for vector, paths in enumerate(all_paths):
        via[:, -1, vector] = paths.cost
        for number, stop in enumerate(stops):
            via[:, number, vector] = graph.through(paths, allowed, list(stop)).cost
    for number, stop in enumerate(stops):
        rows = via[list(stop)]
        reduced = np.where(rows[:, :-1] < NO_WALK, rows[:, :-1] - rows[:, -1:], NO_WALK)
        between[number] = reduced.min(axis=0)
    onward = np.empty((1 << len(stops), len(stops), len(all_paths)), dtype=np.int64)
    _order_stops(between, onward)
    graph.work += onward.size * len(stops) // 4
    prices_by_kind = np.array([paths.prices.each for paths in all_paths]).T.copy()
    scales = np.array([paths.prices.scale for paths in all_paths], dtype=np.int64)
    return Detours(prices_by_kind, scales, touches, via, onward)


@kernel
def _order_stops(between: Ints, onward: Ints) -> None:
    """Held and Karp's recursion. It lets a walk move within a stop for nothing."""
    for mask in range(len(onward)):
        for stop in range(len(between)):
            others, least = mask & ~(1 << stop), onward[mask, stop]
            if others == mask:
                continue
            for vector in range(len(least)):
                least[vector] = NO_WALK if others else 0
            for then in range(len(between)):
                if others >> then & 1:
                    for vector in range(len(least)):
                        cost = between[stop, then, vector] + onward[others, then, vector]
                        least[vector] = min(least[vector], cost)
