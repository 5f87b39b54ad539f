"""Transitions that a search has simulated already.

The same state of the shop comes with many mixes of remaining jobs, and most children are merged
away. Knowing a child's state and time beforehand saves simulating those.
"""

from typing import NamedTuple

import numpy as np

from fmsenv.kernel.index import Slots, index_of, slot_of
from fmsenv.kernel.jit import inline
from fmsenv.kernel.records import Ints

_MOST_STATES = 32_768


class Recall(NamedTuple):
    """A row per state: for each kind its ticks + 1 (0 if unknown) and next key; then its key."""

    rows: Ints
    slots: Slots
    size: Ints  # one number: the rows in use


def empty_recall(kinds: int, words: int, memory: int) -> Recall:
    columns = kinds * (1 + words) + words
    states = max(1, min(_MOST_STATES, memory // (8 * columns + 12)))
    rows = np.zeros((states, columns), dtype=np.int64)
    return Recall(rows, index_of(rows, 0, 0), np.zeros(1, dtype=np.int64))


@inline
def row_for(recall: Recall, key: Ints) -> int:
    """The state's row. Once the table is full, a new state gets the last row, blank."""
    spare, key_at = recall.size[0], recall.rows.shape[1] - len(key)
    for word in range(len(key)):
        recall.rows[spare, key_at + word] = key[word]
    slot = slot_of(recall.slots, recall.rows, spare, key_at)
    if recall.slots[slot]:
        return recall.slots[slot] - 1
    if spare + 1 < len(recall.rows):
        recall.size[0] = recall.slots[slot] = spare + 1
    for column in range(0, key_at, 1 + len(key)):
        recall.rows[spare, column] = 0
    return spare


@inline
def recalled(recall: Recall, row: int, kind: int, key: Ints) -> int:
    """The transition's ticks, with its next state in `key`; -1 if it is not known."""
    at = kind * (1 + len(key))
    for word in range(len(key)):
        key[word] = recall.rows[row, at + 1 + word]
    return recall.rows[row, at] - 1


@inline
def remember(recall: Recall, row: int, kind: int, key: Ints, ticks: int) -> None:
    at = kind * (1 + len(key))
    recall.rows[row, at] = ticks + 1
    for word in range(len(key)):
        recall.rows[row, at + 1 + word] = key[word]
