"""For a shop with features that a network of "rows" has not learned.

The network proposes, and the cost decides. Each node has a plan for the jobs that remain. A child
takes the plan's next job, or brings forward a type that the network prefers: one job of it, or its
whole lot. The simulator plays each child's plan, and the cheapest children are kept.
"""

from typing import NamedTuple

import numpy as np

from agents.policy.moves import first_of_equals, move
from agents.policy.network import PREFERENCE, Network
from agents.run import Run
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.env.observations.rows import DEADLOCKS, FEATURES, Rows
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.play import complete
from fmsenv.shop.sequences import in_lots

_PROPOSALS_PER_NODE = 3
_WINDOW = 200  # jobs of a plan that are played and may move, so that time grows only linearly
_ROWS_AT_ONCE = 1024


class Layer(NamedTuple):
    """Nodes at one depth, cheapest first."""

    states: Ints
    left: Ints  # by node and type
    windows: Ints  # by node: its plan's next jobs. After those, all plans are the same


def check_by_rollouts(run: Run, network: Network, width: int) -> None:
    """Begins with the run's sequence or with whole lots by due date, whichever costs less."""
    problem, observer = run.problem, Rows(run.model)
    lots = in_lots(run.instance, problem.left)
    run.offer(lots)
    plan = lots if run.jobs is None else run.jobs
    layer = Layer(problem.state[None], problem.left[None], plan[None, :_WINDOW])
    node_bytes = 3 * sum(array.nbytes for array in layer) * (1 + 2 * _PROPOSALS_PER_NODE)
    width = min(width, max(1, run.memory // (node_bytes + 16 * len(plan))))
    trail: list[tuple[Ints, Ints]] = []  # by depth: each node's parent, and the type that it took
    with run.until_stopped():
        for depth in range(len(plan) - 1):
            parents, windows = _children(run, network, observer, layer, width)
            coming = plan[depth + _WINDOW : depth + _WINDOW + 1]
            kept, children = _cheapest(run, layer, parents, windows, coming, width)
            if len(kept) == 0:
                break
            trail.append((parents[kept], windows[kept, 0]))
            layer = children
    node, taken = 0, []
    for parents, types in reversed(trail[: len(plan) - layer.left[0].sum()]):  # Ctrl-C cuts in
        taken.append(types[node])
        node = parents[node]
    run.offer(np.array([*taken[::-1], *layer.windows[0], *plan[len(taken) + _WINDOW :]]))


def _children(
    run: Run, network: Network, observer: Rows, layer: Layer, width: int
) -> tuple[Ints, Ints]:
    """Each child's parent, and its window with the job that it takes in front."""
    liking, nodes = _liking(run, network, observer, layer), np.arange(len(layer.left))
    can_move = np.zeros(liking.shape, dtype=bool)
    can_move[nodes[:, None], layer.windows] = True
    can_move[nodes, layer.windows[:, 0]] = False
    liking[~can_move] = -np.inf
    links = np.argsort(-liking, axis=None, kind="stable")[: _PROPOSALS_PER_NODE * width]
    parents, types = np.divmod(links[liking.flat[links] > -np.inf], liking.shape[1])
    windows = layer.windows[parents]
    lot = windows == types[:, None]
    one, several = lot & (lot.cumsum(axis=1) == 1), lot.sum(axis=1) > 1
    moved = [
        np.take_along_axis(some, np.argsort(~forward, axis=1, kind="stable"), axis=1)
        for some, forward in ((windows, one), (windows[several], lot[several]))
    ]
    return np.concatenate([nodes, parents, parents[several]]), np.vstack([layer.windows, *moved])


def _liking(run: Run, network: Network, observer: Rows, layer: Layer) -> np.ndarray:
    """By node and type, the preference less the node's highest; −inf for one that cannot enter."""
    liking: np.ndarray = np.full(layer.left.shape, -np.inf)
    at_once = max(1, _ROWS_AT_ONCE // liking.shape[1])
    for first in range(0, len(liking), at_once):
        run.check()
        some = slice(first, first + at_once)
        seen, live = np.empty((*liking[some].shape, FEATURES), np.float32), layer.left[some] > 0
        observer.observe(layer.states[some], layer.left[some], seen)
        liking[some][live] = network(seen[live], live.sum(axis=1))[:, PREFERENCE]
        liking[some] -= liking[some].max(axis=1, keepdims=True)
        liking[some][seen[..., DEADLOCKS] > 0] = -np.inf
    return liking


def _cheapest(
    run: Run, layer: Layer, parents: Ints, windows: Ints, coming: Ints, width: int
) -> tuple[Ints, Layer]:
    """Which children are kept, and their layer. `coming` is the job that joins each window."""
    model, types = run.model, windows[:, 0].copy()
    states, left, times = layer.states[parents], layer.left[parents], np.zeros_like(parents)
    move(model.shop, states, types, False, times)
    left[np.arange(len(types)), types] -= 1
    rests = np.hstack([windows[:, 1:], np.tile(coming, (len(types), 1))])
    kept = np.flatnonzero(times < NEVER)
    costs, scratch = np.empty_like(times), model.start.copy()
    for first, end in Slices(run.check, first=16).over(0, len(kept)):
        _roll_out(model.shop, states, rests, kept[first:end], scratch, costs)
    run.nodes += len(types)
    if len(kept):
        kept = kept[np.argsort(costs[kept], kind="stable")]
        kept = kept[np.sort(first_of_equals(model, states[kept], left[kept]))[:width]]
    return kept, Layer(states[kept], left[kept], rests[kept])


@kernel
def _roll_out(shop: Ints, states: Ints, plans: Ints, rows: Ints, scratch: Ints, out: Ints) -> None:
    for row in rows:
        copy_state(as_state(states[row]), as_state(scratch))
        out[row] = complete(as_shop(shop), as_state(scratch), plans[row])
