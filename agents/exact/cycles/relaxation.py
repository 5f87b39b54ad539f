"""The cheapest way to make up the counts from fractions of cycles and of paths to the end.

It is a linear programme whose columns are found as they are needed. It only proposes prices: they
count once Bellman–Ford has found, in whole numbers, that no cycle is negative under them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.exact import budgets
from agents.exact.cycles.shortest_paths import Graph, Paths, Prices, States, Walk
from bounds.automaton.priced import NO_WALK
from bounds.linear import INFINITY, new_programme, solved
from fmsenv.compiler.records import Ints

_HIGHEST_PRICE = 16  # in longest transitions


class Relaxed(NamedTuple):
    paths: Paths
    repeats: list[tuple[int, float]]  # the numbers of cycles with their repeats, the most first


class Relaxation:
    """A row for each kind, and one that asks for one path from the root to the end.

    Attributes:
        walks: by column, every cycle and path met so far. The first few columns have none: they
            make up any counts at a high cost, which keeps the prices within bounds.
        columns: likewise, a walk's counts, whether it is a path, and its time.
    """

    def __init__(self, graph: Graph, most_ticks: int) -> None:
        self.graph, self.rows, self.most_ticks = graph, graph.kinds + 1, most_ticks
        self.programme = new_programme()
        self.programme.addRows(self.rows, np.zeros(self.rows), np.zeros(self.rows), 0, [], [], [])
        self.walks: list[Walk] = []
        self.columns: list[list[int]] = []
        self._known: set[tuple[tuple[int, ...], frozenset[int]]] = set()
        self._visited: list[int] = []  # the states of all walks, and whose each is
        self._visitors: list[int] = []
        highest, units = _HIGHEST_PRICE * graph.longest, np.eye(self.rows, dtype=np.int64)
        for unit in (*units[:-1], *-units[:-1]):
            self._add(Walk([], []), [*unit.tolist(), highest])
        self._add(Walk([], []), [*units[-1].tolist(), 64 * highest])

    def solve(
        self, allowed: States, counts: Ints, tight: Sequence[int] = (), one_path: bool = True
    ) -> Relaxed | None:
        """The optimum within the allowed states; None if floats fail or integers could overflow.

        The cycles in `tight` may be run a negative number of times, so they cost exactly their
        prices. Without `one_path`, cycles alone make up the counts.
        """
        graph, programme = self.graph, self.programme
        lower, upper = np.zeros(len(self.walks)), np.full(len(self.walks), INFINITY)
        lower[list(tight)] = -INFINITY
        upper[np.array(self._visitors, dtype=np.int64)[~allowed[self._visited]]] = 0
        programme.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)
        for row, wanted in enumerate((*counts.tolist(), int(one_path))):
            programme.changeRowBounds(row, wanted, wanted)
        while True:
            graph.work += budgets.WORK_PER_PROGRAMME
            if not solved(programme) or (vertex := self._vertex()) is None:
                return None
            prices, path_price = vertex
            paths = graph.cheapest(prices, allowed, graph.ends(prices, allowed))
            if not isinstance(paths, Paths):
                if not sum(self._add_walk(cycle, is_path=False) for cycle in paths):
                    return None
            elif not (
                one_path
                and paths.cost[graph.root] < min(path_price, NO_WALK)
                and self._add_walk(graph.follow(paths.choice, graph.root), is_path=True)
            ):
                return Relaxed(paths, self._repeats())

    def _repeats(self) -> list[tuple[int, float]]:
        values = np.array(self.programme.getSolution().col_value)
        used = np.argsort(-values, kind="stable")[: (values > 1e-6).sum()].tolist()
        return [
            (n, values.item(n)) for n in used if self.walks[n].states and not self.columns[n][-2]
        ]

    def _vertex(self) -> tuple[Prices, int] | None:
        """The duals of the programme's basis as exact fractions: the prices, and a path's price."""
        units = np.eye(self.rows, self.rows + 1, dtype=np.int64).tolist()
        basic = self.programme.getBasicVariables()[1].tolist()
        basis = np.array([self.columns[n] if n >= 0 else units[-1 - n] for n in basic])
        determinant = abs(np.linalg.det(basis[:, :-1]))
        if not 0.5 < determinant < 1e12:
            return None
        adjugate = np.rint(np.linalg.inv(basis[:, :-1]) * determinant).astype(np.int64)
        *each, path_price = (adjugate.astype(object) @ basis[:, -1].astype(object)).tolist()
        common = math.gcd(round(determinant), *each)
        each, scale = [price // common for price in each], round(determinant) // common
        dearest = self.graph.longest * scale + max(map(abs, each))
        if 64 * (dearest * self.graph.states + self.most_ticks * scale) > NO_WALK:
            return None
        return Prices(np.array(each, dtype=np.int64), scale), -(-path_price // common)

    def _add_walk(self, walk: Walk, is_path: bool) -> bool:
        """Adds the walk as a column. Returns False if the programme has it already."""
        graph, states, ticks = self.graph, walk.states, self.graph.ticks(walk)
        if is_path:
            states = [*states, graph.last_state(walk)]
            ticks += graph.automaton.drain.item(states[-1])
        column = [*graph.counts(walk).tolist(), int(is_path), ticks]
        if (key := (tuple(column), frozenset(states))) in self._known:
            return False
        self._known.add(key)
        self._visited += states
        self._visitors += [len(self.walks)] * len(states)
        self._add(walk, column)
        return True

    def _add(self, walk: Walk, column: list[int]) -> None:
        rows = np.flatnonzero(column[:-1])
        cost = column[-1] / self.graph.longest
        self.programme.addCol(cost, 0, INFINITY, len(rows), rows, np.array(column)[rows])
        self.walks.append(walk)
        self.columns.append(column)
