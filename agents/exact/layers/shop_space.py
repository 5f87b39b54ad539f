"""Nodes as packed states of the shop, pruned by closed-form bounds. It suits any shop."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.exact.layers.dominance import (
    LATENESS,
    NEXT_EQUAL,
    compare_with_equal_nodes,
    index_equal_nodes,
)
from agents.exact.layers.guide import (
    DATED_GUIDES,
    GUIDES,
    Guide,
    imbalance,
    lateness_to_come,
    risk_taken,
    time_to_go,
)
from agents.exact.layers.known_transitions import (
    KnownTransitions,
    look_up,
    no_transitions,
    remember,
    row_for,
)
from agents.exact.layers.nodes import (
    KEY,
    SIZE,
    TIME,
    Children,
    Mix,
    Node,
    Tally,
    as_tally,
    node_at,
    remaining,
)
from agents.exact.layers.passes import Outcome, Space, search_pass
from agents.run import Run
from bounds.closed_form.lateness import least_lateness
from bounds.jobs_inside import count_jobs_inside
from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, ESTIMATES, applicable, codes_of, highest
from bounds.workload import Workload, add_jobs
from bounds.workload_tables import build_workload
from fmsenv.compiler.hash_index import Slots, index_of, slot_of
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.keys import KeyFormat, key_format, key_of, pack, unpack
from fmsenv.kernel.layout import NEVER, as_shop, as_state, copy_state
from fmsenv.kernel.model import lateness_of, now_of
from fmsenv.kernel.step import drain, enter

_SCORE_PER_UNIT = 256.0  # of cost, unless scores could overflow
EMPTY, PARENT, CHILD = range(3)


class Tools(NamedTuple):
    shop: Ints
    states: Ints  # EMPTY, and scratch for PARENT and CHILD
    fronts: Ints
    types: Ints
    bits: KeyFormat
    mix: Mix
    bounds: Ints  # as codes
    estimates: Ints
    known: KnownTransitions
    key_at: int  # the first column of the counts
    heaviest_inside: int  # the most that the jobs inside can weigh; 0 without due dates
    shares: NDArray[np.float64]  # of each kind at the root
    score_per_unit: float
    least_makespan: int  # that is known from elsewhere


class ShopSpace(Space):
    def __init__(self, run: Run, problem: Problem, bounds: Sequence[str] = CLOSED_FORM) -> None:
        model, names = problem.model, applicable(bounds, problem.model)
        self.problem, self.work = problem, build_workload(problem)
        self.guides = DATED_GUIDES if model.weights.any() else GUIDES
        self.guide = self.guides[0]
        self.slices = Slices(run.check)
        bits, is_dated = key_format(model), model.weights.any()
        key_at = NEXT_EQUAL + 1 if is_dated else KEY
        self.tools = Tools(
            shop=model.shop,
            states=np.stack([model.start] * 3),
            fronts=np.zeros(model.stations, dtype=np.int64),
            types=problem.types,
            bits=bits,
            mix=Mix.of(problem.counts, key_at),
            bounds=codes_of(name for name in names if name in CLOSED_FORM),
            estimates=codes_of(name for name in names if name in ESTIMATES),
            known=no_transitions(len(problem.types), bits.words, min(run.memory // 16, 2**24)),
            key_at=key_at,
            shares=problem.counts / problem.jobs,
            heaviest_inside=min(int(model.weights.max()) * model.max_jobs, NEVER // 2),
            score_per_unit=min(_SCORE_PER_UNIT, NEVER / 64 / (model.max_cost + 1)),
            least_makespan=run.least_makespan,
        )
        self.root = self.tools.mix.node(problem.counts, bits.words)
        self.root[0, TIME] = now_of(problem.state)
        if is_dated:
            self.root[0, LATENESS] = lateness_of(problem.state)
        self.root[0, self.tools.mix.end :] = key_of(model, problem.state)
        trips = problem.counts @ model.steps["trips_left"][model.first_steps[problem.types]]
        self.typical_step = max(1.0, self.work.sums["stay"][0] / trips)  # in ticks

    def guided_pass(self, run: Run, guide: Guide, width: int, cutoff: int | None = None) -> Outcome:
        """One pass with another guide than its own."""
        own, self.guide = self.guide, guide
        try:
            return search_pass(run, self, width, cutoff)
        finally:
            self.guide = own

    def buffers(self, width: int) -> list[Children]:
        return [Children(self.root.shape[1], width, 64)]

    def expand(self, layer: Ints, jobs_left: int, parts: list[Children]) -> None:
        (children,) = parts
        guide = self.guide._replace(  # in ticks
            softness=self.guide.softness * self.typical_step * math.sqrt(jobs_left + 1),
            balance=self.guide.balance * self.typical_step,
        )
        slots = index_of(children.rows, 0, 0)
        for link, end in self.slices.over(0, len(layer) * len(self.problem.types)):
            while link < end:
                if children.make_room():
                    slots = index_equal_nodes(
                        children.rows, children.tally[SIZE], self.tools.key_at
                    )
                link = _expand(
                    self.tools, self.work, guide, layer, link, end,
                    children.rows, children.tally, slots,
                )  # fmt: skip


@inline
def _load_parent(tools: Tools, work: Workload, layer: Ints, row: int) -> None:
    parent = as_state(tools.states[PARENT])
    copy_state(as_state(tools.states[EMPTY]), parent)
    parent.now = node_at(layer, row).time
    parent.lateness = layer[row, LATENESS] if tools.heaviest_inside else 0
    unpack(as_shop(tools.shop), layer[row, tools.mix.end :], tools.bits, parent)
    for kind in range(len(tools.types)):
        change = remaining(tools.mix, layer[row], kind) - work.kinds[kind].remaining
        if change:
            add_jobs(work, kind, change)


@inline
def _play(tools: Tools, kind: int) -> bool:
    """Makes the child from the parent. False on deadlock."""
    child = as_state(tools.states[CHILD])
    copy_state(as_state(tools.states[PARENT]), child)
    return enter(as_shop(tools.shop), child, tools.types[kind])


@inline
def _judge(tools: Tools, work: Workload, guide: Guide, kind: int, node: Node, tally: Tally) -> int:
    """Scores the child and raises its bound from its parent's. Returns its highest estimate.

    Most children of a crowded layer are dropped. If the parent's bound already shows that one will
    not lower the least bound of those, its own is not needed.
    """
    shop, child = as_shop(tools.shop), as_state(tools.states[CHILD])
    if work.sums[0].jobs == 1:
        node.bound = node.score = drain(shop, child)
        return 0
    add_jobs(work, kind, -1)
    count_jobs_inside(shop, child, work)
    if not guide.risk:
        to_go = time_to_go(shop, child, work, guide) + guide.balance * imbalance(work, tools.shares)
        score = (child.now + to_go) * shop.cost_scale + child.lateness
        score += work.sums[0].lateness_inside
        if work.sums[0].weight:
            score += lateness_to_come(child, work, to_go)
        node.score = int(min(score * tools.score_per_unit, NEVER / 2))
    estimate = 0
    if guide.risk or node.score < tally.threshold or node.bound < tally.least_dropped:
        makespan = max(highest(tools.bounds, shop, child, work), tools.least_makespan)
        lateness = least_lateness(child, work)
        node.bound = max(node.bound, makespan * shop.cost_scale + lateness)
        estimate = highest(tools.estimates, shop, child, work) * shop.cost_scale + lateness
    if guide.risk:  # after the bounds, since it uses up the state
        risk = risk_taken(shop, child, work, tools.shares, guide, tally.created + child.now)
        node.score = int(risk * _SCORE_PER_UNIT)
    add_jobs(work, kind, 1)
    return estimate


@kernel
def _expand(
    tools: Tools,
    work: Workload,
    guide: Guide,
    layer: Ints,
    first: int,
    end: int,
    rows: Ints,
    tally_memory: Ints,
    slots: Slots,
) -> int:
    """Tries the links first..end, each a parent and a kind. Returns the first not tried."""
    tally, mix, parents_row = as_tally(tally_memory), tools.mix, 0
    for link in range(first, end):
        if tally.size == len(rows):
            return link
        row, kind = divmod(link, len(tools.types))
        if kind == 0 or link == first:
            _load_parent(tools, work, layer, row)
            parents_row = row_for(tools.known, layer[row, mix.end :])
        if work.kinds[kind].remaining == 0:
            continue
        tally.created += 1
        parent, node, new = node_at(layer, row), node_at(rows, tally.size), rows[tally.size]
        for column in range(tools.key_at, mix.end):
            new[column] = layer[row, column]
        new[mix.column[kind]] -= 1 << mix.shift[kind]
        ticks = look_up(tools.known, parents_row, kind, new[mix.end :])
        played = ticks < 0 or tools.heaviest_inside > 0  # lateness depends on the clock
        if played:
            if not _play(tools, kind):
                continue
            child = as_state(tools.states[CHILD])
            ticks = child.now - parent.time
            if tools.heaviest_inside:
                new[LATENESS] = child.lateness
            pack(as_shop(tools.shop), child, tools.bits, new[mix.end :], tools.fronts)
            remember(tools.known, parents_row, kind, new[mix.end :], ticks)
        node.time, node.bound, node.link = parent.time + ticks, parent.bound, link
        slot = slot_of(slots, rows, tally.size, tools.key_at)
        weight = tools.heaviest_inside + work.sums[0].weight
        is_beaten, beats = compare_with_equal_nodes(
            as_shop(tools.shop), rows, tally.size, slots[slot] - 1, weight
        )
        if is_beaten:
            continue
        if not played:
            _play(tools, kind)
        estimate = _judge(tools, work, guide, kind, node, tally)
        if node.bound >= tally.cutoff:
            continue
        if estimate >= tally.cutoff or node.score >= tally.threshold:
            tally.least_dropped = min(tally.least_dropped, node.bound)
        elif beats >= 0:
            for column in range(min(tools.key_at, NEXT_EQUAL)):
                rows[beats, column] = new[column]
        else:
            if tools.heaviest_inside:
                new[NEXT_EQUAL] = slots[slot] - 1
            tally.size += 1
            slots[slot] = tally.size
    return end
