"""Nodes with the same state and counts. Without due dates the earliest beats the others.

With them a node has two more columns, and those that do not beat each other form a list.
"""

from agents.exact.layers.nodes import KEY, node_at
from fmsenv.compiler.hash_index import Slots, index_of, slot_of
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import Shop

LATENESS, RIVAL = KEY, KEY + 1  # so far; the next row in the list, or -1


def index_rivals(rows: Ints, filled: int, key_at: int) -> Slots:
    """An index of each list's first row."""
    if key_at == KEY:
        return index_of(rows, filled, key_at)
    slots = index_of(rows, 0, key_at)
    _link(slots, rows, filled, key_at)
    return slots


@kernel
def _link(slots: Slots, rows: Ints, filled: int, key_at: int) -> None:
    for row in range(filled):
        slot = slot_of(slots, rows, row, key_at)
        rows[row, RIVAL], slots[slot] = slots[slot] - 1, row + 1


@inline
def _beats(shop: Shop, rows: Ints, one: int, other: int, weight: int) -> bool:
    """The same jobs will end as much later as a node is, so a tick costs at most their weight."""
    later = node_at(rows, one).time - node_at(rows, other).time
    saved = rows[other, LATENESS] - rows[one, LATENESS] - later * shop.cost_scale
    return saved >= 0 and (later <= 0 or saved // weight >= later)


@inline
def rival_of(shop: Shop, rows: Ints, new: int, first: int, weight: int) -> tuple[bool, int]:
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
        row = rows[row, RIVAL]
    return False, beaten
