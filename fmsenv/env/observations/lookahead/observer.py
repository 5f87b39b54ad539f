"""Writes the columns of "lookahead", in the order in which docs/observations.md lists them."""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.lookahead.dates import (
    AHEAD,
    ALONE,
    GAIN,
    LATE,
    LATE_AHEAD,
    LEAST_SLACK,
    MARGIN,
    SLACK,
    Dates,
    Outline,
    dates_of,
    plan,
)
from fmsenv.env.observations.lookahead.rollouts import (
    AFTER_ROLLOUT,
    AFTER_STEP,
    GAINED,
    LOST,
    MEASURES,
    OVERDUE,
    SURVEY,
    Nodes,
    nodes_of,
    rank,
    roll_out,
    score_alone,
    survey,
    time_for,
)
from fmsenv.env.observations.lookahead.workload import (
    LOAD,
    PLACES,
    SETUPS,
    VEHICLES,
    WorkTables,
    add,
    add_inside,
    span,
    spans,
    work_tables_of,
)
from fmsenv.env.observations.remaining_work import Reals
from fmsenv.env.observations.rows import DEADLOCKS, Floats, Rows, put
from fmsenv.kernel.layout import Shop, State, as_shop, as_state, copy_state, first_step, step_at
from fmsenv.kernel.model import Model

# Where each block of columns begins.
CHEAPNESS = Rows.features  # 1 over the price of time
_TYPE = CHEAPNESS + 14
LOSSES = _TYPE + 19
REGRETS = LOSSES + MEASURES
FEATURES = REGRETS + MEASURES


class Sums(NamedTuple):
    pace: float
    book: float  # the span of the whole order book
    chance: Reals  # the shop's four columns
    repairs: Reals  # by type: a job's mean time under repair
    inside: Reals  # this and the rest are scratch. The work inside the shop
    whole: Reals  # and all that is left
    now: Reals  # the measures of the decision point itself
    measures: Reals  # by type


class Lookahead:
    """Observes seen decision points of one model. It has scratch memory, so it serves one thread.

    Attributes:
        unit: the *pace*: in ticks, the order book's span for one job.
    """

    features = FEATURES

    def __init__(self, model: Model) -> None:
        self._model, self._rows, tables = model, Rows(model), work_tables_of(model)
        self.unit = _pace(model.shop, model.counts @ tables.of_type / model.counts.sum()) or 1.0
        mtbf, mttr = np.array(model.means, dtype=np.float64).T
        repairs = tables.of_type[:, LOAD:] @ (mttr / np.maximum(mtbf, 1))
        mean_repairs = model.counts @ repairs / model.counts.sum()
        chance = *model.variability, mean_repairs / self.unit, mttr.max() / (8 * self.unit)
        inside, whole = np.zeros((2, LOAD + model.stations))
        measures = np.zeros(MEASURES), np.zeros((len(model.counts), MEASURES))
        book = self.unit * float(model.counts.sum())
        sums = Sums(
            self.unit, book, np.array(chance, dtype=np.float64), repairs, inside, whole, *measures
        )
        dates = dates_of(model)
        self._memory = tables, dates, nodes_of(model, dates.urgency), sums

    def observe(self, states: Ints, remaining: Ints, out: Floats) -> Reals:
        """As `Rows.observe`, but the estimates are of the cost, in ticks of makespan."""
        states, remaining = (np.require(each, np.int64, ["C", "W"]) for each in (states, remaining))
        estimates = self._rows.observe(states, remaining, out)
        _observe(self._model.shop, *self._memory, states, remaining, out, estimates)
        return estimates


@kernel
def _pace(shop_memory: Ints, work: Reals) -> float:
    return span(as_shop(shop_memory), work)


@inline
def _begin(
    shop: Shop, state: State, left: Ints, tables: WorkTables, nodes: Nodes, sums: Sums
) -> int:
    """Makes the decision point node 0, and sums its work. Returns how many jobs are left."""
    copy_state(state, as_state(nodes.states[0]))
    jobs, outside = 0, nodes.outside[0]
    outside[:], sums.inside[:] = 0, 0
    for job_type in range(shop.types):
        jobs, nodes.left[0, job_type] = jobs + left[job_type], left[job_type]
        add(outside, float(left[job_type]), tables.of_type[job_type], outside)
    add_inside(shop, state, tables, sums.inside)
    add(outside, 1.0, sums.inside, sums.whole)
    return jobs


