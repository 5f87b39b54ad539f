"""The paper's method, compiled. It is the baseline that `bnb` is measured against."""

import warnings
from typing import NamedTuple

import numpy as np

from agents.agent import Agent
from agents.run import Run
from bounds.at_node import closed_form_bound
from bounds.registry import PAPER, applicable, codes_of, highest, why_withheld
from bounds.workload import Workload, add_jobs
from bounds.workload_tables import build_workload
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.errors import InstanceError, InstanceWarning
from fmsenv.kernel.layout import as_shop, as_state, copy_state
from fmsenv.kernel.step import drain, enter
from fmsenv.shop.sequences import in_turn


class Path(NamedTuple):
    """The open nodes, by depth."""

    states: Ints
    bounds: Ints
    kinds: Ints  # the branch being explored; -1 before the first


class PaperBranchAndBound(Agent):
    """Depth first on job types, with the safe forms of the paper's five bounds and no merging."""

    def first_bound(self, run: Run) -> int:
        if not applicable(PAPER, run.model):
            why = why_withheld(PAPER[0], run.model)
            message = f"paper-bnb searches without a bound: each of the paper's {why}."
            warnings.warn(message, InstanceWarning, stacklevel=2)
        return closed_form_bound(run.problem, PAPER)

    def search(self, run: Run) -> None:
        problem, work = run.problem, build_workload(run.problem)
        needed = (problem.jobs + 1) * problem.state.nbytes
        if needed > run.memory:
            raise InstanceError(
                f"memory_limit: paper-bnb needs {needed / run.memory:.1f} times as much for "
                "this order book. Raise the limit, or use bnb."
            )
        run.offer(problem.types[in_turn(problem.counts)])
        path = Path(
            states=np.empty((problem.jobs + 1, len(problem.state)), dtype=np.int64),
            bounds=np.full(problem.jobs, run.lower, dtype=np.int64),
            kinds=np.full(problem.jobs, -1, dtype=np.int64),
        )
        path.states[0], depth = problem.state, 0
        codes = codes_of(applicable(PAPER, run.model))
        for nodes in Slices(run.check):
            depth, created, improved = _descend(
                run.model.shop, problem.types, work, codes, path, depth, run.cutoff, nodes
            )
            run.nodes += created
            if improved:
                run.offer(problem.types[path.kinds])
            if depth < 0:
                run.prove(run.cutoff)
                return
            # Bounds only rise along the path, so the first node with a branch left has the least.
            unfinished = np.flatnonzero(path.kinds[:depth] < len(problem.types) - 1)
            run.prove(path.bounds[unfinished[0] if len(unfinished) else depth])


@kernel
def _descend(
    shop_memory: Ints,
    types: Ints,
    work: Workload,
    codes: Ints,
    path: Path,
    depth: int,
    best: int,
    nodes: int,
) -> tuple[int, int, bool]:
    """Searches until it has made that many nodes, `path.kinds` beats `best`, or the tree ends.

    Returns the depth to go on from (-1 at the end), the nodes made, and whether `best` was beaten.
    """
    shop, created = as_shop(shop_memory), 0
    while depth >= 0 and created < nodes:
        kind = path.kinds[depth] + 1
        while kind < len(types) and work.kinds[kind].remaining == 0:
            kind += 1
        if kind == len(types) or path.bounds[depth] >= best:
            path.kinds[depth] = -1
            depth -= 1
            if depth >= 0:
                add_jobs(work, path.kinds[depth], 1)
            continue
        path.kinds[depth] = kind
        created += 1
        child = as_state(path.states[depth + 1])
        copy_state(as_state(path.states[depth]), child)
        if not enter(shop, child, types[kind]):
            continue
        if depth + 1 < len(path.kinds):
            add_jobs(work, kind, -1)
            cost = highest(codes, shop, child, work) * shop.cost_scale + child.lateness
            path.bounds[depth + 1] = max(path.bounds[depth], cost)
            depth += 1
        elif drain(shop, child) < best:
            return depth, created, True
    return depth, created, False
