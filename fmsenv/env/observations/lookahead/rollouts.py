"""A few steps ahead of a decision point, at stated times, after each type that could enter.

A node's *score* is its clock plus the span of the work that is left, less what the jobs that it
has let in gain for the dates. So the difference between two scores is time that has been lost.
"""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.lookahead.workload import (
    LOAD,
    PLACES,
    SETUPS,
    VEHICLES,
    WorkTables,
    add,
    add_inside,
    priced,
    span,
    spans,
)
from fmsenv.env.observations.remaining_work import Reals
from fmsenv.kernel.layout import NEVER, Shop, State, as_state, copy_state
from fmsenv.kernel.model import Model
from fmsenv.kernel.step import drain, enter, run

DEPTH = 5  # jobs in a roll-out, with the row's own
LOST = 1e30  # the score of a deadlock
_CANDIDATES = 8  # types that a roll-out tries beside the row's own: those that score best now
_WIDEST, _CHILDREN = 3, 16  # with few types it keeps more than one node, up to so many children
_REPEATS = 4

# What is measured for a type. A *survey* of a node is SURVEY measures.
DRAINED, EMPTIED, OVERDUE, BY_VEHICLES, BY_PLACES, BY_MACHINES, SETTING_UP, SURVEY = range(8)
AFTER_STEP, AFTER_ROLLOUT = DEPTH, DEPTH + SURVEY  # the surveys follow the scores by depth
MEAN_SECOND, REPEATED, GAINED, MEASURES = range(DEPTH + 2 * SURVEY, DEPTH + 2 * SURVEY + 4)


class Nodes(NamedTuple):
    """Scratch. Node 0 is the decision point, and the others hold two layers of a roll-out."""

    states: Ints
    left: Ints  # jobs, by type
    outside: Reals  # their work
    gained: Reals
    gains: Reals  # by type, in time: see `dates.GAIN`
    urgency: Reals  # see `dates.Dates`
    candidates: Ints  # the types with jobs left, best first
    trial: Ints  # a state
    work: Reals
    best: Reals  # the best children so far: score, parent and type
    ending: Reals  # a sequence's score is this line of its cost: offset and slope


def nodes_of(model: Model, urgency: Reals) -> Nodes:
    nodes, types, kinds = 1 + 2 * _WIDEST, len(model.counts), LOAD + model.stations
    return Nodes(
        states=np.tile(model.start, (nodes, 1)),
        left=np.zeros((nodes, types), dtype=np.int64),
        outside=np.zeros((nodes, kinds)),
        gained=np.zeros(nodes),
        gains=np.zeros(types),
        urgency=urgency,
        candidates=np.zeros(types, dtype=np.int64),
        trial=model.start.copy(),
        work=np.zeros(kinds),
        best=np.zeros((_WIDEST, 3)),
        ending=np.zeros(2),
    )


@inline
def time_for(shop: Shop, nodes: Nodes, work: Reals) -> float:
    return span(shop, work) + priced(nodes.urgency, work)


@inline
def _score(
    shop: Shop, tables: WorkTables, nodes: Nodes, parent: int, job_type: int, is_last: bool
) -> float:
    """Of a node's child, which it leaves in `trial`."""
    state = as_state(nodes.trial)
    copy_state(as_state(nodes.states[parent]), state)
    if not enter(shop, state, job_type):
        return LOST
    if is_last:
        cost = drain(shop, state)
        return LOST if cost == NEVER else nodes.ending[0] + nodes.ending[1] * cost
    add(nodes.outside[parent], -1.0, tables.of_type[job_type], nodes.work)
    add_inside(shop, state, tables, nodes.work)
    return (
        state.now + time_for(shop, nodes, nodes.work) - nodes.gained[parent] - nodes.gains[job_type]
    )


@routine
def score_alone(
    shop: Shop, tables: WorkTables, nodes: Nodes, parent: int, job_type: int, is_last: bool
) -> float:
    """`_score` for callers outside the inner loop, which need no copy of its code."""
    return _score(shop, tables, nodes, parent, job_type, is_last)


@routine
def rank(nodes: Nodes, measures: Reals, job_type: int, types: int) -> None:
    """Adds a type to the `types` candidates so far, by its first score."""
    place = types
    while place and measures[nodes.candidates[place - 1], 0] > measures[job_type, 0]:
        nodes.candidates[place] = nodes.candidates[place - 1]
        place -= 1
    nodes.candidates[place] = job_type