@inline
def _estimate(
    shop: Shop, state: State, tables: WorkTables, nodes: Nodes, sums: Sums, outline: Outline
) -> float:
    """The cost, by the plan. It also takes the measures of the decision point itself."""
    nodes.ending[1] = 1 / (outline.price * shop.cost_scale)
    sums.now[:] = state.now + time_for(shop, nodes, sums.whole)
    survey(shop, tables, nodes, 0, sums.now[AFTER_STEP:])
    for measure in range(SURVEY):
        sums.now[AFTER_ROLLOUT + measure] = sums.now[AFTER_STEP + measure]
    sums.now[GAINED] = 0
    overdue = outline.price * sums.now[AFTER_STEP + OVERDUE]
    estimate = state.now + outline.end + outline.lateness + overdue
    nodes.ending[0] = sums.now[0] - estimate / outline.price
    return estimate


@inline
def _shop_columns(shop: Shop, now: int, sums: Sums, outline: Outline, row: Floats) -> None:
    whole, pace, price = sums.whole, sums.pace, outline.price
    machines, overall = spans(shop, whole)
    row[CHEAPNESS] = 1 / price
    parts = whole[VEHICLES], whole[PLACES], machines, whole[SETUPS], outline.end - overall
    at = put(row, CHEAPNESS + 1, overall + 1e-9, parts)
    at = put(row, at, 8.0, (price - 1,))
    at = put(row, at, 8 * pace, (outline.lateness / price,))
    at = put(row, at, 40 * pace, (overall,))
    at = put(row, at, now / 4 + 2 * pace, (now + overall - sums.book,))
    for value in sums.chance:
        at = put(row, at, 0.5, (value,))


@inline
def _type_columns(
    wait: int, own: Reals, facts: Reals, outline: Outline, pace: float, row: Floats
) -> int:
    """`wait` is the time until its release, and `own` a job's work. Returns the next column."""
    busiest = 0.0
    for load in own[LOAD:]:
        busiest = max(busiest, load)
    times = own[VEHICLES], own[PLACES], busiest, own[SETUPS], facts[MARGIN], float(wait)
    at = put(row, _TYPE, 2 * pace, times)
    slacks = facts[SLACK], facts[LEAST_SLACK], facts[ALONE], facts[AHEAD]
    at = put(row, at, 8 * pace, slacks)
    at = put(row, at, outline.span / 2 + 1e-9, slacks)
    at = put(row, at, outline.price / 2, (facts[LATE], facts[LATE_AHEAD]))
    return put(row, at, pace, (facts[GAIN] / outline.price,))


@routine
def _measured_columns(nodes: Nodes, sums: Sums, types: int, out: Floats) -> None:
    """Each measure less the decision point's own, and less the best type's."""
    for measure in range(MEASURES):
        least = LOST
        for job_type in nodes.candidates[:types]:
            least = min(least, sums.measures[job_type, measure])
        for job_type in nodes.candidates[:types]:
            value, row = sums.measures[job_type, measure], out[job_type]
            put(row, LOSSES + measure, 3 * sums.pace, (value - sums.now[measure],))
            put(row, REGRETS + measure, sums.pace, (value - least,))


@kernel
def _observe(
    shop_memory: Ints,
    tables: WorkTables,
    dates: Dates,
    nodes: Nodes,
    sums: Sums,
    states: Ints,
    remaining: Ints,
    out: Floats,
    estimates: Reals,
) -> None:
    shop, measures = as_shop(shop_memory), sums.measures
    for number in range(len(states)):
        state, left, types = as_state(states[number]), remaining[number], 0
        jobs = _begin(shop, state, left, tables, nodes, sums)
        if jobs == 0:
            continue
        outline = plan(shop, state.now, tables, dates, left, sums.inside, sums.whole)
        estimates[number] = _estimate(shop, state, tables, nodes, sums, outline)
        for job_type in range(shop.types):
            if left[job_type] == 0:
                continue
            row, facts = out[number, job_type], dates.facts[job_type]
            wait = max(step_at(shop, first_step(shop, job_type)).release - state.now, 0)
            _shop_columns(shop, state.now, sums, outline, row)
            at = _type_columns(wait, tables.of_type[job_type], facts, outline, sums.pace, row)
            at = put(row, at, sums.pace / 2, (sums.repairs[job_type],))
            put(row, at, 4.0, (left[job_type] - 1.0,))
            nodes.gains[job_type], measures[job_type] = facts[GAIN] / outline.price, LOST
            if not row[DEADLOCKS]:
                measures[job_type, 0] = score_alone(shop, tables, nodes, 0, job_type, jobs == 1)
            rank(nodes, measures, job_type, types)
            types += 1
        for job_type in nodes.candidates[:types]:
            if measures[job_type, 0] < LOST:
                roll_out(shop, tables, nodes, job_type, jobs, types, measures[job_type])
        _measured_columns(nodes, sums, types, out[number])
