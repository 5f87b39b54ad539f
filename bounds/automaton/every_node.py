"""The time to go from every node of a small problem."""

import numpy as np

from bounds.automaton.building import Automaton
from bounds.automaton.priced import NO_WALK
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices


class EveryNode:
    """A table by remaining counts and state, filled from the empty order book up.

    It has the least time to go, in whole numbers, and NO_WALK where every completion deadlocks.
    """

    def __init__(self, automaton: Automaton, counts: Ints, check: Check) -> None:
        sizes = counts + 1
        self.strides = np.cumprod(sizes) // sizes
        shape = int(sizes.prod()), len(automaton.drain)
        self.table = np.empty(shape, dtype=np.int64)
        self.table[0], live = np.minimum(automaton.drain, NO_WALK), np.empty_like(sizes)
        for first, end in Slices(check).over(1, len(self.table)):
            _fill(automaton, sizes, self.strides, live, self.table, first, end)

    def to_go(self, counts: Ints, state: int) -> int:
        return self.table.item(counts @ self.strides, state)


@kernel
def _fill(
    automaton: Automaton, sizes: Ints, strides: Ints, live: Ints, table: Ints, first: int, end: int
) -> None:
    for mix in range(first, end):
        kinds = 0
        for kind in range(len(sizes)):
            live[kinds] = kind
            kinds += mix // strides[kind] % sizes[kind] > 0
        for state in range(table.shape[1]):
            best = NO_WALK
            for number in range(kinds):
                taken = np.uint32(live[np.uint32(number)])  # unsigned: numba adds no wrap-around
                after = np.uint32(automaton.following[state, taken])
                to_go = table[np.uint32(mix - strides[taken]), after]
                if to_go < NO_WALK:
                    best = min(best, automaton.ticks[state, taken] + to_go)
            table[mix, state] = best
