"""A hash index over the rows of an array. Whole keys are compared, never hashes alone."""

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints

Slots = NDArray[np.int32]  # a row's number plus one; 0 is a free slot


def index_of(rows: Ints, filled: int, key_at: int) -> Slots:
    """An index of the first `filled` rows, with room for all the others.

    A row's key is its columns from `key_at` on.
    """
    slots = np.zeros(1 << (3 * len(rows) // 2).bit_length(), dtype=np.int32)
    _add_rows(slots, rows, filled, key_at)
    return slots


@inline
def slot_of(slots: Slots, rows: Ints, row: int, key_at: int) -> int:
    """The slot of the indexed row with the same key as `row`, or the free one where it belongs."""
    mixed = 0
    for column in range(key_at, rows.shape[1]):
        mixed = (mixed ^ rows[row, column]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 32
    slot = (mixed * 0x2545F4914F6CDD1D >> 31) & (len(slots) - 1)
    while slots[slot] != 0:
        known, column = slots[slot] - 1, key_at
        while column < rows.shape[1] and rows[known, column] == rows[row, column]:
            column += 1
        if column == rows.shape[1]:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@inline
def find_or_add(slots: Slots, rows: Ints, row: int, key_at: int) -> int:
    """The indexed row with the same key as `row`. If there is none, adds `row` and returns it."""
    slot = slot_of(slots, rows, row, key_at)
    if slots[slot] == 0:
        slots[slot] = row + 1
    return slots[slot] - 1


@kernel
def _add_rows(slots: Slots, rows: Ints, filled: int, key_at: int) -> None:
    for row in range(filled):
        find_or_add(slots, rows, row, key_at)
