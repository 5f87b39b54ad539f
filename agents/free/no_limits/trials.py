"""Plays a changed part of the list, and weighs the paths that cross the cut after it.

Most moves leave the makespan as it is, so the annealing follows a smoother score: a soft maximum
of the longest paths through each job, machine and vehicle at a cut. It is `softness` times the
logarithm of their total *weight*, and a path's weight is exp((length - makespan) / softness).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.free.no_limits.chain import Chain, entries_between
from agents.free.no_limits.tasks import (
    CARRY,
    STAY,
    TOTALS,
    Layout,
    Task,
    Totals,
    carry,
    empty_drive,
    end_entry,
    task_of,
    vehicle_at,
    word,
)
from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, Extended, Shop

_WEIGHTS, _LONGER = 4096, 1024  # entries of the table: all, and those for paths above the makespan
_VEHICLE_BITS = 6


class Weights(NamedTuple):
    softness: float  # in ticks
    table: NDArray[np.float32]  # by _LONGER + (makespan - length >> shift)
    shift: int


class Dispatch(NamedTuple):
    """How a trial chooses vehicles: it takes the least of 16 × the start of loading, plus these."""

    empty: int  # × the empty drive
    idle: int  # × the time for which the vehicle has been free
    change: int  # if the vehicle's last trip is not the one that this trip followed so far


def weights_of(softness: float) -> Weights:
    shift = max(0, math.ceil(math.log2(10 * softness / (_WEIGHTS - _LONGER))))
    exponents = (_LONGER - np.arange(_WEIGHTS)) * 2.0**shift / softness
    return Weights(softness, np.exp(exponents.clip(-60, 60)).astype(np.float32), shift)


@inline
def _merit(layout: Layout, heads: Totals, task: Task, number: int, dispatch: Dispatch) -> int:
    """Lower is better. Its last bits are the vehicle's number."""
    vehicle = vehicle_at(layout, heads, number)
    empty = empty_drive(layout, vehicle.station, task.source)
    merit = 16 * max(word(heads, task.job).value, vehicle.time + empty) + dispatch.empty * empty
    merit += dispatch.change * (vehicle.last != task.follows) - dispatch.idle * vehicle.time
    return merit << _VEHICLE_BITS | number


@inline
def _best_vehicle(layout: Layout, heads: Totals, task: Task, dispatch: Dispatch) -> int:
    best = NEVER
    if layout.vehicles == 2:  # the usual case, which is quicker without a loop
        best = min(
            _merit(layout, heads, task, 0, dispatch), _merit(layout, heads, task, 1, dispatch)
        )
    else:
        for number in range(layout.vehicles):
            best = min(best, _merit(layout, heads, task, number, dispatch))
    return best & (1 << _VEHICLE_BITS) - 1


@inline
def play(
    layout: Layout,
    shop: Shop,
    chain: Chain,
    heads: Totals,
    cut: int,
    dispatch: Dispatch,
    extended: Extended,
) -> None:
    """Moves the heads of a trial from a cut to the next, and chooses the vehicles on the way."""
    for place in entries_between(chain, cut, cut + 1):
        entry = word(chain.now.entries, place).value
        task = task_of(chain.now.tasks, entry)
        if entry & CARRY and task.duration != STAY:
            task.trial_vehicle = vehicle = _best_vehicle(layout, heads, task, dispatch)
            carry(layout, heads, task, vehicle)
        end_entry(layout, shop, heads, chain.now.tasks, entry, extended)


@inline
def _weight(weights: Weights, shorter: int) -> float:
    return weights.table[np.uint64(min(max(_LONGER + (shorter >> weights.shift), 0), _WEIGHTS - 1))]


@inline
def weigh_stations(
    layout: Layout, weights: Weights, old: Totals, new: Totals, tails: Totals, makespan: int
) -> tuple[float, float]:
    """The weight of the paths through the jobs and machines at a cut, for two rows of heads."""
    old_weight = new_weight = 0.0
    for at in range(TOTALS, layout.vehicles_at):
        latest = makespan - word(tails, at).value
        old_weight += _weight(weights, latest - word(old, at).value)
        new_weight += _weight(weights, latest - word(new, at).value)
    return old_weight, new_weight


@inline
def _path(layout: Layout, heads: Totals, tails: Totals, before: int, after: int) -> tuple[int, int]:
    """If one vehicle goes on with another's trips: the length of that path, and the empty drive."""
    head, tail = vehicle_at(layout, heads, before), vehicle_at(layout, tails, after)
    empty = empty_drive(layout, head.station, tail.station)
    return head.time + empty + tail.time, empty


@inline
def weigh_vehicles(
    layout: Layout, weights: Weights, heads: Totals, tails: Totals, link: Ints, makespan: int
) -> tuple[float, int]:
    """The weight of the paths through the vehicles at a cut, and their empty driving across it."""
    weight, driving = 0.0, 0
    for number in range(layout.vehicles):
        length, empty = _path(layout, heads, tails, number, word(link, number).value)
        weight, driving = weight + _weight(weights, makespan - length), driving + empty
    return weight, driving


@inline
def longest_path(layout: Layout, heads: Totals, tails: Totals, link: Ints) -> int:
    longest = 0
    for at in range(TOTALS, layout.vehicles_at):
        longest = max(longest, word(heads, at).value + word(tails, at).value)
    for number in range(layout.vehicles):
        longest = max(longest, _path(layout, heads, tails, number, word(link, number).value)[0])
    return longest


@inline
def match(layout: Layout, heads: Totals, tails: Totals, link: Ints) -> None:
    """Links the vehicles across a cut, by exchanges for as long as one shortens a pair's paths."""
    for number in range(layout.vehicles):
        word(link, number).value = number
    for _ in range(layout.vehicles - 1):
        changed = False
        for one in range(1, layout.vehicles):
            for other in range(one):
                mine, theirs = word(link, one), word(link, other)
                a, a_empty = _path(layout, heads, tails, one, mine.value)
                b, b_empty = _path(layout, heads, tails, other, theirs.value)
                c, c_empty = _path(layout, heads, tails, one, theirs.value)
                d, d_empty = _path(layout, heads, tails, other, mine.value)
                if 4 * max(c, d) + c_empty + d_empty < 4 * max(a, b) + a_empty + b_empty:
                    mine.value, theirs.value, changed = theirs.value, mine.value, True
        if not changed:
            return
