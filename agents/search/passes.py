"""One pass over the search tree: depth by depth, with equal nodes merged and the best kept."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from agents.run import Run
from agents.search.nodes import BOUND, CREATED, LEAST_DROPPED, LINK, Children
from bounds.problem import Problem
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.records import Ints

# A layer, its children twice over, their scores and index, and the next layer.
_ROWS_PER_NODE = 6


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

        With none left, a child's bound is its makespan.
        """

    def widest(self, memory: int) -> int:
        """The widest pass that fits in that many bytes."""
        per_node = _ROWS_PER_NODE * self.root.nbytes + 4 * self.problem.jobs
        return max(1, min(memory // per_node, (2**31 - 1) // len(self.problem.types) - 256))


class Outcome(NamedTuple):
    makespan: int  # NEVER if the pass reached no sequence under the cutoff
    crowded: bool  # whether a wider pass would differ
    created: int


def search_pass(run: Run, space: Space, width: int, cutoff: int | None = None) -> Outcome:
    """Offers the best sequence that the pass reaches, and proves the bound that it can.

    Every sequence under the cutoff passes through a node of the current layer, through one that was
    dropped, or through one that an earlier equal node replaced. So the least bound of the first two
    groups is a lower bound, and a pass that drops nothing is a proof.
    """
    cutoff = min(run.best if cutoff is None else cutoff, run.model.horizon + 1)
    layer, parts = space.root, space.buffers(width)
    least_dropped = cutoff if cutoff <= run.model.horizon else NEVER
    trail, crowded, created_before = [], False, run.nodes
    for jobs_left in reversed(range(space.problem.jobs)):
        for part in parts:
            part.begin(cutoff)
        space.expand(layer, jobs_left, parts)
        layer = np.concatenate([part.best() for part in parts])
        for part in parts:
            least_dropped = min(least_dropped, part.tally[LEAST_DROPPED])
            run.nodes += int(part.tally[CREATED])
            crowded = crowded or part.crowded
        if len(layer) == 0:
            run.prove(least_dropped)
            return Outcome(NEVER, crowded, run.nodes - created_before)
        trail.append(layer[:, LINK].astype(np.int32))
        if least_dropped > run.lower:
            run.prove(min(least_dropped, layer[:, BOUND].min()))
    kinds = _trace(trail, int(layer[:, BOUND].argmin()), len(space.problem.types))
    makespan = run.offer(run.problem.unpooled(space.problem.types[kinds]))
    if makespan != layer[:, BOUND].min():
        raise RuntimeError("the search and the simulator disagree on a makespan")
    return Outcome(makespan, crowded, run.nodes - created_before)


def _trace(trail: list[Ints], row: int, kinds: int) -> list[int]:
    backwards = []
    for links in reversed(trail):
        row, kind = divmod(links.item(row), kinds)
        backwards.append(kind)
    return backwards[::-1]
