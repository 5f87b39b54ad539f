"""An exact search for the literature's problem: a few jobs, the makespan, and no lack of room.

A pass builds the schedules layer by layer, and drops the nodes with the highest bounds where a
layer is full. Nothing that it dropped can beat the least of those bounds. Passes widen until that
is a proof.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from agents.free.exact.branching import EVENT, NO_NODE, STAYS, WAS_AHEAD, Layer, expand
from agents.free.exact.fleet_bound import TOO_LONG, fleet_table, no_fleet_table, table_size
from agents.free.exact.nodes import Row, Space, root_of, space_of
from agents.free.exact.places import places_of
from agents.free.problem import FreeProblem
from agents.free.run import FreeRun
from agents.free.timetable import Timetable, Visit
from fmsenv.compiler.records import records
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NO_VEHICLE

_MOST_ENTRIES = 40_000_000  # of the fleet's table
_MOST_VEHICLES, _MOST_TRIPS_WITHOUT_TABLE = 4, 40
_FIRST_WIDTH, _GROWTH = 2**12, 8


def applies(run: FreeRun) -> bool:
    problem, model = run.free, run.model
    steps = model.steps[problem.needs["first"]]
    return bool(
        len(problem.needs) <= 100
        and problem.vehicles <= _MOST_VEHICLES
        and not (problem.has_limits or problem.has_setups or model.weights.any())
        and not (problem.has_outages or problem.has_vehicle_outages)
        and problem.needs["time"][steps["trips_left"] > 1].all()
        and model.horizon * 2 * _MOST_VEHICLES < TOO_LONG
        and (_has_fleet_table(run) or len(problem.needs) <= _MOST_TRIPS_WITHOUT_TABLE)
    )


def is_quickest(run: FreeRun) -> bool:
    """Whether it is known to prove sooner than CP-SAT, on a shop that it applies to."""
    return _has_fleet_table(run) and "alternatives" not in run.model.features


def _has_fleet_table(run: FreeRun) -> bool:
    problem = run.free
    spots = run.model.stations + len(problem.types)
    most = min(_MOST_ENTRIES, run.memory // 8)
    return bool(spots**problem.vehicles < 200_000 and table_size(problem) <= most)


def search(
    run: FreeRun, before_pass: Callable[[int], None] = lambda width: None, widest: int = 2**31
) -> None:
    """Returns at a proof, or after the widest pass that `widest` and the memory allow.

    A pass is far quicker if the best timetable is optimal, so `before_pass` may improve it.
    """
    problem = run.free
    places = places_of(problem, has_table := _has_fleet_table(run))
    table = fleet_table(problem, places, run.check) if has_table else no_fleet_table()
    space = space_of(problem, places, table)
    root = root_of(problem, places)
    depth = len(problem.needs) + int(np.count_nonzero(problem.needs["time"]))
    node_bytes = 2 * (root.nbytes + 24 + EVENT.itemsize) + 24 + depth * EVENT.itemsize
    widest = min(widest, (run.memory - space.fleet.work.nbytes) // node_bytes)
    width = min(_FIRST_WIDTH, widest)
    while run.lower < run.best:
        before_pass(width)
        lower = run.lower
        if _make_pass(run, space, root, depth, width):
            if width == widest:
                return
            is_near = width > _FIRST_WIDTH and run.best - run.lower <= 2 * (run.lower - lower)
            width = widest if is_near or 2 * _GROWTH * width > widest else _GROWTH * width


def _layer(width: int, root: Row) -> Layer:
    bounds, following = np.zeros((2, width), dtype=np.int32)
    buckets = np.empty(1 << width.bit_length(), dtype=np.int32)
    rows, used = np.empty((width, len(root)), dtype=np.int32), np.zeros(1, dtype=np.int64)
    return Layer(rows, bounds, np.empty(width, dtype=EVENT), buckets, following, used)


def _make_pass(run: FreeRun, space: Space, root: Row, depth: int, width: int) -> bool:
    """Returns whether a layer was full."""
    width += len(space.places) * (space.vehicles + 1)  # the children of one node
    parents, layer = _layer(width, root), _layer(width, root)
    parents.rows[0], order = root, np.zeros(1, dtype=np.int64)
    cutoff = dropped = run.best
    history, slices = [], Slices(run.check, 64)
    for _ in range(depth):
        layer.used[0], layer.buckets[:] = 0, NO_NODE
        cutoff = min(cutoff, run.best)  # another thread may have lowered it
        for first, end in slices.over(0, len(order)):
            reached = expand(space, parents, order, first, end, layer, cutoff)
            if reached < end:
                dropped = min(dropped, int(parents.bounds[order[reached]]))
                break
        bounds = layer.bounds[: layer.used[0]]
        order = np.argsort(bounds, kind="stable")[: np.count_nonzero(bounds < cutoff)]
        run.nodes += len(order)
        if not len(order):
            run.prove(min(dropped, cutoff))
            return dropped < cutoff
        run.prove(min(dropped, int(bounds[order[0]])))
        history.append(layer.events[order])
        parents, layer = layer, parents
    events, node = [], 0
    for its_events in reversed(history):
        node, *event = its_events[node].tolist()
        events.append(event)
    run.offer_timetable(_timetable(run.free, space.places, events[::-1]))
    return dropped < cutoff


def _timetable(problem: FreeProblem, places: Any, events: list[list[int]]) -> Timetable:
    timetable, travel = records(Visit, len(problem.needs)), problem.model.travel
    vehicles = [(0, problem.instance.vehicle_start, n) for n in range(problem.vehicles)]
    sources = problem.needs["source"][problem.firsts].tolist()
    for number, origin, start in events:
        if origin == WAS_AHEAD:
            continue
        place = places[number]
        visit, source = timetable[place["trip"] - 1], sources[place["job"]]
        if origin >= 0:
            latest = start - travel[origin, source]
            *_, vehicle = max(v for v in vehicles if v[1] == origin and v[0] <= latest)
            visit["option"], visit["vehicle"] = place["option"], vehicle
            visit["origin"], visit["load"] = origin, start
            start = visit["arrival"] = start + problem.durations[source, place["station"]]
            vehicles[vehicle] = start, place["station"], vehicle
            sources[place["job"]] = place["station"]
        visit["taken"], visit["started"], visit["ready"] = start, start, start + place["time"]
        if origin == STAYS:
            stay = timetable[place["trip"]]
            stay["option"], stay["vehicle"] = places["option"][place["stay"]], NO_VEHICLE
            stay["origin"], stay["load"], stay["arrival"] = source, visit["ready"], visit["ready"]
    return timetable
