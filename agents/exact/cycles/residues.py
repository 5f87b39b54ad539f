"""Remaining counts modulo a lattice, numbered as a search meets them."""

from typing import NamedTuple

import numpy as np

from bounds.automaton.priced import NO_WALK
from fmsenv.compiler.hash_index import Slots, find_or_add, index_of
from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints

ZERO, UNKNOWN, NO_ROOM = 0, -1, -2


class Residues(NamedTuple):
    """Counts are a residue plus a vector of the lattice, whose time is booked at once."""

    lattice: Ints  # in echelon form: counts, then time
    largest: int  # of a residue's entries, so that no sum overflows
    counts: Ints  # by residue
    slots: Slots
    size: Ints  # one number: the residues met
    after: Ints  # by residue and kind: the residue with one job less, or UNKNOWN; the time booked
    priced: Ints  # by residue and price vector


def residues_of(
    lattice: list[list[int]], counts: Ints, prices: Ints, scales: Ints, room: int
) -> tuple[Residues, int, int] | None:
    """The table, the residue of the counts and the time booked; None if sums could overflow."""
    kinds, rest, booked = len(counts), counts.tolist(), 0
    for *row, time in lattice:
        pivot = next(column for column, entry in enumerate(row) if entry)
        repeats = rest[pivot] // row[pivot]
        rest = [left - repeats * entry for left, entry in zip(rest, row, strict=True)]
        booked += repeats * time
    steepest = max((abs(entry) for row in lattice for entry in row[:-1]), default=0) + 1
    dearest = int(np.abs(prices).max()) + int(scales.max())
    # One job less is reduced by at most one repeat of the first row, two of the second, and so on.
    largest = NO_WALK // 16 // (dearest * kinds) - (steepest << kinds)
    if max(map(abs, rest)) > largest:
        return None
    known = np.zeros((room, kinds), dtype=np.int64)
    known[1], size = rest, 1 + any(rest)
    after = np.empty((room, kinds, 2), dtype=np.int64)
    priced = np.empty((room, len(scales)), dtype=np.int64)
    after[:size], priced[:size] = UNKNOWN, known[:size] @ prices
    rows = np.array(lattice, dtype=np.int64).reshape(-1, kinds + 1)
    slots, sizes = index_of(known, size, 0), np.array([size])
    return Residues(rows, largest, known, slots, sizes, after, priced), size - 1, booked


@routine
def _find_one_less(residues: Residues, prices: Ints, residue: int, kind: int) -> None:
    spare, kinds, booked = residues.size[0], len(prices), 0
    counts = residues.counts[spare]
    for column in range(kinds):
        counts[column] = residues.counts[residue, column] - (column == kind)
    pivot = 0
    for row in residues.lattice:
        while row[pivot] == 0:
            pivot += 1
        repeats = counts[pivot] // row[pivot]
        booked += repeats * row[kinds]
        for column in range(pivot, kinds):
            counts[column] -= repeats * row[column]
    fits = spare + 1 < len(residues.counts)
    for count in counts:
        fits &= abs(count) <= residues.largest
    found = find_or_add(residues.slots, residues.counts, spare, 0) if fits else NO_ROOM
    residues.after[residue, kind, 0], residues.after[residue, kind, 1] = found, booked
    if found == spare:
        residues.size[0] += 1
        for vector in range(prices.shape[1]):
            residues.priced[spare, vector] = 0
        for column in range(kinds):
            residues.after[spare, column, 0] = UNKNOWN
            for vector in range(prices.shape[1]):
                residues.priced[spare, vector] += counts[column] * prices[column, vector]


@inline
def one_less(residues: Residues, prices: Ints, residue: int, kind: int) -> tuple[int, int]:
    """The residue after a job of that kind, or NO_ROOM; and the time booked."""
    if residues.after[residue, kind, 0] == UNKNOWN:
        _find_one_less(residues, prices, residue, kind)
    return residues.after[residue, kind, 0], residues.after[residue, kind, 1]
