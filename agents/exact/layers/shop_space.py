"""Nodes as packed states of the shop, pruned by closed-form bounds. It suits any shop."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.exact.layers.guide import Guide, time_to_go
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
    as_tally,
    node_at,
    remaining,
)
from agents.exact.layers.passes import Space
from agents.run import Run
from bounds.jobs_inside import count_jobs_inside
from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, ESTIMATES, codes_of, highest, holding
from bounds.workload import Workload, add_jobs, workload_of
from fmsenv.kernel.index import Slots, index_of, slot_of
from fmsenv.kernel.jit import inline, kernel
from fmsenv.kernel.keys import KeyFormat, key_format, key_of, pack, unpack
from fmsenv.kernel.layout import as_shop, as_state, copy_state
from fmsenv.kernel.model import now_of
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Slices
from fmsenv.kernel.step import drain, enter

_SCORE_PER_TICK = 256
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


class ShopSpace(Space):
    def __init__(self, run: Run, problem: Problem, bounds: Sequence[str] = CLOSED_FORM) -> None:
        model, names = problem.model, holding(bounds, problem.model)
        self.problem, self.work, self.guide = problem, workload_of(problem), Guide()
        self.slices = Slices(run.check)
        bits = key_format(model)
        self.tools = Tools(
            shop=model.shop,
            states=np.stack([model.start] * 3),
            fronts=np.zeros(model.stations, dtype=np.int64),
            types=problem.types,
            bits=bits,
            mix=Mix.of(problem.counts),
            bounds=codes_of(name for name in names if name in CLOSED_FORM),
            estimates=codes_of(name for name in names if name in ESTIMATES),
            known=no_transitions(len(problem.types), bits.words, min(run.memory // 16, 2**24)),
        )
        self.root = self.tools.mix.node(problem.counts, bits.words)
        self.root[0, TIME] = now_of(problem.state)
        self.root[0, self.tools.mix.end :] = key_of(model, problem.state)
        trips = problem.counts @ model.steps["trips_left"][model.first_steps[problem.types]]
        self.typical_step = max(1.0, self.work.sums["stay"][0] / trips)

    def buffers(self, width: int) -> list[Children]:
        return [Children(self.root.shape[1], width, 64)]

    def expand(self, layer: Ints, jobs_left: int, parts: list[Children]) -> None:
        (children,) = parts
        soft = self.guide.softness * self.typical_step * math.sqrt(jobs_left + 1)
        slots = index_of(children.rows, 0, KEY)
        for link, end in self.slices.over(0, len(layer) * len(self.problem.types)):
            while link < end:
                if children.make_room():
                    slots = index_of(children.rows, children.tally[SIZE], KEY)
                link = _expand(
                    self.tools, self.work, self.guide, soft, layer, link, end,
                    children.rows, children.tally, slots,
                )  # fmt: skip


@inline
def _load_parent(tools: Tools, work: Workload, layer: Ints, row: int) -> None:
    parent = as_state(tools.states[PARENT])
    copy_state(as_state(tools.states[EMPTY]), parent)
    parent.now = node_at(layer, row).time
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
def _judge(tools: Tools, work: Workload, guide: Guide, soft: float, kind: int, node: Node) -> int:
    """Raises the child's bound from its parent's and scores it. Returns its highest estimate."""
    shop, child = as_shop(tools.shop), as_state(tools.states[CHILD])
    if work.sums[0].jobs == 1:
        node.bound = node.score = drain(shop, child)
        return 0
    add_jobs(work, kind, -1)
    count_jobs_inside(shop, child, work)
    node.bound = max(node.bound, highest(tools.bounds, shop, child, work))
    to_go = time_to_go(shop, child, work, guide, soft)
    node.score = child.now * _SCORE_PER_TICK + int(to_go * _SCORE_PER_TICK)
    estimate = highest(tools.estimates, shop, child, work)
    add_jobs(work, kind, 1)
    return estimate


@kernel
def _expand(
    tools: Tools,
    work: Workload,
    guide: Guide,
    soft: float,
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
        for column in range(KEY, mix.end):
            new[column] = layer[row, column]
        new[mix.column[kind]] -= 1 << mix.shift[kind]
        ticks = look_up(tools.known, parents_row, kind, new[mix.end :])
        played = ticks < 0
        if played:
            if not _play(tools, kind):
                continue
            child = as_state(tools.states[CHILD])
            ticks = child.now - parent.time
            pack(as_shop(tools.shop), child, tools.bits, new[mix.end :], tools.fronts)
            remember(tools.known, parents_row, kind, new[mix.end :], ticks)
        node.time, node.bound, node.link = parent.time + ticks, parent.bound, link
        slot = slot_of(slots, rows, tally.size, KEY)
        equal = slots[slot] - 1
        if equal >= 0 and node_at(rows, equal).time <= node.time:
            continue
        if not played:
            _play(tools, kind)
        estimate = _judge(tools, work, guide, soft, kind, node)
        if node.bound >= tally.cutoff:
            continue
        if estimate >= tally.cutoff or node.score >= tally.threshold:
            tally.least_dropped = min(tally.least_dropped, node.bound)
        elif equal >= 0:
            for column in range(KEY):
                rows[equal, column] = new[column]
        else:
            tally.size += 1
            slots[slot] = tally.size
    return end
