"""Simulated annealing on a list of trips.

The floor is kept every few trips. A trial is played from the last such checkpoint before its
change, until it meets the current list again, falls too far behind it, or ends.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.free.local.floor import as_floor, copy_floor, empty_floor, normalise, same_future
from agents.free.local.lists import TripList, played
from agents.free.local.moves import move, place_of
from agents.free.local.playing import TripTables, play
from agents.free.problem import int64
from agents.free.run import FreeRun
from agents.free.timetable import Visit
from fmsenv.compiler.jit import inline, kernel, working_time
from fmsenv.compiler.records import Ints, records
from fmsenv.compiler.slices import Slices
from fmsenv.kernel.layout import NEVER, Shop, as_shop

CURRENT, TRIAL, BEST = range(3)
_AHEAD = 24
_SHORT = 48  # trips: a trial that has no more to go is not given up for being behind
_MARGIN = 0.3  # in typical steps: how far a trial may fall behind just after its change


class Cooling(NamedTuple):
    """It ends with the moves or the seconds, whichever are used up first."""

    hot: float  # in units of cost
    cold: float
    moves: float
    seconds: float


class Chain(NamedTuple):
    trips: Ints  # a row each for CURRENT, TRIAL and BEST
    costs: Ints  # likewise
    floors: Ints  # for CURRENT and TRIAL: before every `stride` trips, and after the last
    best_choices: Any
    stride: int
    margin: float  # in ticks
    hot: float
    cold: float
    moves: float


def anneal(run: FreeRun, start: TripList, cooling: Cooling, seed: int) -> TripList:
    """Cools once from a list that does not deadlock. Offers what it finds, and returns the best."""
    problem, rng, began = run.free, np.random.default_rng(seed), working_time()
    floor, count = empty_floor(problem), len(start.trips)
    room = max(2, run.memory // (4 * run.settings.threads * floor.nbytes))
    stride = max(12, len(floor) // 48, -(-count // room))
    floors = np.empty((2, -(-count // stride) + 1, len(floor)), dtype=np.int64)
    floors[CURRENT, 0] = floor
    chain = Chain(
        np.stack([start.trips] * 3),
        np.full(3, NEVER),
        floors,
        start.choices.copy(),
        stride,
        _MARGIN * problem.typical_step,
        *map(float, cooling[:3]),
    )
    tables = TripTables(problem.needs, start.choices.copy(), records(Visit, count))
    best, made = TripList(chain.trips[BEST], chain.best_choices), 0
    for size in Slices(run.check):
        elapsed = (working_time() - began) / max(cooling.seconds, 1e-9)
        if made and (made >= cooling.moves or elapsed >= 1):
            break
        # Any move may have to play the whole list.
        draws = rng.random((math.ceil(min(size, 1 + 3_000_000 // count, cooling.moves - made)), 5))
        _make_moves(problem.model.shop, tables, chain, draws, made, elapsed)
        made += len(draws)
        run.nodes += len(draws)
        if chain.costs[BEST] < run.best:
            run.offer_timetable(played(problem, best))
    return best


@inline
def _play_trial(
    shop: Shop, tables: TripTables, chain: Chain, low: int, high: int, allowed: float
) -> tuple[int, int, int]:
    """Plays TRIAL, which differs from CURRENT in low..high, unless it costs more than allowed.

    Returns its cost or NEVER, the last place that differs now, and the last checkpoint reached.
    """
    floors, stride, trips = chain.floors, chain.stride, chain.trips[TRIAL]
    before, blocks = as_floor(floors[CURRENT, low // stride]), floors.shape[1] - 1
    current = chain.costs[CURRENT]
    margin = chain.margin
    for block in range(low // stride + 1, blocks + 1):
        floor, old = as_floor(floors[TRIAL, block]), as_floor(floors[CURRENT, block])
        copy_floor(before, floor)
        floor.clock, first, end = 0, (block - 1) * stride, min(block * stride, len(trips))
        bound, moved = play(shop, floor, tables, trips, first, end, int64(_AHEAD))
        high = max(high, moved)
        if bound >= NEVER or bound * shop.cost_scale + floor.lateness - current > allowed:
            return NEVER, high, block
        normalise(floor)
        if high < end and block < blocks:
            if same_future(floor, old, shop.vehicle_outages):
                return current + floor.lateness - old.lateness, high, block
            if high < first and len(trips) - end > _SHORT:
                behind = (floor.clock - old.clock) / stride - margin
                if behind * shop.cost_scale + floor.lateness - old.lateness > allowed:
                    return NEVER, high, block
                margin *= 0.5
        before = floor
    return before.makespan * shop.cost_scale + before.lateness, high, blocks


@inline
def _accept(chain: Chain, first: int, reached: int) -> None:
    floors = chain.floors
    later = as_floor(floors[TRIAL, reached]).lateness - as_floor(floors[CURRENT, reached]).lateness
    for block in range(first, reached + 1):
        copy_floor(as_floor(floors[TRIAL, block]), as_floor(floors[CURRENT, block]))
    for block in range(reached + 1, floors.shape[1] if later else 0):
        as_floor(floors[CURRENT, block]).lateness += later


@inline
def _copy_trips(chain: Chain, source: int, target: int, low: int, high: int) -> None:
    for place in range(low, min(high + 1, chain.trips.shape[1])):
        chain.trips[target, place] = chain.trips[source, place]


@inline
def _place_of_entry(tables: TripTables, trips: Ints, place: int) -> int:
    """Where the job of the trip at this place enters. A choice to stay can act from there on."""
    first = trips[place] - tables.needs[trips[place]].number
    while trips[place] != first:
        place -= 1
    return place


@kernel
def _make_moves(
    shop_memory: Ints,
    tables: TripTables,
    chain: Chain,
    draws: NDArray[Any],
    made: int,
    elapsed: float,
) -> None:
    shop, costs, trips = as_shop(shop_memory), chain.costs, chain.trips
    start = as_floor(chain.floors[CURRENT, 0])
    vehicles, stays = start.vehicles, start.stays
    for number, draw in enumerate(draws):
        place = place_of(trips[CURRENT], draw)
        choice = tables.choices[trips[CURRENT, place]]
        was = choice.option, choice.rank, choice.lets_pass
        low, high = 0, trips.shape[1]  # the first trial is the list as it came
        if made + number:
            low, high = move(tables, trips[CURRENT], trips[TRIAL], vehicles, stays, draw)
            if stays and was != (choice.option, choice.rank, choice.lets_pass):
                low = min(low, _place_of_entry(tables, trips[CURRENT], place))
        done = max(elapsed, (made + number) / chain.moves)
        temperature = chain.hot * (chain.cold / chain.hot) ** done
        allowed = -temperature * math.log1p(-draw[4])
        cost, high, reached = _play_trial(shop, tables, chain, low, high, allowed)
        if cost - costs[CURRENT] > allowed:
            _copy_trips(chain, CURRENT, TRIAL, low, high)
            choice.option, choice.rank, choice.lets_pass = was
            continue
        _copy_trips(chain, TRIAL, CURRENT, low, high)
        _accept(chain, low // chain.stride + 1, reached)
        costs[CURRENT] = cost
        if cost < costs[BEST]:
            costs[BEST] = cost
            _copy_trips(chain, CURRENT, BEST, 0, trips.shape[1])
            for trip in range(trips.shape[1]):
                chain.best_choices[trip] = tables.choices[trip]
