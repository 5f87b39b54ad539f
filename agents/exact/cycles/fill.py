"""From a skeleton to a sequence: repeats of cycles that make up the missing counts.

An integer programme proposes them. The sequence counts once the simulator has played it.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from agents.exact import budgets
from agents.exact.cycles.components import Component, Transition
from agents.exact.cycles.shortest_paths import Graph, Walk
from bounds.linear import INFINITY, add_rows, new_programme, solved
from fmsenv.compiler.records import Ints

_MOST_CUTS = 12
_MOST_NODES = 300  # of the integer programme's search

Repeats = list[tuple[Walk, int]]


def filled(
    graph: Graph, skeleton: Walk, components: Sequence[Component], counts: Ints, seconds: float
) -> Ints | None:
    """The kinds of a walk with exactly these counts, or None if none was found."""
    missing = counts - graph.counts(skeleton)
    if not missing.any():
        return np.array(skeleton.kinds, dtype=np.int64)
    transitions = [transition for component in components for transition in component]
    if missing.min() < 0 or not transitions:
        return None
    sources, kinds, targets = np.array(transitions).T
    programme, size = new_programme(), len(transitions)
    programme.setOptionValue("mip_max_nodes", _MOST_NODES)
    programme.setOptionValue("time_limit", max(seconds, 0.0))
    programme.addVars(size, np.zeros(size), missing[kinds])
    programme.changeColsIntegrality(size, np.arange(size), np.ones(size, dtype=np.uint8))
    balance: dict[int, dict[int, int]] = defaultdict(dict)
    for number, (source, _, target) in enumerate(transitions):
        if source != target:
            balance[source][number], balance[target][number] = -1, 1
    add_rows(programme, list(balance.values()), 0, 0)
    of_kind = [dict.fromkeys(np.flatnonzero(kinds == kind), 1) for kind in range(graph.kinds)]
    add_rows(programme, of_kind, missing, missing)
    for _ in range(_MOST_CUTS):
        graph.check()
        graph.work += budgets.WORK_PER_FILL
        if not solved(programme):
            return None
        times = np.rint(programme.getSolution().col_value).astype(np.int64).tolist()
        walk, floating = spliced(graph, skeleton, _as_repeats(transitions, times))
        if not floating:
            return (
                walk if np.array_equal(np.bincount(walk, minlength=len(counts)), counts) else None
            )
        for piece in _pieces(floating):
            entering = np.flatnonzero(np.isin(targets, piece) & ~np.isin(sources, piece))
            add_rows(programme, [dict.fromkeys(entering, 1)], 1, INFINITY)
    return None


def _as_repeats(transitions: Sequence[Transition], times: Sequence[int]) -> Repeats:
    """A circulation as few cycles, each with its number of repeats."""
    left: dict[int, dict[Transition, int]] = defaultdict(dict)  # by the state that it leaves
    for transition, count in zip(transitions, times, strict=True):
        if count > 0:
            left[transition[0]][transition] = count
    repeats = []
    for first in list(left):
        while left[first]:
            path, position, state = list[Transition](), dict[int, int](), first
            while state not in position:
                if not left[state]:  # rounding has broken the balance
                    return []
                position[state] = len(path)
                path.append(max(left[state], key=left[state].__getitem__))
                state = path[-1][2]
            cycle = path[position[state] :]
            count = min(left[transition[0]][transition] for transition in cycle)
            for transition in cycle:
                left[transition[0]][transition] -= count
                if not left[transition[0]][transition]:
                    del left[transition[0]][transition]
            repeats.append((Walk([step[0] for step in cycle], [step[1] for step in cycle]), count))
    return repeats


def spliced(graph: Graph, skeleton: Walk, repeats: Repeats) -> tuple[Ints, Repeats]:
    """Inserts all repeats of each cycle where the skeleton first meets it.

    Returns the kinds of the resulting walk, and the cycles that it never meets.
    """
    states, kinds = [*skeleton.states, graph.last_state(skeleton)], list(skeleton.kinds)
    floating = sorted(repeats, key=lambda repeat: repeat[1])
    outline: list[tuple[int, list[int]]] = [  # a state, and the kinds that enter from it on
        (state, kinds[at : at + 1]) for at, state in enumerate(states)
    ]
    at = 0
    while at < len(outline):
        state = outline[at][0]
        met = next((repeat for repeat in floating if state in repeat[0].states), None)
        if met is None:
            at += 1
            continue
        floating.remove(met)
        (cycle, count), first = met, met[0].states.index(state)
        around = [(s, [k]) for s, k in zip(*cycle, strict=True)]
        around = around[first:] + around[:first]  # its last repeat, in which others can be met
        outline[at:at] = [(-1, [kind for _, (kind,) in around] * (count - 1)), *around]
    return np.array([kind for _, some in outline for kind in some], dtype=np.int64), floating


def _pieces(floating: Repeats) -> list[list[int]]:
    """The states of each set of cycles that hang together."""
    pieces: list[set[int]] = []
    for cycle, _ in floating:
        own = set(cycle.states)
        joined = own.union(*(piece for piece in pieces if piece & own))
        pieces = [*(piece for piece in pieces if not piece & own), joined]
    return [sorted(piece) for piece in pieces]
