"""The exact time to go from every node of a small problem."""

import numpy as np

from bounds.automaton import Automaton
from bounds.priced import NO_WALK, Start
from fmsenv.kernel.jit import kernel
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Check, Slices


class EveryNode:
    """A table by remaining counts and state, filled from the empty order book up."""

    def __init__(self, start: Start, check: Check) -> None:
        automaton, self.sizes = start.scaled.automaton, start.problem.counts + 1
        self.strides = np.cumprod(self.sizes) // self.sizes
        self.table = np.empty((self.sizes.prod(), len(automaton.drain)), dtype=np.int64)
        self.table[0] = automaton.drain
        for first, end in Slices(check).over(1, len(self.table)):
            _fill(automaton, self.sizes, self.strides, self.table, first, end)

    @staticmethod
    def cells(start: Start) -> int:
        return start.problem.mixes * len(start.scaled.automaton.drain)

    def makespan(self, node: Start) -> int:
        """In ticks; NEVER if every completion deadlocks."""
        return node.ticks(self.table.item(node.problem.counts @ self.strides, node.state))


@kernel
def _fill(
    automaton: Automaton, sizes: Ints, strides: Ints, table: Ints, first: int, end: int
) -> None:
    for mix in range(first, end):
        best = table[mix]
        for state in range(len(best)):
            best[state] = NO_WALK
        for kind in range(len(sizes)):
            if mix // strides[kind] % sizes[kind]:
                rest = table[mix - strides[kind]]
                for state in range(len(best)):
                    after = rest[np.uint32(automaton.following[state, kind])]
                    best[state] = min(best[state], automaton.ticks[state, kind] + after)
