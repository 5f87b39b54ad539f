"""The time to go from every node of a small problem."""

from typing import Any

import numpy as np

from bounds.automaton.building import Automaton
from bounds.automaton.priced import NO_WALK
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Check, Slices


class EveryNode:
    """A table by remaining counts and state, filled from the empty order book up.

    It has the least time to go, in whole numbers, and NO_WALK where every completion deadlocks.
    With a `slip` it has the mean time of a player who, with that chance at each step, takes a
    random kind among those that need not deadlock.
    """

    def __init__(self, automaton: Automaton, counts: Ints, check: Check, slip: float = 0) -> None:
        sizes = counts + 1
        self.strides = np.cumprod(sizes) // sizes
        shape = int(sizes.prod()), len(automaton.drain)
        self.table: Any = np.empty(shape, dtype=np.float32 if slip else np.int64)
        self.table[0], live = np.minimum(automaton.drain, NO_WALK), np.empty_like(sizes)
        for first, end in Slices(check).over(1, len(self.table)):
            _fill(automaton, sizes, self.strides, live, float(slip), self.table, first, end)

    def to_go(self, counts: Ints, state: int) -> int:
        return self.table.item(counts @ self.strides, state)


@kernel
def _fill(
    automaton: Automaton,
    sizes: Ints,
    strides: Ints,
    live: Ints,
    slip: float,
    table: Any,
    first: int,
    end: int,
) -> None:
    for mix in range(first, end):
        kinds = 0
        for kind in range(len(sizes)):
            live[kinds] = kind
            kinds += mix // strides[kind] % sizes[kind] > 0
        for state in range(table.shape[1]):
            best, total, safe = NO_WALK, 0.0, 0
            for number in range(kinds):
                taken = np.uint32(live[np.uint32(number)])  # unsigned: numba adds no wrap-around
                after = np.uint32(automaton.following[state, taken])
                to_go = table[np.uint32(mix - strides[taken]), after]
                if to_go < NO_WALK:
                    time = automaton.ticks[state, taken] + to_go
                    best, total, safe = min(best, time), total + time, safe + 1
            table[mix, state] = best
            if slip and safe:
                table[mix, state] = (1 - slip) * best + slip * total / safe
