"""Search nodes, as rows of int64: four named columns, the remaining counts, then the state."""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints, reader, words_in
from fmsenv.kernel.layout import NEVER


class Node:
    time: int
    bound: int  # a true one, on the cost
    score: int  # the lowest are kept when a layer is too wide
    link: int  # the parent's row × kinds + the kind that entered


class Tally:
    """The counters and limits of a layer that is being filled."""

    size: int
    cutoff: int  # a bound this high prunes
    threshold: int  # a score this high finds no room
    least_dropped: int  # the least bound of a node that the pass has lost without pruning it
    created: int


TIME, BOUND, SCORE, LINK, KEY = range(words_in(Node) + 1)
SIZE = 0  # of a Tally
_BITS_PER_COLUMN = 61  # of counts, so that a column stays under NEVER
_node, _tally = reader(Node), reader(Tally)


@inline
def node_at(rows: Ints, row: int) -> Node:
    return _node(rows, row * rows.shape[1])


@inline
def as_tally(memory: Ints) -> Tally:
    return _tally(memory, 0)


class Mix(NamedTuple):
    """Where each kind's remaining count lies in a node, as a bit field of one column."""

    column: Ints
    shift: Ints
    mask: Ints
    end: int  # the first column after them

    @classmethod
    def of(cls, counts: Ints, first: int = KEY) -> "Mix":
        fields, column, shift = [], first, 0
        for bits in (int(count).bit_length() for count in counts):
            if shift + bits > _BITS_PER_COLUMN:
                column, shift = column + 1, 0
            fields.append((column, shift, (1 << bits) - 1))
            shift += bits
        columns, shifts, masks = np.array(fields, dtype=np.int64).T.copy()
        return cls(columns, shifts, masks, column + 1)

    def node(self, counts: Ints, state_words: int) -> Ints:
        """A layer of one node that has these counts and is otherwise zero."""
        row = np.zeros(self.end + state_words, dtype=np.int64)
        np.add.at(row, self.column, counts << self.shift)
        return row[None]

    def counts(self, row: Ints) -> Ints:
        return (row[self.column] >> self.shift) & self.mask


@inline
def remaining(mix: Mix, row: Ints, kind: int) -> int:
    return (row[mix.column[kind]] >> mix.shift[kind]) & mix.mask[kind]


class Children:
    """A layer being filled, which keeps its `width` best nodes in the order they came."""

    def __init__(self, columns: int, width: int, slack: int) -> None:
        self.width, self.slack = width, slack
        self.rows = np.empty((min(2 * width, 4096) + slack, columns), dtype=np.int64)
        self.tally = np.zeros(words_in(Tally), dtype=np.int64)

    def begin(self, cutoff: int, least_dropped: int) -> None:
        self.tally[:] = 0, cutoff, NEVER, least_dropped, 0

    def make_room(self) -> bool:
        """Sees that `slack` more rows fit. Returns whether rows had to move."""
        size = self.tally[SIZE]
        if size + self.slack <= len(self.rows):
            return False
        if len(self.rows) < 2 * self.width + self.slack:
            rows = self.rows
            room = min(4 * size, 2 * self.width) + self.slack
            self.rows = np.empty((room, rows.shape[1]), dtype=np.int64)
            self.rows[:size] = rows[:size]
        else:
            self.best()
        return True

    def best(self) -> Ints:
        """Drops all but the best. The rows returned are good until the next `begin`."""
        return _best(self.rows, self.tally, self.width)


def best_of(parts: list[Children], width: int) -> Ints:
    """The next layer. What is dropped here counts in the first part's tally."""
    rows = np.concatenate([part.best() for part in parts])
    parts[0].tally[SIZE] = len(rows)
    return _best(rows, parts[0].tally, width)


def _best(rows: Ints, tally: Ints, width: int) -> Ints:
    if tally[SIZE] > width:
        scores = rows[: tally[SIZE], SCORE].copy()
        scores.partition(width)
        _drop_worst(rows, tally, scores, width)
    return rows[: tally[SIZE]]


@kernel
def _drop_worst(rows: Ints, tally_memory: Ints, partitioned: Ints, width: int) -> None:
    tally, kept, room_for_ties = as_tally(tally_memory), 0, 0
    tally.threshold = partitioned[width]
    for score in partitioned[:width]:
        room_for_ties += score == tally.threshold
    for row in range(tally.size):
        node = node_at(rows, row)
        if node.score < tally.threshold or (node.score == tally.threshold and room_for_ties):
            room_for_ties -= node.score == tally.threshold
            for column in range(rows.shape[1]):
                rows[kept, column] = rows[row, column]
            kept += 1
        else:
            tally.least_dropped = min(tally.least_dropped, node.bound)
    tally.size = kept
