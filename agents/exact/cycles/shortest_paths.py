"""The cheapest priced paths through an automaton, by Bellman–Ford in whole numbers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.automaton.building import DEAD, Automaton
from bounds.automaton.priced import NO_WALK
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check

States = NDArray[np.bool_]  # a set of them
END = -1  # as a choice: take no more jobs
_SWEEPS = 4  # between looks for a negative cycle
_MOST_CYCLES = 16  # from one look


class Prices(NamedTuple):
    """A price for each kind, as fractions over one denominator."""

    each: Ints
    scale: int


class Walk(NamedTuple):
    """The states that it leaves, in order, and the kind that enters in each."""

    states: list[int]
    kinds: list[int]


class Paths(NamedTuple):
    """By state: the least time − prices to the end, in 1/scale of a tick, and its first kind."""

    prices: Prices
    cost: Ints
    choice: NDArray[np.int16]


class Graph:
    """An automaton in whole ticks, and the state in which sequences begin.

    Attributes:
        work: the transitions looked at so far, by anything that works on the graph.
    """

    def __init__(self, automaton: Automaton, root: int, check: Check) -> None:
        self.automaton, self.root, self.check = automaton, root, check
        self.states, self.kinds = automaton.following.shape
        drain = automaton.drain[automaton.drain < NO_WALK]
        self.longest = 1 + max(int(np.abs(automaton.ticks).max()), int(drain.max(initial=0)))
        self.work = 0

    def reachable(self, avoided: Iterable[int]) -> States:
        """The states that a walk from the root can reach while it avoids those."""
        allowed, reached = np.ones(self.states, np.bool_), np.zeros(self.states, np.bool_)
        allowed[list(avoided)] = False
        _reach(self.automaton, allowed, self.root, reached, np.empty(self.states, dtype=np.int64))
        return reached

    def ends(self, prices: Prices, allowed: States) -> Ints:
        can_end = allowed & (self.automaton.drain < NO_WALK)
        return np.where(can_end, np.where(can_end, self.automaton.drain, 0) * prices.scale, NO_WALK)

    def cheapest(self, prices: Prices, allowed: States, ends: Ints) -> Paths | list[Walk]:
        """The paths within the allowed states, if ending in a state costs its `ends`; or else some
        cycles that are negative at these prices."""
        cost, choice = ends.copy(), np.full(self.states, END, dtype=np.int16)
        order = np.flatnonzero(allowed)[::-1].copy()
        marks, found = np.empty(self.states, dtype=np.int64), np.empty(_MOST_CYCLES, dtype=np.int64)
        while True:
            self.check()
            self.work += _SWEEPS * len(order) * self.kinds
            if _sweep(self.automaton, prices, order, cost, choice):
                return Paths(prices, cost, choice)
            if cycles := _cycles_of_choices(self.automaton, order, choice, marks, found):
                return [self.follow(choice, state) for state in found[:cycles].tolist()]

    def through(self, paths: Paths, allowed: States, stop: list[int]) -> Paths:
        """The cheapest paths to the end by one of those states. Their choices lead only to it."""
        ends = np.full(self.states, NO_WALK, dtype=np.int64)
        ends[stop] = paths.cost[stop]
        through = self.cheapest(paths.prices, allowed, ends)
        assert isinstance(through, Paths)  # no cycle that leads to an end is negative
        return through

    def follow(self, choice: NDArray[np.int16], first: int) -> Walk:
        """The walk that the choices make, until it ends or is back in its first state."""
        walk, state = Walk([], []), first
        while (kind := choice.item(state)) != END and not (walk.states and state == first):
            walk.states.append(state)
            walk.kinds.append(kind)
            state = self.automaton.following.item(state, kind)
        return walk

    def last_state(self, walk: Walk) -> int:
        """The state in which a walk from the root ends."""
        if not walk.states:
            return self.root
        return self.automaton.following.item(walk.states[-1], walk.kinds[-1])

    def counts(self, walk: Walk) -> Ints:
        return np.bincount(np.array(walk.kinds, dtype=np.int64), minlength=self.kinds)

    def ticks(self, walk: Walk) -> int:
        return sum(map(self.automaton.ticks.item, walk.states, walk.kinds))


@kernel
def _reach(automaton: Automaton, allowed: States, root: int, reached: States, queue: Ints) -> None:
    reached[root], queue[0] = allowed[root], root
    done, found = 0, int(allowed[root])
    while done < found:
        for state in automaton.following[queue[done]]:
            if state != DEAD and allowed[state] and not reached[state]:
                reached[state], queue[found] = True, state
                found += 1
        done += 1


@kernel
def _sweep(
    automaton: Automaton, prices: Prices, order: Ints, cost: Ints, choice: NDArray[np.int16]
) -> bool:
    """Lowers the costs a few times over. True once no transition can lower any."""
    for _ in range(_SWEEPS):
        settled = True
        for signed in order:
            state = np.uint32(signed)  # unsigned: numba adds no wrap-around
            for kind in range(len(prices.each)):
                rest = cost[np.uint32(automaton.following[state, kind])]
                path = automaton.ticks[state, kind] * prices.scale - prices.each[kind] + rest
                if path < cost[state] and rest < NO_WALK:
                    cost[state], choice[state], settled = path, kind, False
        if settled:
            return True
    return False


@kernel
def _cycles_of_choices(
    automaton: Automaton, order: Ints, choice: NDArray[np.int16], marks: Ints, found: Ints
) -> int:
    """Puts a state of each cycle in `found`. A choice only changes for the better, so each of these
    cycles is negative."""
    for state in order:
        marks[state] = -1
    cycles = 0
    for first in order:
        state = first
        while marks[state] < 0 and choice[state] != END:
            marks[state] = first
            state = automaton.following[state, choice[state]]
        if marks[state] == first and cycles < len(found):
            found[cycles] = state
            cycles += 1
    return cycles
