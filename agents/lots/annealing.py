"""Simulated annealing on a table of lots: first on the rough estimate, then on its played cost."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.lots.changes import Price, priced
from agents.lots.checkpoints import BEST, CURRENT, TRIAL, Checkpoints, adopt_trial, play_trial
from agents.lots.moves import copy_rows, draw, rearrange, retune
from agents.lots.rough import as_bookings, book_lot, copy_bookings, rough_cost, start_bookings
from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, Shop, as_shop, as_state
from fmsenv.kernel.lists.layout import (
    Lists,
    LotTable,
    as_lists,
    as_table,
    listed_at,
    lot_step,
    row_at,
    tally_of,
)

Reals = NDArray[np.float64]
START, BEFORE, SCRATCH = range(3)
_RETUNING_SHARE = 0.25  # of the played moves; the others rearrange
_TRIES = 50  # rearrangements that the rough estimate judges, at most, to find one worth a play
_FILTER_HEAT = 0.008  # the temperature at which it judges them, as a share of the cost
_UNSEEN_SHARE = 0.2  # of those in which it sees no difference, the share that is played
_MARGIN = 0.005  # of the cost: by how much more than its allowance a trial may fall behind
_STEPS_PER_LOT = 8  # one more lot is as unwelcome as a set-up of this many of its steps
_FOCUS = 4.0  # how strongly the first moves favour early lots, and the last moves late ones


class Goal(NamedTuple):
    """What the chains of a window minimise, and what they may not change."""

    start: Ints  # the shop's state at the time `frozen_until`
    outside: Ints  # by position, the jobs that have not entered by then
    fixed: int  # the lots at the head of the table that no move touches
    frozen_until: int
    makespan_weight: int  # per tick; more than the cost's own if other lots will follow
    past_cost: float  # the part of the cost that no move can lower
    price: Price
    tidiness: float  # what a tick of `_clutter` costs


class Chain(NamedTuple):
    tables: Ints  # CURRENT, TRIAL and BEST
    values: Reals  # likewise, by the goal
    bookings: Ints  # START, BEFORE and SCRATCH
    random: Ints
    seen: Ints  # for `priced`
    plays: Checkpoints
    trials: Ints  # its one element counts those that were played


@inline
def _spare(chain: Chain) -> int:
    """The tables' last row."""
    return len(chain.plays.opened) - 1


@inline
def _allowance(chain: Chain, temperature: float) -> float:
    """How much worse the next trial may be."""
    return -temperature * math.log(draw(chain.random))


@routine
def _book_start(shop: Shop, goal: Goal, chain: Chain) -> None:
    start, table = as_bookings(chain.bookings[START]), as_table(chain.tables[CURRENT])
    start_bookings(shop, as_state(goal.start), start, goal.makespan_weight)
    for position in range(goal.fixed):
        if goal.outside[position]:
            book_lot(shop, start, row_at(table, position), goal.outside[position])


@kernel
def anneal_roughly(shop_memory: Ints, goal: Goal, chain: Chain, sweeps: int, heat: float) -> None:
    """Each sweep tries a move at every position. The temperature is `heat` × the estimate."""
    shop = as_shop(shop_memory)
    current, trial = as_table(chain.tables[CURRENT]), as_table(chain.tables[TRIAL])
    before, scratch = as_bookings(chain.bookings[BEFORE]), as_bookings(chain.bookings[SCRATCH])
    _book_start(shop, goal, chain)
    for _ in range(sweeps):
        copy_bookings(shop, as_bookings(chain.bookings[START]), before)
        position = goal.fixed
        value = rough_cost(shop, before, scratch, current, position, math.inf)
        while position < current.size:
            end = rearrange(shop, trial, _spare(chain), chain.random, position, False)
            if end > position:
                limit = value + _allowance(chain, heat * value)
                estimate = rough_cost(shop, before, scratch, trial, position, limit)
                if estimate <= limit:
                    value = estimate
                    copy_rows(trial, current, position, end)
                else:
                    copy_rows(current, trial, position, end)
            book_lot(shop, before, row_at(current, position), row_at(current, position).jobs)
            position += 1


@routine
def _correct_estimate(shop: Shop, goal: Goal, chain: Chain) -> None:
    """Notes by how much the rough estimate misses each lot's end in the play that just ended."""
    table, lists = as_table(chain.tables[TRIAL]), as_lists(chain.plays.lists)
    scratch = as_bookings(chain.bookings[SCRATCH])
    copy_bookings(shop, as_bookings(chain.bookings[START]), scratch)
    for position in range(goal.fixed, table.size):
        row = row_at(table, position)
        row.error = tally_of(lists, row.identity).last_sent - book_lot(shop, scratch, row, row.jobs)


