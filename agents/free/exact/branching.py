"""From one layer to the next: each child has one more trip or operation than its parent.

Let c be the earliest end of an operation whose job is at its machine. Either the next trip loads
before c, and no other loads sooner; or no job arrives before c, and that machine may as well begin
some job before c (Giffler and Thompson, 1960). Of two nodes with the same places and stations, one
whose times are all no later makes the other needless.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.free.exact.fleet_bound import TOO_LONG
from agents.free.exact.nodes import (
    Row,
    Space,
    fleet_bound,
    follow_jobs,
    machine_bound,
    normalise,
    progress_of,
)
from agents.free.exact.places import NO_PLACE
from agents.free.problem import int64
from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints

NO_NODE = NO_TRIP = -1
STAYS, WAS_AHEAD = -2, -3
# How a node came about: its job's place; the vehicle's origin; and the start. In place of an origin
# there is NO_TRIP for an operation, STAYS for one after which the job stays, or WAS_AHEAD.
EVENT = np.dtype([("parent", "i4"), ("place", "i2"), ("origin", "i2"), ("start", "i4")])


class Layer(NamedTuple):
    rows: NDArray[np.int32]
    bounds: NDArray[np.int32]  # TOO_LONG for a node that another has made needless
    events: Any
    buckets: NDArray[np.int32]  # a hash table of lists
    following: NDArray[np.int32]
    used: Ints  # one number: how many rows


@inline
def _bucket(space: Space, layer: Layer, row: Row) -> int:
    key = 0
    for at in range(space.job_times):
        key = (key + row[at]) * 0x2545F4914F6CDD1D
    return (key >> 32) & (len(layer.buckets) - 1)


@inline
def _keep(space: Space, layer: Layer, bound: int) -> int:
    """Keeps the node in the first unused row, unless another is as good. Returns its row."""
    rows, new = layer.rows, layer.used[0]
    bucket = _bucket(space, layer, rows[new])
    node, before, kept = int64(layer.buckets[bucket]), NO_NODE, new
    while node != NO_NODE:
        differs = earlier = later = False
        for at in range(space.job_times):
            differs |= rows[node, at] != rows[new, at]
        for at in range(space.job_times, 0 if differs else rows.shape[1]):
            earlier |= rows[new, at] < rows[node, at]
            later |= rows[new, at] > rows[node, at]
        if differs or (earlier and later):
            before = node
        elif not earlier:
            # A row leaves out the jobs that are complete, so the better may have the higher bound.
            layer.bounds[node] = min(layer.bounds[node], bound)
            return NO_NODE
        else:
            bound, layer.bounds[node], kept = min(bound, layer.bounds[node]), TOO_LONG, node
            if before == NO_NODE:
                layer.buckets[bucket] = layer.following[node]
            else:
                layer.following[before] = layer.following[node]
        node = int64(layer.following[node])
    for at in range(rows.shape[1]):
        rows[kept, at] = rows[new, at]
    layer.used[0] += kept == new
    layer.bounds[kept], layer.following[kept] = bound, layer.buckets[bucket]
    layer.buckets[bucket] = kept
    return kept


class _Branch(NamedTuple):
    parent: int
    bound: int
    place: int
    vehicle: int  # or, for an operation, NO_TRIP or STAYS
    start: int
    clock: int  # no further trip loads sooner


@routine
def _add_child(space: Space, row: Row, branch: _Branch, layer: Layer, cutoff: int) -> None:
    child, place = layer.rows[layer.used[0]], space.places[branch.place]
    for at in range(len(row)):
        child[at] = row[at]
    job, origin = place.job, branch.vehicle
    if branch.vehicle < 0:
        end = child[space.machine_times + place.station] = branch.start + place.time
        child[job] = 2 * branch.place
        if branch.vehicle == STAYS:
            child[job], child[space.job_times - 1] = 2 * place.stay + 1, 1
    else:
        source, origin = space.places[row[job] >> 1].station, row[space.jobs + branch.vehicle]
        end = branch.start + space.durations[source, place.station]
        child[space.jobs + branch.vehicle] = place.station
        child[space.vehicle_times + branch.vehicle] = end
        child[job] = 2 * branch.place + (place.time > 0)
    child[space.job_times + job] = end
    for other in range(space.jobs):
        at, there = space.job_times + other, space.places[child[other] >> 1]
        if not child[other] & 1:
            child[at] = max(child[at], branch.clock) if there.first < there.end else 0
    progress = progress_of(space, child)
    bound = max(branch.bound, end, fleet_bound(space, child, progress))
    if bound >= cutoff:
        return
    bound = max(bound, follow_jobs(space, child, cutoff))
    if bound >= cutoff:
        return
    bound = max(bound, machine_bound(space))
    if bound >= cutoff:
        return
    normalise(space, child)
    bound = max(bound, fleet_bound(space, child, progress))
    kept = _keep(space, layer, bound) if bound < cutoff else NO_NODE
    if kept != NO_NODE:
        event = layer.events[kept]
        event.parent, event.place = branch.parent, branch.place
        event.origin, event.start = origin, branch.start


@routine
def _pass_on(space: Space, row: Row, parent: int, bound: int, layer: Layer) -> None:
    """A node that is a layer ahead has itself as its only child."""
    child = layer.rows[layer.used[0]]
    for at in range(len(row)):
        child[at] = row[at]
    child[space.job_times - 1] = 0
    kept = _keep(space, layer, bound)
    if kept != NO_NODE:
        layer.events[kept].parent, layer.events[kept].origin = parent, WAS_AHEAD


@inline
def _has_earlier_twin(space: Space, row: Row, job: int) -> bool:
    """Of twins in the same place, the one that came first may as well go first."""
    option, time = space.places[row[job] >> 1].option, row[space.job_times + job]
    for other in range(space.twins[job], space.jobs):
        if (
            space.twins[other] == space.twins[job]
            and space.places[row[other] >> 1].option == option
            and row[other] & 1 == row[job] & 1
            and (row[space.job_times + other], other) < (time, job)
        ):
            return True
    return False


@inline
def _load_time(space: Space, row: Row, job: int, vehicle: int) -> int:
    drive = space.travel[row[space.jobs + vehicle], space.places[row[job] >> 1].station]
    return max(row[space.job_times + job], row[space.vehicle_times + vehicle] + drive)


@inline
def _idle_limit(space: Space, row: Row) -> int:
    """If no trip loads before this, some trip fits in first and delays no other."""
    limit = TOO_LONG
    for job in range(space.jobs if space.is_metric else 0):
        here = space.places[row[job] >> 1]
        if row[job] & 1 or here.end - here.first != 1:
            continue
        target = space.places[here.first].station
        for vehicle in range(space.vehicles):
            origin, free = row[space.jobs + vehicle], row[space.vehicle_times + vehicle]
            load = _load_time(space, row, job, vehicle)
            arrival, harmless = load + space.durations[here.station, target], load + 1
            for station in range(len(space.travel)):
                back = arrival + space.travel[target, station]
                if space.pickups[station] < back > free + space.travel[origin, station]:
                    harmless = max(harmless, back)
            limit = min(limit, harmless)
    return limit


@inline
def _first_machine(space: Space, row: Row) -> tuple[int, int, bool]:
    """A machine, when it can first end an operation, and whether no job can arrive before then."""
    best = True, TOO_LONG, 0
    for job in range(space.jobs):
        if row[job] & 1:
            place = space.places[row[job] >> 1]
            end = row[space.job_times + job] + place.time
            merit = end > space.arrivals[place.station], end, place.station
            best = merit if merit < best else best
    return best[2], best[1], not best[0]


@inline
def _branch(space: Space, row: Row, parent: int, bound: int, layer: Layer, cutoff: int) -> None:
    if row[space.job_times - 1]:
        return _pass_on(space, row, parent, bound, layer)
    if follow_jobs(space, row, cutoff) >= cutoff:
        return
    machine, end, settled = _first_machine(space, row)
    limit = TOO_LONG if settled else _idle_limit(space, row)
    for job in range(space.jobs):
        number, time = int64(row[job] >> 1), int64(row[space.job_times + job])
        here = space.places[number]
        if _has_earlier_twin(space, row, job):
            continue
        if row[job] & 1:
            if here.station == machine and time < end < limit:
                clock = 0 if settled else end
                can_stay = here.stay != NO_PLACE
                must_stay = can_stay and here.end - here.first == 1
                for kind in range(NO_TRIP - can_stay, NO_TRIP + 1 - must_stay):
                    branch = _Branch(parent, bound, number, kind, time, clock)
                    _add_child(space, row, branch, layer, cutoff)
            continue
        for vehicle in range(0 if settled else space.vehicles):
            load = _load_time(space, row, job, vehicle)
            for place in range(here.first, here.end if load < min(end, limit) else 0):
                if place != here.stay:
                    branch = _Branch(parent, bound, place, vehicle, load, load)
                    _add_child(space, row, branch, layer, cutoff)


@kernel
def expand(
    space: Space, parents: Layer, order: Ints, first: int, end: int, layer: Layer, cutoff: int
) -> int:
    """Adds the children of order[first:end]. Returns how far it got before the layer was full."""
    for at in range(first, end):
        if layer.used[0] + len(space.places) * (space.vehicles + 1) >= len(layer.rows):
            return at
        node = order[at]
        _branch(space, parents.rows[node], at, int64(parents.bounds[node]), layer, cutoff)
    return end
