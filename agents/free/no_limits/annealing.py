"""Simulated annealing on a list of tasks: the compiled loop.

The moves sweep the list from its start to its end, so that few heads and tails go out of date. The
score is the soft maximum of `trials`, plus a share of the driving, plus the weighted lateness. How
much worse a move may be is drawn first, so that a trial can be given up early.
"""

import math
from typing import NamedTuple

from agents.free.no_limits.chain import (
    Chain,
    Solution,
    as_status,
    entries_between,
    heads_at,
    tails_at,
)
from agents.free.no_limits.moves import NONE, Move, below, draw_move, make_move, shifted, undo_move
from agents.free.no_limits.tasks import CARRY, Layout, Totals, copy_row, row_at, task_of, word
from agents.free.no_limits.trials import (
    Dispatch,
    Weights,
    longest_path,
    match,
    play,
    weigh_stations,
    weigh_vehicles,
)
from agents.free.problem import int64
from fmsenv.compiler.jit import inline, kernel
from fmsenv.kernel.layout import Extended, Shop, as_shop

_MOVES_PER_PLACE = 3


class Heat(NamedTuple):
    """The settings of one stage of a cooling. Lengths are in ticks."""

    temperature: float
    weights: Weights
    driving: float  # what a tick of driving adds to the score
    drive: int  # the length of a typical one
    reach: int  # the most places by which an entry moves


@inline
def _play_trial(
    layout: Layout,
    shop: Shop,
    chain: Chain,
    heat: Heat,
    move: Move,
    last: int,
    allowed: float,
    extended: Extended,
) -> bool:
    """Plays up to the cut `last`. Returns False if it drives too much more to be worth ending."""
    status, first = as_status(chain.status, 0), move.low // chain.stride
    heads, reordered = row_at(layout, chain.heads, len(chain.tails)), shifted(move)[1]
    copy_row(layout, row_at(layout, chain.heads, first), heads)
    dispatch = Dispatch(
        4 + below(status, 8), below(status, 3), 12 * heat.drive * (below(status, 5) > 0)
    )
    for cut in range(first, last):
        play(layout, shop, chain, heads, cut, dispatch, extended)
        more = heads.driving - row_at(layout, chain.heads, cut + 1).driving - 2 * heat.drive
        if (
            extended is None
            and (cut + 1) * chain.stride > reordered
            and heat.driving * more > allowed
        ):
            return False
    return True


@inline
def _is_acceptable(
    layout: Layout, chain: Chain, heat: Heat, old: Totals, new: Totals, cut: int, allowed: float
) -> bool:
    """Whether a trial's score is at most that much higher. If so, `chain.link` is its link."""
    weights, makespan = heat.weights, as_status(chain.status, 0).makespan
    tails, link = tails_at(layout, chain, cut), chain.now.links[cut]
    old_weight, weight = weigh_stations(layout, weights, old, new, tails, makespan)
    old_fleet, old_empty = weigh_vehicles(layout, weights, old, tails, link, makespan)
    allowed -= heat.driving * (new.driving - old.driving - old_empty)
    most = (old_weight + old_fleet) * math.exp(min(allowed / weights.softness, 100))
    if weight > most:
        return False
    match(layout, new, tails, chain.link)
    fleet, empty = weigh_vehicles(layout, weights, new, tails, chain.link, makespan)
    return weight + fleet <= most * math.exp(-heat.driving * empty / weights.softness)


@inline
def _accept(layout: Layout, chain: Chain, first: int, last: int) -> None:
    status, now = as_status(chain.status, 0), chain.now
    for place in entries_between(chain, first, last):
        entry = word(now.entries, place).value
        if entry & CARRY:
            task = task_of(now.tasks, entry)
            task.vehicle = task.trial_vehicle
    for number in range(layout.vehicles):
        for cut in range(first, last):
            now.links[cut, number] = number
        now.links[last, number] = chain.link[number]
    status.heads_to, status.tails_from = first, last


@inline
def _keep_if_best(shop: Shop, chain: Chain, lateness: int) -> None:
    status = as_status(chain.status, 0)
    if status.makespan * shop.cost_scale + lateness < status.best:
        status.best = status.makespan * shop.cost_scale + lateness
        _copy(chain.now, chain.best)


@inline
def _copy(source: Solution, target: Solution) -> None:
    for at in range(source.entries.size):
        word(target.entries, at).value = word(source.entries, at).value
    for at in range(source.tasks.size):
        word(target.tasks, at).value = word(source.tasks, at).value
    for at in range(source.links.size):
        word(target.links, at).value = word(source.links, at).value


@kernel
def make_moves(layout: Layout, chain: Chain, heat: Heat, moves: int, extended: Extended) -> int:
    """Returns the cost after each move, in whole ticks, summed over the moves."""
    shop, status, end = as_shop(layout.shop), as_status(chain.status, 0), len(chain.tails) - 1
    old, new = heads_at(layout, shop, chain, end, extended), row_at(layout, chain.heads, end + 1)
    status.makespan = longest_path(layout, old, row_at(layout, chain.tails, end), chain.link)
    _keep_if_best(shop, chain, old.lateness)
    total, late = 0, old.lateness // shop.cost_scale
    for _ in range(moves):
        total += status.makespan + late
        status.sweep += 1
        if status.sweep >= len(chain.saved) * _MOVES_PER_PLACE:
            status.sweep = 0
        move = draw_move(layout, shop, chain, status.sweep // _MOVES_PER_PLACE, heat.reach)
        if move.low == move.high and move.changes[0].task == NONE:
            continue
        last = move.high // chain.stride + 1 if extended is None else end
        old = heads_at(layout, shop, chain, last, extended)
        allowed = -heat.temperature * math.log((below(status, 1 << 30) + 1) / (1 << 30))
        undo = make_move(layout, shop, chain, move)
        is_good = _play_trial(layout, shop, chain, heat, move, last, allowed, extended)
        if extended is not None:
            allowed -= (new.lateness - old.lateness) / shop.cost_scale
        if is_good and _is_acceptable(layout, chain, heat, old, new, last, allowed):
            _accept(layout, chain, move.low // chain.stride, last)
            status.makespan = longest_path(
                layout, new, row_at(layout, chain.tails, last), chain.link
            )
            late = new.lateness // shop.cost_scale
            _keep_if_best(shop, chain, new.lateness)
        else:
            undo_move(layout, shop, chain, move, undo)
    return total


@kernel
def choose_vehicles(layout: Layout, chain: Chain) -> None:
    """Gives each trip of a new chain the vehicle that suits it best, in the order of the list."""
    end, dispatch = len(chain.tails) - 1, Dispatch(int64(4), int64(2), int64(0))
    heads = row_at(layout, chain.heads, end + 1)
    copy_row(layout, row_at(layout, chain.heads, 0), heads)
    for cut in range(end):
        play(layout, as_shop(layout.shop), chain, heads, cut, dispatch, None)
    _accept(layout, chain, int64(0), end)