@inline
def _clutter(lists: Lists, table: LotTable) -> float:
    """In ticks: the set-ups, with an allowance for each lot and for each of its special settings.

    It has a small price, so that of two plans that cost the same the simpler one wins.
    """
    clutter = float(lists.setups)
    for position in range(table.size):
        row, lot = row_at(table, position), listed_at(lists, position)
        clutter += _STEPS_PER_LOT * lot.patience + abs(row.lead) / 4
        for step in range(lot.steps):
            clutter += lot_step(row, step).waits * lot.patience
    return clutter


@routine
def _try(shop: Shop, goal: Goal, chain: Chain, allowance: float) -> bool:
    """Plays the TRIAL table, and moves the chain to it unless it is worse by over the allowance."""
    trial, plays, values = as_table(chain.tables[TRIAL]), chain.plays, chain.values
    margin = allowance + _MARGIN * values[CURRENT]
    cost, first = play_trial(shop, plays, trial, goal.frozen_until, margin)
    chain.trials[0] += 1
    if cost == NEVER:
        return False
    value = cost + float(as_state(plays.state).now) * (goal.makespan_weight - shop.cost_scale)
    value += goal.tidiness * _clutter(as_lists(plays.lists), trial)
    value = priced(as_lists(plays.lists), goal.price, chain.seen, value) - goal.past_cost
    if value > values[CURRENT] + allowance:
        return False
    adopt_trial(plays, trial, first)
    _correct_estimate(shop, goal, chain)
    for kept_as in (CURRENT, BEST):
        if kept_as == CURRENT or value < values[BEST]:
            values[kept_as] = value
            copy_rows(trial, as_table(chain.tables[kept_as]), 0, _spare(chain))
    return True


@routine
def _promising_move(shop: Shop, goal: Goal, chain: Chain, position: int) -> int:
    """Rearranges the TRIAL table in a way that the rough estimate does not speak against.

    Returns the end of the rows that changed, which is the position if no such move was found.
    """
    current, trial = as_table(chain.tables[CURRENT]), as_table(chain.tables[TRIAL])
    before, scratch = as_bookings(chain.bookings[BEFORE]), as_bookings(chain.bookings[SCRATCH])
    copy_bookings(shop, as_bookings(chain.bookings[START]), before)
    for earlier in range(goal.fixed, position):
        book_lot(shop, before, row_at(current, earlier), row_at(current, earlier).jobs)
    value = rough_cost(shop, before, scratch, current, position, math.inf)
    for _ in range(_TRIES):
        end = rearrange(shop, trial, _spare(chain), chain.random, position, True)
        if end > position:
            limit = value + _allowance(chain, _FILTER_HEAT * chain.values[CURRENT])
            estimate = rough_cost(shop, before, scratch, trial, position, limit)
            if estimate <= limit and (estimate != value or draw(chain.random) < _UNSEEN_SHARE):
                return end
            copy_rows(current, trial, position, end)
    return position


@kernel
def anneal(
    shop_memory: Ints, goal: Goal, chain: Chain, moves: int, heat: float, progress: float
) -> None:
    """Makes that many moves, or with none plays the table as it is.

    The temperature is `heat` × the current value, and `progress` runs from 0 to 1 over a search. A
    change to an early lot upsets all that follows, so the early lots are settled first.
    """
    shop, skew = as_shop(shop_memory), _FOCUS ** (1 - 2 * progress)
    current, trial = as_table(chain.tables[CURRENT]), as_table(chain.tables[TRIAL])
    _book_start(shop, goal, chain)
    for _ in range(max(1, moves)):
        position = goal.fixed + int(draw(chain.random) ** skew * (current.size - goal.fixed))
        end, allowance = position + 1, _allowance(chain, heat * chain.values[CURRENT])
        if moves == 0:
            allowance = math.inf
        elif draw(chain.random) < _RETUNING_SHARE:
            retune(shop, trial, chain.random, position)
        else:
            end = _promising_move(shop, goal, chain, position)
        if end > position and not _try(shop, goal, chain, allowance):
            copy_rows(current, trial, position, end)


def play_as_it_is(shop_memory: Ints, goal: Goal, chain: Chain) -> None:
    """Gives the chain the value of its table."""
    anneal(shop_memory, goal, chain, 0, 1.0, 0.0)
