"""A good sequence without a skeleton: the relaxation's cycles, rounded down, then a narrow pass.

It proves nothing. It gives a long book a close sequence while the proof is still under path.
"""

from collections.abc import Sequence

import numpy as np

from agents.exact.cycles.fill import spliced
from agents.exact.cycles.shortest_paths import Graph, Paths, States, Walk
from agents.exact.layers.passes import descend
from agents.exact.layers.priced_space import PricedSpace
from agents.run import Run
from bounds.automaton.priced import NO_WALK, PricedTable, Start
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

_LEFT = 40  # jobs, for the pass
_MOST_LEFT = 400
_WIDTH = 512


def offer_rounded(
    run: Run,
    start: Start,
    graph: Graph,
    allowed: States,
    all_paths: Sequence[Paths],
    repeats: Sequence[tuple[Walk, float]],
) -> None:
    counts, scaled = start.problem.counts, start.scaled
    tour = _tour(graph, allowed, all_paths[0], [cycle for cycle, _ in repeats])
    left = counts - graph.counts(tour)
    if left.min() < 0:
        return
    whole = []
    for cycle, count in repeats[::-1]:  # the rarest first, as they carry the rarest kinds
        own = graph.counts(cycle)
        wanted = int(count * (1 - (_LEFT + len(tour.kinds)) / start.problem.jobs))
        if (times := min(wanted, (left[own > 0] // own[own > 0]).min())) > 0:
            whole.append((cycle, times))
            left -= times * own
    head = start.problem.types[spliced(graph, tour, whole)[0]]
    rest = start.after(head.tolist())
    if not 0 < rest.problem.jobs <= _MOST_LEFT:
        return
    prices: Ints = np.array(
        [each * (scaled.scale / scale) for (each, scale), _, _ in all_paths[:4]]
    )
    prices = prices.clip(-scaled.highest_price, scaled.highest_price).astype(np.int64)
    table = PricedTable(scaled, prices, rest.problem.jobs, run.memory // 8, run.check)
    graph.work += rest.problem.jobs * graph.states * graph.kinds
    space = PricedSpace(run, rest, table)
    width = space.fitting(_WIDTH, run.memory // 8)
    if (tail := descend(run, space, width, NEVER, prove=lambda _: None).jobs) is not None:
        run.offer(run.problem.unpooled(np.concatenate([head, tail])))


def _tour(graph: Graph, allowed: States, paths: Paths, cycles: list[Walk]) -> Walk:
    """A walk from the root that touches the cycles, always going to the nearest one next."""
    tour, state = Walk([], []), graph.root
    while cycles := [c for c in cycles if not {*tour.states, state} & set(c.states)]:
        through = graph.through(paths, allowed, [s for cycle in cycles for s in cycle.states])
        if through.cost[state] >= NO_WALK:
            break
        leg = graph.follow(through.choice, state)
        tour = Walk(tour.states + leg.states, tour.kinds + leg.kinds)
        state = graph.last_state(tour)
    return tour
