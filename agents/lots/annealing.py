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
from fmsenv.kernel.lists.layout import as_lists, as_table, row_at, tally_of

Reals = NDArray[np.float64]
START, BEFORE, SCRATCH = range(3)


class Goal(NamedTuple):
    """What the chains of a window minimise, and what they may not change."""

    start: Ints  # the shop's state at the time `frozen_until`
    outside: Ints  # by position, the jobs that have not entered by then
    fixed: int  # the lots at the head of the table that no move touches
    frozen_until: int
    makespan_weight: int  # per tick; more than the cost's own if other lots will follow
    past_cost: float  # the part of the cost that no move can lower
    price: Price


class Chain(NamedTuple):
    tables: Ints  # CURRENT, TRIAL and BEST
    values: Reals  # likewise, by the goal
    bookings: Ints  # START, BEFORE and SCRATCH
    random: Ints
    seen: Ints  # for `priced`
    plays: Checkpoints
    tune: Reals
    stats: Reals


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
    start.queue, start.stretch = int(chain.tune[0]), int(chain.tune[10])
    for position in range(goal.fixed):
        if goal.outside[position]:
            book_lot(shop, start, row_at(table, position), goal.outside[position])


@kernel
def anneal_roughly(shop_memory: Ints, goal: Goal, chain: Chain, sweeps: int, heat: float) -> float:
    """Each sweep tries a move at every position. The temperature is `heat` × the estimate."""
    shop, value = as_shop(shop_memory), 0.0
    current, trial = as_table(chain.tables[CURRENT]), as_table(chain.tables[TRIAL])
    before, scratch = as_bookings(chain.bookings[BEFORE]), as_bookings(chain.bookings[SCRATCH])
    _book_start(shop, goal, chain)
    for _ in range(sweeps):
        copy_bookings(shop, as_bookings(chain.bookings[START]), before)
        value, position = (
            rough_cost(shop, before, scratch, current, goal.fixed, math.inf),
            goal.fixed,
        )
        while position < current.size:
            end = rearrange(shop, trial, _spare(chain), chain.random, position, int(chain.tune[1]))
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
    return value


@routine
def _correct_estimate(shop: Shop, goal: Goal, chain: Chain) -> None:
    """Notes by how much the rough estimate misses each lot's end in the play that just ended."""
    table, lists = as_table(chain.tables[TRIAL]), as_lists(chain.plays.lists)
    scratch = as_bookings(chain.bookings[SCRATCH])
    copy_bookings(shop, as_bookings(chain.bookings[START]), scratch)
    for position in range(goal.fixed, table.size):
        row = row_at(table, position)
        row.error = tally_of(lists, row.identity).last_sent - book_lot(shop, scratch, row, row.jobs)


@routine
def _try(shop: Shop, goal: Goal, chain: Chain, allowance: float, corrects: bool) -> bool:
    """Plays the TRIAL table, and moves the chain to it unless it is worse by over the allowance."""
    trial, plays, values = as_table(chain.tables[TRIAL]), chain.plays, chain.values
    cost, first = play_trial(
        shop,
        plays,
        trial,
        goal.frozen_until,
        allowance + chain.tune[6] * values[CURRENT],
        chain.tune[2],
    )
    chain.stats[0] += 1
    chain.stats[2] += as_state(plays.state).now - as_state(plays.states[CURRENT, first]).now
    if cost == NEVER:
        return False
    value = cost + float(as_state(plays.state).now) * (goal.makespan_weight - shop.cost_scale)
    value = priced(as_lists(plays.lists), goal.price, chain.seen, value) - goal.past_cost
    if value > values[CURRENT] + allowance:
        return False
    chain.stats[1] += value != values[CURRENT]
    adopt_trial(plays, trial, first)
    if corrects:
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
    for _ in range(int(chain.tune[7])):
        end = rearrange(shop, trial, _spare(chain), chain.random, position, int(chain.tune[8]))
        if end > position:
            limit = value + _allowance(chain, chain.tune[3] * chain.values[CURRENT])
            estimate = rough_cost(shop, before, scratch, trial, position, limit)
            if estimate <= limit and (estimate != value or draw(chain.random) < chain.tune[4]):
                return end
            copy_rows(current, trial, position, end)
    return position


@kernel
def anneal(
    shop_memory: Ints, goal: Goal, chain: Chain, moves: int, heat: float, progress: float
) -> None:
    """Makes that many moves. The temperature is `heat` × the current value."""
    shop = as_shop(shop_memory)
    current, trial = as_table(chain.tables[CURRENT]), as_table(chain.tables[TRIAL])
    _book_start(shop, goal, chain)
    for _ in range(max(1, moves)):
        u = draw(chain.random) ** (chain.tune[9] ** (1 - 2 * progress))
        position = goal.fixed + int(u * (current.size - goal.fixed))
        end, allowance = position + 1, _allowance(chain, heat * chain.values[CURRENT])
        if moves <= 0:
            allowance = math.inf
        elif draw(chain.random) < chain.tune[5]:
            retune(shop, trial, chain.random, position)
        else:
            end = _promising_move(shop, goal, chain, position)
        if end > position and not _try(shop, goal, chain, allowance, moves >= 0):
            copy_rows(current, trial, position, end)


def play_as_it_is(shop_memory: Ints, goal: Goal, chain: Chain, corrects: bool) -> None:
    """Gives the chain the value of its table. `corrects`: the rough estimate learns from that."""
    anneal(shop_memory, goal, chain, 0 if corrects else -1, 1.0, 0.0)
