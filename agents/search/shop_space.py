"""Nodes as packed states of the shop, pruned by closed-form bounds. It suits any shop."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.run import Run
from agents.search.guide import Guide, time_to_go
from agents.search.nodes import KEY, SIZE, TIME, Children, Mix, as_tally, node_at, remaining
from agents.search.passes import Space
from bounds.facts import Facts, add_jobs, facts_of
from bounds.problem import Problem
from bounds.registry import CLOSED_FORM, ESTIMATES, codes_of, highest, holding
from bounds.survey import survey
from fmsenv.kernel.index import Slots, index_of, slot_of
from fmsenv.kernel.jit import inline, kernel
from fmsenv.kernel.keys import KeyFormat, key_format, key_of, pack, unpack
from fmsenv.kernel.layout import as_shop, as_state, copy_state
from fmsenv.kernel.model import now_of
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Slices
from fmsenv.kernel.step import drain, enter

_SCORE_PER_TICK = 256


class Tools(NamedTuple):
    shop: Ints
    states: Ints  # the empty shop, then scratch for a parent and a child
    fronts: Ints
    types: Ints
    bits: KeyFormat
    mix: Mix
    bounds: Ints  # as codes
    estimates: Ints


class ShopSpace(Space):
    def __init__(self, run: Run, problem: Problem, bounds: Sequence[str] = CLOSED_FORM) -> None:
        model, names = problem.model, holding(bounds, problem.model)
        self.problem, self.facts, self.guide = problem, facts_of(problem), Guide()
        self.slices = Slices(run.check)
        self.tools = Tools(
            shop=model.shop,
            states=np.stack([model.start] * 3),
            fronts=np.zeros(model.stations, dtype=np.int64),
            types=problem.types,
            bits=key_format(model),
            mix=Mix.of(problem.counts),
            bounds=codes_of(name for name in names if name in CLOSED_FORM),
            estimates=codes_of(name for name in names if name in ESTIMATES),
        )
        self.root = self.tools.mix.node(problem.counts, self.tools.bits.words)
        self.root[0, TIME] = now_of(problem.state)
        self.root[0, self.tools.mix.end :] = key_of(model, problem.state)
        trips = problem.counts @ model.steps["trips_left"][model.first_steps[problem.types]]
        self.typical_step = max(1.0, self.facts.sums["stay"][0] / trips)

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
                    self.tools, self.facts, self.guide, soft, layer, link, end,
                    children.rows, children.tally, slots,
                )  # fmt: skip


@inline
def _load_parent(tools: Tools, facts: Facts, layer: Ints, row: int) -> None:
    parent = as_state(tools.states[1])
    copy_state(as_state(tools.states[0]), parent)
    parent.now = node_at(layer, row).time
    unpack(as_shop(tools.shop), layer[row, tools.mix.end :], tools.bits, parent)
    for kind in range(len(tools.types)):
        change = remaining(tools.mix, layer[row], kind) - facts.kinds[kind].remaining
        if change:
            add_jobs(facts, kind, change)


@inline
def _write_key(tools: Tools, parent: Ints, kind: int, row: Ints) -> None:
    mix = tools.mix
    for column in range(KEY, mix.end):
        row[column] = parent[column]
    row[mix.column[kind]] -= 1 << mix.shift[kind]
    pack(as_shop(tools.shop), as_state(tools.states[2]), tools.bits, row[mix.end :], tools.fronts)


@kernel
def _expand(
    tools: Tools,
    facts: Facts,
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
    shop, tally = as_shop(tools.shop), as_tally(tally_memory)
    parent, child = as_state(tools.states[1]), as_state(tools.states[2])
    for link in range(first, end):
        if tally.size == len(rows):
            return link
        row, kind = divmod(link, len(tools.types))
        if kind == 0 or link == first:
            _load_parent(tools, facts, layer, row)
        if facts.kinds[kind].remaining == 0:
            continue
        tally.created += 1
        copy_state(parent, child)
        if not enter(shop, child, tools.types[kind]):
            continue
        _write_key(tools, layer[row], kind, rows[tally.size])
        slot = slot_of(slots, rows, tally.size, KEY)
        equal = slots[slot] - 1
        if equal >= 0 and node_at(rows, equal).time <= child.now:
            continue
        node = node_at(rows, tally.size)
        node.time, node.link, estimate = child.now, link, 0
        if facts.sums[0].jobs == 1:
            node.bound = node.score = drain(shop, child)
        else:
            add_jobs(facts, kind, -1)
            survey(shop, child, facts)
            node.bound = max(node_at(layer, row).bound, highest(tools.bounds, shop, child, facts))
            if node.bound < tally.cutoff:
                estimate = highest(tools.estimates, shop, child, facts)
                to_go = time_to_go(shop, child, facts, guide, soft)
                node.score = child.now * _SCORE_PER_TICK + int(to_go * _SCORE_PER_TICK)
            add_jobs(facts, kind, 1)
        if node.bound >= tally.cutoff:
            continue
        if estimate >= tally.cutoff or node.score >= tally.threshold:
            tally.least_dropped = min(tally.least_dropped, node.bound)
        elif equal >= 0:
            for column in range(KEY):
                rows[equal, column] = rows[tally.size, column]
        else:
            tally.size += 1
            slots[slot] = tally.size
    return end
