"""The proof by cycles: relax, find components, search for a skeleton, fill it, and branch."""

import heapq
import itertools
from typing import NamedTuple

import numpy as np

from agents.exact import budgets
from agents.exact.cycles.components import (
    components_around,
    lattice_of,
    states_of,
    with_tied_components,
)
from agents.exact.cycles.detours import detours_of
from agents.exact.cycles.fill import filled
from agents.exact.cycles.relaxation import Relaxation
from agents.exact.cycles.rounding import offer_rounded
from agents.exact.cycles.shortest_paths import Graph, Paths, States
from agents.exact.cycles.skeleton import bytes_per_node, cheapest_skeleton, work_of
from agents.run import Run
from bounds.automaton.building import Automaton
from bounds.automaton.priced import NO_WALK, Start
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

_FEW_REPEATS = 2  # a cycle with fewer in the relaxation is not taken as tight
_MOST_STOPS = 10
_MOST_VECTORS = 24


class Branch(NamedTuple):
    """The sequences that avoid some states, and touch each of some sets of states."""

    bound: int
    avoided: frozenset[int] = frozenset()
    stops: tuple[frozenset[int], ...] = ()
    most_cycles: int = NEVER  # to take as tight
    room: int = budgets.FIRST_SKELETON_NODES
    mixes: tuple[Ints, ...] = ()  # at which to tune more price vectors
    busy: tuple[int, ...] = ()  # states of components that the relaxation may have missed


class CycleProof:
    """The open branches cover every sequence that could beat the best. The lowest comes first."""

    def __init__(self, run: Run, start: Start) -> None:
        (following, ticks, drain), scale = start.scaled.automaton, start.scaled.scale
        drain = np.where(drain < NO_WALK, drain // scale, NO_WALK)
        self.graph = Graph(Automaton(following, ticks // scale, drain), start.state, run.check)
        self.run, self.start, self.now = run, start, start.time // scale
        self.memory = run.memory // 4  # for the skeleton's nodes, and half as much for its bounds
        self.relaxation = Relaxation(self.graph, run.model.horizon)
        self.open: list[tuple[int, int, Branch]] = []
        self.given_up = NEVER  # the least bound of a branch that cannot be closed
        self._numbers, self._has_rounded = itertools.count(), False
        self._add(Branch(0))

    @property
    def work(self) -> int:
        return self.graph.work

    @property
    def next_work(self) -> int:
        return work_of(self.graph, self.open[0][-1].room) // 4

    def step(self) -> bool:
        """Closes, splits or deepens one branch. Returns whether any is left to work on."""
        if self.open:
            self._work_on(heapq.heappop(self.open)[-1])
        self.run.prove(min(self.open[0][0] if self.open else NEVER, self.given_up))
        return bool(self.open) and self.open[0][0] < self._cutoff

    def _work_on(self, branch: Branch) -> None:
        run, graph, counts = self.run, self.graph, self.start.problem.counts
        allowed = graph.reachable(branch.avoided)
        if (relaxed := self.relaxation.solve(allowed, counts)) is None:
            return self._give_up(branch)
        branch = branch._replace(bound=max(branch.bound, self._bound(relaxed.paths)))
        if branch.bound >= self._cutoff:
            return None
        run.prove(min(branch.bound, self.open[0][0] if self.open else NEVER, self.given_up))

        tight = [n for n, repeats in relaxed.repeats if repeats >= _FEW_REPEATS][
            : branch.most_cycles
        ]
        cycles = [self.relaxation.walks[number] for number in tight]
        all_paths = self._price_vectors(allowed, relaxed.paths, tight, branch.mixes)
        components = components_around(graph, all_paths, (cycle.states[0] for cycle in cycles))
        components = with_tied_components(
            graph, components, components_around(graph, all_paths, branch.busy)
        )
        new = [s for s in map(states_of, components) if not any(stop <= s for stop in branch.stops)]
        stops = (*branch.stops, *new)[-_MOST_STOPS:]
        most_room = max(self.memory // bytes_per_node(graph, len(all_paths)), 4 * graph.kinds + 16)
        skeleton = cheapest_skeleton(
            graph,
            detours_of(graph, allowed, all_paths, stops),
            lattice_of(graph, components),
            counts,
            self._cutoff - self.now,
            min(branch.room, most_room),
        )
        if skeleton is None:
            return self._give_up(branch)
        run.nodes += skeleton.nodes

        touching = branch._replace(bound=max(branch.bound, self.now + skeleton.bound), stops=stops)
        if skeleton.walk is not None:
            if (
                kinds := filled(graph, skeleton.walk, components, counts, run.seconds_left)
            ) is not None:
                run.offer(run.problem.unpooled(self.start.problem.types[kinds]))
            touching = touching._replace(most_cycles=len(tight) - 1, busy=())  # if it is still open
        else:
            mixes, busy = (*skeleton.residues, *branch.mixes), (*branch.busy, *skeleton.states)
            touching = touching._replace(room=4 * branch.room, mixes=mixes, busy=busy)
        if touching.bound < self._cutoff and not self._has_rounded:
            self._has_rounded = True
            repeats = [(cycle, n) for cycle, (_, n) in zip(cycles, relaxed.repeats, strict=False)]
            offer_rounded(run, self.start, graph, allowed, all_paths, repeats)
        if touching.most_cycles < 0 or (skeleton.walk is None and branch.room >= most_room):
            self._give_up(touching)
        else:
            self._add(touching)
        for number, missed in enumerate(new):
            self._add(Branch(branch.bound, branch.avoided | missed, (*branch.stops, *new[:number])))

    @property
    def _cutoff(self) -> int:
        return min(self.run.cutoff, self.run.model.horizon + 1)

    def _add(self, branch: Branch) -> None:
        if branch.bound < self._cutoff:
            heapq.heappush(self.open, (branch.bound, next(self._numbers), branch))

    def _give_up(self, branch: Branch) -> None:
        self.given_up = min(self.given_up, branch.bound)

    def _bound(self, paths: Paths) -> int:
        """Every sequence takes λ · counts + the root's cheapest path + its reduced costs."""
        (each, scale), to_end = paths.prices, paths.cost.item(self.graph.root)
        priced = each.astype(object) @ self.start.problem.counts.astype(object)
        return NEVER if to_end >= NO_WALK else self.now - (-(priced + to_end) // scale)

    def _price_vectors(
        self, allowed: States, best: Paths, tight: list[int], mixes: tuple[Ints, ...]
    ) -> list[Paths]:
        """The shortest paths under the best prices, and under others that keep the cycles tight.

        The others bound a walk whose counts drift in a direction that those cycles cannot make up.
        """
        graph, found = self.graph, {(best.prices.scale, *best.prices.each.tolist()): best}
        most = min(_MOST_VECTORS, self.memory // 2 // (graph.states * 8 * (_MOST_STOPS + 2)))
        units = np.eye(graph.kinds, dtype=np.int64)
        for mix in (*mixes, *units, *-units)[: 2 * most] if len(tight) < graph.kinds else ():
            if len(found) < most and (relaxed := self.relaxation.solve(allowed, mix, tight, False)):
                each, scale = relaxed.paths.prices
                found.setdefault((scale, *each.tolist()), relaxed.paths)
        return list(found.values())
