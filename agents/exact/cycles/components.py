"""The components of the automaton in which cycles cost just their prices, and their lattice."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from agents.exact.cycles.shortest_paths import Graph, Paths
from bounds.automaton.priced import NO_WALK

Transition = tuple[int, int, int]  # state, kind, next state
Component = list[Transition]  # breadth first from the state that its first one leaves


def components_around(
    graph: Graph, all_paths: Sequence[Paths], states: Iterable[int]
) -> list[Component]:
    """The strongly connected sets of tight transitions that hold those states.

    A transition is tight if its reduced cost is 0 under each of the price vectors.
    """
    components: list[Component] = []
    for first in states:
        if not any(first in states_of(component) for component in components):
            components.append(_component_around(graph, all_paths, first))
    return [component for component in components if component]


def with_tied_components(
    graph: Graph, components: list[Component], tied: Iterable[Component]
) -> list[Component]:
    """The components, and those of `tied` that raise the rank of their lattice.

    Left out, they would keep the search for a skeleton going round in them without end.
    """
    for component in tied:
        if len(lattice_of(graph, [*components, component])) > len(lattice_of(graph, components)):
            components = [*components, component]
    return components


def states_of(component: Component) -> frozenset[int]:
    return frozenset(state for state, _, _ in component)


def _component_around(graph: Graph, all_paths: Sequence[Paths], first: int) -> Component:
    following, ticks, _ = graph.automaton
    ahead: Component = []
    seen, front = {first}, np.array([first])
    while len(front):
        tight = np.ones((len(front), graph.kinds), dtype=np.bool_)
        for (each, scale), cost, _ in all_paths:
            rest = cost[following[front]]
            tight &= (ticks[front] * scale - each + rest == cost[front, None]) & (rest < NO_WALK)
        rows, kinds = np.nonzero(tight)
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


def lattice_of(graph: Graph, components: Sequence[Component]) -> list[list[int]]:
    """An echelon basis for the counts of all cycles in the components. A row ends with its time.

    Every cycle is a whole combination of those that one more transition closes in a spanning tree.
    """
    cycles = set()
    for component in components:
        from_first = {component[0][0]: (0,) * (graph.kinds + 1)}
        for state, kind, target in component:
            path = list(from_first[state])
            path[kind] += 1
            path[-1] += graph.automaton.ticks.item(state, kind)
            in_tree = from_first.setdefault(target, tuple(path))
            cycles.add(tuple(a - b for a, b in zip(path, in_tree, strict=True)))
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
