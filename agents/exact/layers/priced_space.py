"""Nodes as states of the automaton, pruned by the priced bound.

A layer is sorted by its remaining counts. The parents of one mix of counts are then one run of rows
for each kind, so merging needs only a table the size of the automaton, which stays in the cache.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from agents.exact.layers.nodes import KEY, TIME, Children, Mix, as_tally, node_at, remaining
from agents.exact.layers.passes import Space
from agents.run import Run
from agents.threads import in_parallel
from bounds.automaton.building import DEAD, Automaton
from bounds.automaton.priced import PricedTable, Start
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

_WIDTH_FOR_THREADS = 16_384  # below it, handing a layer over costs more than it saves
_WORK_PER_CALL = 8_000_000  # children × price vectors


class Scratch(NamedTuple):
    cursors: Ints  # per kind: the next parent, and the end of this part's parents
    child: Ints  # a row with the mix that is being filled
    earliest: Ints  # per state: the time and link of its best child in this mix
    reached: Ints  # the states that have one
    priced: Ints  # per price vector: λ · the mix


class PricedSpace(Space):
    """Expands layers of the automaton's states. Times are in 1/scale of a tick."""

    def __init__(self, run: Run, start: Start, table: PricedTable) -> None:
        problem, self.scaled, state, time = start
        self.run, self.problem, self.table = run, problem, table
        self.mix = Mix.of(problem.counts)
        self.root = self.mix.node(problem.counts, 1)
        self.root[0, TIME], self.root[0, -1] = time, state
        self.scratch: list[Scratch] = []
        self.samples: list[tuple[int, Ints]] = []  # states and counts that the last pass met

    def buffers(self, width: int) -> list[Children]:
        parts = self.run.settings.threads if width >= _WIDTH_FOR_THREADS else 1
        states, columns = len(self.scaled.automaton.drain), self.root.shape[1]
        self.samples = []
        self.scratch = [
            Scratch(
                cursors=np.zeros((len(self.problem.types), 2), dtype=np.int64),
                child=np.zeros(columns, dtype=np.int64),
                earliest=np.full((states, 2), NEVER, dtype=np.int64),
                reached=np.zeros(states, dtype=np.int64),
                priced=np.zeros(self.table.prices.shape[1], dtype=np.int64),
            )
            for _ in range(parts)
        ]
        slack = min(states, (width + parts) * len(self.problem.types))
        return [Children(columns, min(width, 2 * width // parts), slack) for _ in range(parts)]

    def expand(self, layer: Ints, jobs_left: int, parts: list[Children]) -> None:
        if (jobs_left + 1) % (self.problem.jobs // 64 + 1) == 0:
            sample = layer[self.run.rng.integers(len(layer))]
            self.samples.append((int(sample[-1]), self.mix.counts(sample)))
        if 2 * len(layer) < _WIDTH_FOR_THREADS:
            parts = parts[:1]
        starts: list[int | list[int]] = [0, *self._splits(layer, len(parts)), len(layer)]
        rest = self.table.row(jobs_left)
        work = _WORK_PER_CALL // (rest.shape[1] + 8)

        def fill(part: int) -> None:
            children, scratch = parts[part], self.scratch[part]
            scratch.cursors[:, 0], scratch.cursors[:, 1] = starts[part], starts[part + 1]
            done = False
            while not done:
                self.run.check()
                children.make_room()
                done = _expand(
                    self.scaled.automaton, self.scaled.scale, self.table.prices, rest, self.mix,
                    layer, scratch, children.rows, children.tally, children.slack, work,
                )  # fmt: skip

        in_parallel(self.run, fill, len(parts))

    def _splits(self, layer: Ints, parts: int) -> list[list[int]]:
        """For each part but the first, per kind, the first parent whose child belongs to it.

        The parts meet at mixes that share out a sample of the children evenly.
        """
        if parts == 1:
            return []
        mixes, kinds = layer[:, KEY : self.mix.end], np.eye(len(self.problem.types), dtype=np.int64)
        one_job = np.concatenate([self.mix.node(kind, 0) for kind in kinds])[:, KEY:]
        sample = layer[:: len(layer) // (16 * parts) + 1]
        rows, entering = np.nonzero([self.mix.counts(row) for row in sample])
        children = sorted((sample[rows, KEY : self.mix.end] - one_job[entering]).tolist())
        return [
            [
                bisect_left(mixes, parent, key=lambda row: row.tolist())
                for parent in (children[len(children) * part // parts] + one_job).tolist()
            ]
            for part in range(1, parts)
        ]


@inline
def _order(mix: Mix, parent: Ints, kind: int, child: Ints) -> int:
    """Negative, zero or positive as the parent less one job of the kind sorts against the child."""
    for column in range(KEY, mix.end):
        word = parent[column] - ((column == mix.column[kind]) << mix.shift[kind])
        if word != child[column]:
            return word - child[column]
    return 0


@inline
def _next_mix(mix: Mix, layer: Ints, scratch: Scratch) -> bool:
    """Sets `scratch.child` to the least mix that a parent still leads to."""
    cursors, child = scratch.cursors, scratch.child
    child[KEY] = NEVER
    for kind in range(len(cursors)):
        row = cursors[kind, 0]
        while row < cursors[kind, 1] and remaining(mix, layer[row], kind) == 0:
            row += 1
        cursors[kind, 0] = row
        if row < cursors[kind, 1] and _order(mix, layer[row], kind, child) < 0:
            for column in range(KEY, mix.end):
                child[column] = layer[row, column]
            child[mix.column[kind]] -= 1 << mix.shift[kind]
    return child[KEY] != NEVER


@inline
def _merge(automaton: Automaton, mix: Mix, layer: Ints, scratch: Scratch) -> tuple[int, int]:
    """Finds the earliest child in each state. Returns how many states and how many children."""
    cursors, earliest = scratch.cursors, scratch.earliest
    states, created = 0, 0
    for kind in range(len(cursors)):
        row = cursors[kind, 0]
        while row < cursors[kind, 1] and _order(mix, layer[row], kind, scratch.child) == 0:
            state = automaton.following[layer[row, mix.end], kind]
            time = node_at(layer, row).time + automaton.ticks[layer[row, mix.end], kind]
            if time < earliest[state, 0] and state != DEAD:
                if earliest[state, 0] == NEVER:
                    scratch.reached[states] = state
                    states += 1
                earliest[state, 0], earliest[state, 1] = time, row * len(cursors) + kind
            row += 1
        created += row - cursors[kind, 0]
        cursors[kind, 0] = row
    return states, created


@kernel
def _expand(
    automaton: Automaton,
    scale: int,
    prices: Ints,
    rest: Ints,
    mix: Mix,
    layer: Ints,
    scratch: Scratch,
    rows: Ints,
    tally_memory: Ints,
    slack: int,
    work: int,
) -> bool:
    """Adds children, mix by mix, until the work or the room runs out. True when all are in."""
    tally, priced = as_tally(tally_memory), scratch.priced
    highest = min(tally.cutoff - 1, NEVER // 16 // scale) * scale
    while work > 0 and tally.size + slack <= len(rows):
        if not _next_mix(mix, layer, scratch):
            return True
        states, created = _merge(automaton, mix, layer, scratch)
        tally.created += created
        work -= created + len(prices)
        for lane in range(len(priced)):
            priced[lane] = 0
        for kind in range(len(prices)):
            count, price = remaining(mix, scratch.child, kind), prices[kind]
            for lane in range(len(priced)):
                priced[lane] += count * price[lane]
        for state in scratch.reached[:states]:
            time, scratch.earliest[state, 0] = scratch.earliest[state, 0], NEVER
            to_go, walks = -NEVER, rest[state]
            for lane in range(len(priced)):
                to_go = max(to_go, priced[lane] + walks[lane])
            if time + to_go > highest:
                continue
            bound = -(-(time + to_go) // scale)
            # Ties are many, and breaking them by position would favour one end of the mixes.
            score = time + to_go + (((scratch.child[KEY] + state) * 0x2545F4914F6CDD1D >> 40) & 63)
            if score >= tally.threshold:
                tally.least_dropped = min(tally.least_dropped, bound)
                continue
            node = node_at(rows, tally.size)
            node.time, node.bound, node.score = time, bound, score
            node.link = scratch.earliest[state, 1]
            for column in range(KEY, mix.end):
                rows[tally.size, column] = scratch.child[column]
            rows[tally.size, mix.end] = state
            tally.size += 1
    return False
