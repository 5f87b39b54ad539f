"""Transitions that a search has simulated already.

The same state of the shop comes with many mixes of remaining jobs, and most children are merged
away. Knowing a child's state and time beforehand saves simulating those.
"""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.hash_index import Slots, index_of, slot_of
from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints

_MOST_STATES = 32_768


class KnownTransitions(NamedTuple):
    """A row per state: for each kind its ticks + 1 (0 if unknown) and next key; then its key."""

    rows: Ints
    slots: Slots
    size: Ints  # one number: the rows in use


def no_transitions(kinds: int, words: int, memory: int) -> KnownTransitions:
    columns = kinds * (1 + words) + words
    states = max(1, min(_MOST_STATES, memory // (8 * columns + 12)))
    rows = np.zeros((states, columns), dtype=np.int64)
    return KnownTransitions(rows, index_of(rows, 0, 0), np.zeros(1, dtype=np.int64))


@inline
def row_for(known: KnownTransitions, key: Ints) -> int:
    """The state's row. Once the table is full, a new state gets the last row, blank."""
    spare, key_at = known.size[0], known.rows.shape[1] - len(key)
    for word in range(len(key)):
        known.rows[spare, key_at + word] = key[word]
    slot = slot_of(known.slots, known.rows, spare, key_at)
    if known.slots[slot]:
        return known.slots[slot] - 1
    if spare + 1 < len(known.rows):
        known.size[0] = known.slots[slot] = spare + 1
    for column in range(0, key_at, 1 + len(key)):
        known.rows[spare, column] = 0
    return spare


@inline
def look_up(known: KnownTransitions, row: int, kind: int, key: Ints) -> int:
    """The transition's ticks, with its next state in `key`; -1 if it is not known."""
    at = kind * (1 + len(key))
    for word in range(len(key)):
        key[word] = known.rows[row, at + 1 + word]
    return known.rows[row, at] - 1


@inline
def remember(known: KnownTransitions, row: int, kind: int, key: Ints, ticks: int) -> None:
    at = kind * (1 + len(key))
    known.rows[row, at] = ticks + 1
    for word in range(len(key)):
        known.rows[row, at + 1 + word] = key[word]
