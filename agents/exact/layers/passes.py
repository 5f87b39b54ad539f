"""One pass over the search tree: depth by depth, with equal nodes merged and the best kept."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.exact.layers.nodes import BOUND, LINK, Children, best_of
from agents.run import Run
from bounds.problem import Problem
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

# A layer, its children, and the next layer; with threads each is up to twice the width.
_ROWS_PER_NODE = 8


class Space(ABC):
    """How nodes are held, expanded and bounded."""

    problem: Problem
    root: Ints

    @abstractmethod
    def buffers(self, width: int) -> list[Children]:
        """Room for a layer of that width, in one part for each thread."""

    @abstractmethod
    def expand(self, layer: Ints, jobs_left: int, parts: list[Children]) -> None:
        """Fills the parts with the layer's children, which have `jobs_left` jobs left.

        With none left, a child's bound is its cost.
        """

    def fitting(self, width: float, memory: int) -> int:
        """That width, or the widest that fits in that many bytes if it is less."""
        per_node = _ROWS_PER_NODE * self.root.nbytes + 4 * self.problem.jobs
        widest = max(1, min(memory // per_node, (2**31 - 1) // len(self.problem.types) - 256))
        return int(min(width, widest))


class Outcome(NamedTuple):
    jobs: Ints | None  # the best completion under the cutoff that the pass reached
    cost: int  # NEVER without one
    crowded: bool  # whether a wider pass would differ
    created: int


def search_pass(run: Run, space: Space, width: int, cutoff: int | None = None) -> Outcome:
    """One pass over the run's own problem, which offers what it finds and proves what it can."""
    outcome = descend(run, space, width, run.cutoff if cutoff is None else cutoff, run.prove)
    if outcome.jobs is not None:
        replayed = run.offer(run.problem.unpooled(outcome.jobs))
        if replayed != outcome.cost:
            raise RuntimeError("the search and the simulator disagree on a cost")
    return outcome


def descend(
    run: Run, space: Space, width: int, cutoff: int, prove: Callable[[int], object]
) -> Outcome:
    """Goes down the tree, and calls `prove` with lower bounds on the way.

    Every sequence under the cutoff passes through a node of the current layer, through one that was
    dropped, or through one that a better equal node replaced. So the least bound of the first two
    groups is a lower bound, and a pass that drops nothing is a proof.
    """
    layer, parts = space.root, space.buffers(width)
    least_dropped = cutoff = min(cutoff, run.model.max_cost + 1)
    trail, crowded, created = [], False, 0
    for jobs_left in reversed(range(space.problem.jobs)):
        for part in parts:
            part.begin(cutoff, least_dropped)
        space.expand(layer, jobs_left, parts)
        layer = best_of(parts, width)
        for part in parts:
            _, _, threshold, dropped, new = part.tally.tolist()
            least_dropped, crowded = min(least_dropped, dropped), crowded or threshold < NEVER
            created += new
            run.nodes += new
        if len(layer) == 0:
            prove(least_dropped)
            return Outcome(None, NEVER, crowded, created)
        trail.append(layer[:, LINK].astype(np.int32))
        if least_dropped > run.lower:
            prove(min(least_dropped, layer[:, BOUND].min()))
    row = int(layer[:, BOUND].argmin())
    kinds = trace(trail, row, len(space.problem.types))
    return Outcome(space.problem.types[kinds], layer.item(row, BOUND), crowded, created)


def trace(trail: Sequence[NDArray[np.integer]], row: int, kinds: int) -> list[int]:
    """The kinds that lead to a row of the last layer. `trail` has each layer's links."""
    backwards = []
    for links in reversed(trail):
        row, kind = divmod(links.item(row), kinds)
        backwards.append(kind)
    return backwards[::-1]