@routine
def _make(
    shop: Shop, tables: WorkTables, nodes: Nodes, parent: int, job_type: int, child: int
) -> None:
    """The child must not deadlock. It may take its parent's place."""
    copy_state(as_state(nodes.states[parent]), as_state(nodes.states[child]))
    enter(shop, as_state(nodes.states[child]), job_type)
    for other in range(shop.types):
        nodes.left[child, other] = nodes.left[parent, other]
    nodes.left[child, job_type] -= 1
    add(nodes.outside[parent], -1.0, tables.of_type[job_type], nodes.outside[child])
    nodes.gained[child] = nodes.gained[parent] + nodes.gains[job_type]


@inline
def _stays(shop: Shop, state: State) -> float:
    """Lets no more jobs in, and adds up the time until each one leaves. LOST on deadlock."""
    total = 0.0
    while state.inside:
        inside, before = state.inside, state.now
        if not run(shop, state, inside):
            return LOST
        total += inside * (state.now - before)
    return total


@routine
def survey(shop: Shop, tables: WorkTables, nodes: Nodes, node: int, out: Reals) -> None:
    """The node's clock plus each span, and what follows if no more jobs enter."""
    state, outside, work = as_state(nodes.trial), nodes.outside[node], nodes.work
    copy_state(as_state(nodes.states[node]), state)
    add(outside, 0.0, outside, work)
    add_inside(shop, state, tables, work)
    now = state.now
    out[BY_VEHICLES], out[BY_PLACES] = now + work[VEHICLES], now + work[PLACES]
    out[BY_MACHINES], out[SETTING_UP] = now + spans(shop, work)[0], work[SETUPS]
    stays = _stays(shop, state)
    out[DRAINED] = out[EMPTIED] = LOST
    if stays < LOST:
        work[PLACES] = outside[PLACES] + stays / shop.max_jobs
        out[DRAINED], out[EMPTIED] = (
            now + time_for(shop, nodes, work) - nodes.gained[node],
            state.now,
        )
    out[OVERDUE] = state.lateness * nodes.ending[1]


@inline
def _keep(best: Reals, width: int, score: float, parent: int, job_type: int) -> None:
    place = width
    while place > 0 and score < best[place - 1, 0]:
        place -= 1
        if place + 1 < width:
            add(best[place], 0.0, best[place], best[place + 1])
    if place < width:
        best[place, 0], best[place, 1], best[place, 2] = score, parent, job_type


@routine
def roll_out(
    shop: Shop, tables: WorkTables, nodes: Nodes, own: int, jobs: int, types: int, out: Reals
) -> None:
    """Measures a type whose step does not deadlock, and whose score is `out[0]`.

    `jobs` and `types` are how many are left at the decision point.
    """
    width, best = min(max(_CHILDREN // types, 1), _WIDEST), nodes.best
    first, kept = 1, 1
    _make(shop, tables, nodes, 0, own, first)
    survey(shop, tables, nodes, first, out[AFTER_STEP:])
    out[MEAN_SECOND] = out[0]
    for depth in range(1, DEPTH):
        out[depth] = out[depth - 1]
        if depth >= jobs or kept == 0:
            continue
        best[:] = LOST
        total, tried = 0.0, 0
        for parent in range(first, first + kept):
            others = 0
            for job_type in nodes.candidates[:types]:
                if nodes.left[parent, job_type] and (job_type == own or others < _CANDIDATES):
                    score = _score(shop, tables, nodes, parent, job_type, depth + 1 == jobs)
                    _keep(best, width, score, parent, job_type)
                    others, total, tried = others + (job_type != own), total + score, tried + 1
        if depth == 1:
            out[MEAN_SECOND] = total / tried
        out[depth], kept = best[0, 0], 0
        if best[0, 0] < LOST:
            first = 1 + _WIDEST if first == 1 else 1
        while kept < width and best[kept, 0] < LOST:
            _make(shop, tables, nodes, int(best[kept, 1]), int(best[kept, 2]), first + kept)
            kept += 1
    survey(shop, tables, nodes, first, out[AFTER_ROLLOUT:])
    out[GAINED] = -nodes.gained[first]
    _repeat(shop, tables, nodes, own, jobs, out)


@inline
def _repeat(shop: Shop, tables: WorkTables, nodes: Nodes, own: int, jobs: int, out: Reals) -> None:
    """The score after several jobs of the type in a row."""
    parent, copies = 0, min(nodes.left[0, own], _REPEATS)
    out[REPEATED] = out[0]
    for depth in range(1, copies):
        if out[REPEATED] < LOST:
            _make(shop, tables, nodes, parent, own, 1)
            parent, out[REPEATED] = 1, score_alone(shop, tables, nodes, 1, own, depth + 1 == jobs)
