"""Dominance among *equal* nodes: those with the same state and remaining counts.

Without due dates the earliest beats the others. With them a node has two more columns, and the
equal nodes that do not beat each other form a linked list.
"""

from agents.exact.layers.nodes import KEY, node_at
from fmsenv.compiler.hash_index import Slots, index_of, slot_of
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import Shop

LATENESS, NEXT_EQUAL = KEY, KEY + 1  # so far; the next row in the list, or -1


def index_equal_nodes(rows: Ints, filled: int, key_at: int) -> Slots:
    """A hash index from each state and counts to the first row of their list."""
    if key_at == KEY:
        return index_of(rows, filled, key_at)
    slots = index_of(rows, 0, key_at)
    _link(slots, rows, filled, key_at)
    return slots


@kernel
def _link(slots: Slots, rows: Ints, filled: int, key_at: int) -> None:
    for row in range(filled):
        slot = slot_of(slots, rows, row, key_at)
        rows[row, NEXT_EQUAL], slots[slot] = slots[slot] - 1, row + 1


@inline
def _beats(shop: Shop, rows: Ints, one: int, other: int, weight: int) -> bool:
    """Whether `one` ends no dearer than `other` with any completion.

    If it is a tick later, so are all unfinished jobs, which costs at most their weight.
    """
    later = node_at(rows, one).time - node_at(rows, other).time
    saved = rows[other, LATENESS] - rows[one, LATENESS] - later * shop.cost_scale
    return saved >= 0 and (later <= 0 or saved // weight >= later)


@inline
def compare_with_equal_nodes(
    shop: Shop, rows: Ints, new: int, first: int, weight: int
) -> tuple[bool, int]:
    """Whether a row in the list beats the new one, and else a row that it beats, or -1.

    The unfinished jobs weigh at most `weight`, which is 0 without due dates.
    """
    if weight == 0:
        return first >= 0 and node_at(rows, first).time <= node_at(rows, new).time, first
    row, beaten = first, -1
    while row >= 0:
        if _beats(shop, rows, row, new, weight):
            return True, -1
        if _beats(shop, rows, new, row, weight):
            beaten = row
        row = rows[row, NEXT_EQUAL]
    return False, beaten
