"""The smallest automaton with the same makespans: three to five times fewer states."""

import numpy as np

from bounds.automaton.building import ROOT, Automaton
from fmsenv.compiler.hash_index import Slots, find_or_add, index_of
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices
from fmsenv.kernel.layout import NEVER


def minimal(automaton: Automaton, check: Check) -> Automaton:
    """Merges the states whose futures differ only by a constant time.

    Each state's time to drain is moved onto the transitions that lead to it, which changes no
    walk's total, though a transition may then take negative time. States with equal rows are then
    split until their successors agree too (Moore's algorithm). DEAD and ROOT keep their numbers.
    """
    following, ticks, drain = automaton
    states, slices = len(following), Slices(check, first=4096)
    moved = np.where(drain < NEVER, drain, 0)
    moved[ROOT] = 0
    rows = np.empty((states, 1 + following.shape[1]), dtype=np.int64)
    slots, classes = index_of(rows, 0, 0), np.zeros(states, dtype=np.int64)

    def shifted(some: slice | Ints) -> Ints:
        return (ticks[some] + moved[following[some]] - moved[some, None]) * (following[some] > 0)

    leaders = np.empty(0, dtype=np.int64)
    while True:
        refined = np.empty_like(classes)
        slots[:] = 0
        for first, end in slices.over(0, states):
            some = slice(first, end)
            if len(leaders):
                rows[some, 0], rows[some, 1:] = classes[some], classes[following[some]]
            else:
                rows[some, 0], rows[some, 1:] = drain[some] - moved[some], shifted(some)
                rows[: ROOT + 1, 0] = -1, -2
            _first_equal(slots, rows, first, end, refined)
        if np.array_equal(refined, classes):
            break
        classes, leaders = refined, np.flatnonzero(refined == np.arange(states))
    del rows, slots
    numbers = np.zeros(states, dtype=np.int32)
    numbers[leaders] = np.arange(len(leaders))
    numbers = numbers[classes]
    return Automaton(numbers[following[leaders]], shifted(leaders), (drain - moved)[leaders])


@kernel
def _first_equal(slots: Slots, rows: Ints, first: int, end: int, out: Ints) -> None:
    for row in range(first, end):
        out[row] = find_or_add(slots, rows, row, 0)
