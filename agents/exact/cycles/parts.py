"""Where turns are free: the parts of the automaton, and the lattice of their cycles' counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from agents.exact.cycles.shortest_paths import Graph, Ways
from bounds.automaton.priced import NO_WALK

Transition = tuple[int, int, int]  # state, kind, next state
Part = list[Transition]  # breadth first from the state that its first one leaves


def parts_around(graph: Graph, all_ways: Sequence[Ways], states: Iterable[int]) -> list[Part]:
    """The strongly connected sets of free transitions that hold those states.

    A transition is free if its reduced cost is 0 under each of the price vectors.
    """
    parts: list[Part] = []
    for first in states:
        if not any(first in states_of(part) for part in parts):
            parts.append(_part_around(graph, all_ways, first))
    return [part for part in parts if part]


def with_tied_parts(graph: Graph, parts: list[Part], tied: Iterable[Part]) -> list[Part]:
    """Adds those that raise the lattice's rank. A search would turn in them without end."""
    for part in tied:
        if len(lattice_of(graph, [*parts, part])) > len(lattice_of(graph, parts)):
            parts = [*parts, part]
    return parts


def states_of(part: Part) -> frozenset[int]:
    return frozenset(state for state, _, _ in part)


def _part_around(graph: Graph, all_ways: Sequence[Ways], first: int) -> Part:
    following, ticks, _ = graph.automaton
    ahead: Part = []
    seen, front = {first}, np.array([first])
    while len(front):
        free = np.ones((len(front), graph.kinds), dtype=np.bool_)
        for (each, scale), cost, _ in all_ways:
            rest = cost[following[front]]
            free &= (ticks[front] * scale - each + rest == cost[front, None]) & (rest < NO_WALK)
        rows, kinds = np.nonzero(free)
        targets = following[front[rows], kinds].tolist()
        ahead += zip(front[rows].tolist(), kinds.tolist(), targets, strict=True)
        front = np.array(sorted(set(targets) - seen), dtype=np.int64)
        seen.update(targets)
    sources = defaultdict(list)
    for state, _, target in ahead:
        sources[target].append(state)
    lead_back, waiting = {first}, [first]
    while waiting:
        new = set(sources[waiting.pop()]) - lead_back
        lead_back |= new
        waiting += new
    graph.work += 500 * len(ahead)
    return [transition for transition in ahead if transition[2] in lead_back]


def lattice_of(graph: Graph, parts: Sequence[Part]) -> list[list[int]]:
    """An echelon basis for the counts of all cycles in the parts, each with its time at the end.

    Every cycle is a whole combination of those that one more transition closes in a spanning tree.
    """
    cycles = set()
    for part in parts:
        from_first = {part[0][0]: (0,) * (graph.kinds + 1)}
        for state, kind, target in part:
            way = list(from_first[state])
            way[kind] += 1
            way[-1] += graph.automaton.ticks.item(state, kind)
            in_tree = from_first.setdefault(target, tuple(way))
            cycles.add(tuple(a - b for a, b in zip(way, in_tree, strict=True)))
    return echelon(sorted(cycles))


def echelon(vectors: Iterable[Sequence[int]]) -> list[list[int]]:
    """The Hermite normal form: rows with the same whole combinations, whose first entries that are
    not 0 are positive and stand ever further right."""
    rows: dict[int, list[int]] = {}  # by the column of that entry
    for vector in map(list, vectors):
        for column in range(len(vector)):
            if vector[column]:
                row = rows.get(column, [0] * len(vector))
                while vector[column]:  # Euclid's algorithm
                    row, vector = vector, _less(row, row[column] // vector[column], vector)
                rows[column] = row if row[column] > 0 else [-entry for entry in row]
        for column in sorted(rows):  # which keeps the entries small
            for above in rows:
                if above < column:
                    times = rows[above][column] // rows[column][column]
                    rows[above] = _less(rows[above], times, rows[column])
    return [rows[column] for column in sorted(rows)]


def _less(vector: list[int], times: int, other: list[int]) -> list[int]:
    return [a - times * b for a, b in zip(vector, other, strict=True)] if times else vector
