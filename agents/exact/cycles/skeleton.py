"""The cheapest skeleton: a walk that makes every stop, and leaves counts that are in the lattice.

A sequence that makes every stop is such a walk, since it leaves nothing. So the cheapest one, with
the time of the repeats that it leaves, is a lower bound for them all. The search is A*.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from agents.exact import budgets
from agents.exact.cycles.detours import Detours
from agents.exact.cycles.heap import pop, push
from agents.exact.cycles.residues import NO_ROOM, ZERO, Residues, one_less, residues_of
from agents.exact.cycles.shortest_paths import Graph, Walk
from bounds.automaton.building import Automaton
from bounds.automaton.priced import NO_WALK
from fmsenv.compiler.hash_index import Slots, index_of, slot_of
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints, reader, view, words_in
from fmsenv.compiler.slices import Slices

_FINE = 64  # fractions of a tick in a node's bound
_SAMPLES = 16
_ENDED = -1  # as a key: the skeleton is complete
GOING, FULL, DONE = range(3)


class Node:
    time: int  # with that of the repeats booked
    link: int  # the parent's row × kinds + the kind that entered
    key: int  # its residue, mask and state, as bit fields


class Tally:
    nodes: int
    open: int  # in the heap
    cutoff: int  # a bound above it prunes
    bound: int  # of the node that was taken last
    row: int  # of that node
    state_bits: int
    mask_bits: int


KEY = 2
_node, _tally = reader(Node), reader(Tally)


class Search(NamedTuple):
    automaton: Automaton
    detours: Detours
    residues: Residues
    nodes: Ints
    slots: Slots
    heap: Ints  # bound, row
    tally: Ints
    to_go: Ints  # scratch, by price vector


class Skeleton(NamedTuple):
    bound: int  # in ticks from the root; the cutoff if there is no skeleton below it
    walk: Walk | None
    nodes: int
    residues: tuple[Ints, ...] = ()  # if it ran out of room: some that it had reached
    states: tuple[int, ...] = ()  # and those in which it was busiest


def work_of(graph: Graph, nodes: int) -> int:
    return nodes * graph.kinds * budgets.WORK_PER_CHILD


def bytes_per_node(graph: Graph, vectors: int) -> int:
    return 8 * (words_in(Node) + 2) + 12 + 2 * (3 * graph.kinds + vectors + 2)


def cheapest_skeleton(
    graph: Graph, detours: Detours, lattice: list[list[int]], counts: Ints, cutoff: int, room: int
) -> Skeleton | None:
    """The cheapest skeleton below the cutoff, in `room` nodes; None if sums could overflow."""
    start = residues_of(lattice, counts, detours.prices, detours.scales, room // 4)
    if start is None:
        return None
    residues, residue, booked = start
    stops, state_bits = detours.onward.shape[1], graph.states.bit_length()
    mask = (1 << stops) - 1 & ~detours.touches.item(graph.root)
    nodes = np.empty((room, words_in(Node)), dtype=np.int64)
    nodes[0] = booked, 0, ((residue << stops) + mask << state_bits) + graph.root
    search = Search(
        automaton=graph.automaton,
        detours=detours,
        residues=residues,
        nodes=nodes,
        slots=index_of(nodes, 1, KEY),
        heap=np.empty((room, 2), dtype=np.int64),
        tally=np.zeros(words_in(Tally), dtype=np.int64),
        to_go=np.empty(len(detours.scales), dtype=np.int64),
    )
    search.heap[0], tally = 0, view(Tally, search.tally)[0]
    tally["nodes"], tally["open"], tally["cutoff"] = 1, 1, (cutoff - 1) * _FINE
    tally["state_bits"], tally["mask_bits"] = state_bits, stops
    for work in Slices(graph.check, first=1000):
        if (status := _search(search, work)) != GOING:
            break
    made = int(tally["nodes"])
    graph.work += work_of(graph, made)
    bound = -(-int(tally["bound"]) // _FINE)
    if status == FULL:
        keys = nodes[made // 2 : made : made // 4096 + 1, KEY]
        keys = keys[keys != _ENDED]
        busiest = Counter((keys & (1 << state_bits) - 1).tolist()).most_common(_SAMPLES)
        reached = residues.counts[keys[:: len(keys) // _SAMPLES + 1] >> (state_bits + stops)]
        return Skeleton(bound, None, made, tuple(reached), tuple(state for state, _ in busiest))
    walk = _trace(graph, nodes, int(tally["row"])) if bound < cutoff else None
    return Skeleton(bound, walk, made)


def _trace(graph: Graph, nodes: Ints, row: int) -> Walk:
    links, walk = view(Node, nodes)["link"][:, 0], Walk([], [])
    row = links.item(row)  # an end's link is just the row of its last state
    while row:
        row, kind = divmod(links.item(row), graph.kinds)
        walk.states.append(nodes.item(row, KEY) & ((1 << graph.states.bit_length()) - 1))
        walk.kinds.append(kind)
    return Walk(walk.states[::-1], walk.kinds[::-1])


@inline
def _node_at(search: Search, row: int) -> Node:
    return _node(search.nodes, row * search.nodes.shape[1])


@inline
def _bound(search: Search, state: int, mask: int, residue: int, time: int, cutoff: int) -> int:
    """In 1/_FINE of a tick: the highest of time + prices · residue + the path through the stops."""
    detours, to_go = search.detours, search.to_go
    via, stops = detours.via[state], detours.onward.shape[1]
    for vector in range(len(to_go)):
        to_go[vector] = NO_WALK if mask else via[stops, vector]
    for stop in range(stops):
        if mask >> stop & 1:
            for vector in range(len(to_go)):
                cost = via[stop, vector] + detours.onward[mask, stop, vector]
                to_go[vector] = min(to_go[vector], cost)
    bound = -NO_WALK
    for vector in range(len(to_go)):
        scale = detours.scales[vector]
        scaled = time * scale + search.residues.priced[residue, vector] + to_go[vector]
        if to_go[vector] > NO_WALK // 2 or scaled > cutoff // _FINE * scale:
            return NO_WALK
        bound = max(bound, -(-max(scaled, 0) * _FINE // scale))
    return bound


@inline
def _offer(search: Search, state: int, mask: int, residue: int, time: int, link: int) -> None:
    """Adds a node, unless it is pruned or an equal one is as early."""
    tally = _tally(search.tally, 0)
    mask &= ~search.detours.touches[state]
    bound = _bound(search, state, mask, residue, time, tally.cutoff)
    if bound > tally.cutoff:
        return
    node = _node_at(search, tally.nodes)
    node.time, node.link = time, link
    node.key = ((residue << tally.mask_bits) + mask << tally.state_bits) + state
    slot = slot_of(search.slots, search.nodes, tally.nodes, KEY)
    if search.slots[slot] and _node_at(search, search.slots[slot] - 1).time <= time:
        return
    search.slots[slot] = tally.nodes + 1
    _open(search, bound)


@inline
def _end(search: Search, time: int) -> None:
    """Completes the skeleton of the node that was taken last, unless it is pruned."""
    tally = _tally(search.tally, 0)
    if time <= tally.cutoff // _FINE:
        end = _node_at(search, tally.nodes)
        end.time, end.link, end.key = time, tally.row, _ENDED
        tally.cutoff = (time - 1) * _FINE  # from now on only a cheaper one matters
        _open(search, tally.cutoff + 1)


@inline
def _open(search: Search, bound: int) -> None:
    tally = _tally(search.tally, 0)
    push(search.heap, tally.open, bound, tally.nodes)
    tally.open += 1
    tally.nodes += 1


@kernel
def _search(search: Search, work: int) -> int:
    """Expands up to that many nodes. When it is DONE, the tally's bound is the answer."""
    tally, (following, ticks, drain) = _tally(search.tally, 0), search.automaton
    kinds, masks = following.shape[1], 1 << tally.mask_bits
    for _ in range(work):
        if tally.open == 0:
            tally.bound = tally.cutoff + 1
            return DONE
        if tally.nodes + kinds + 1 > len(search.nodes):
            return FULL
        tally.bound, tally.row = pop(search.heap, tally.open)
        tally.open -= 1
        node = _node_at(search, tally.row)
        if node.key == _ENDED:
            return DONE
        if search.slots[slot_of(search.slots, search.nodes, tally.row, KEY)] != tally.row + 1:
            continue  # an earlier equal node has taken its place
        rest, state = divmod(node.key, 1 << tally.state_bits)
        residue, mask = divmod(rest, masks)
        if mask == 0 and residue == ZERO and drain[state] < NO_WALK:
            _end(search, node.time + drain[state])
        for kind in range(kinds):
            after, repeats = one_less(search.residues, search.detours.prices, residue, kind)
            if after == NO_ROOM:
                return FULL
            time = node.time + ticks[state, kind] + repeats
            _offer(search, following[state, kind], mask, after, time, tally.row * kinds + kind)
    return GOING
