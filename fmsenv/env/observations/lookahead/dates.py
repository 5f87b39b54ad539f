"""A rough plan for the dates: the remaining jobs flow through the shop as lots, by due date.

Costs are in ticks of makespan, and a weight is the cost of one tick of one job's lateness.
"""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.lookahead.workload import (
    LOAD,
    PLACES,
    WorkTables,
    add,
    add_slopes,
    priced,
    span,
)
from fmsenv.env.observations.remaining_work import Reals
from fmsenv.kernel.layout import Shop, first_step, step_at
from fmsenv.kernel.model import Model

# What the plan says of a type.
(
    MARGIN,  # by how much one of its jobs lengthens the span
    ALONE,  # the span of its lot
    AHEAD,  # the span of the work before its lot
    SLACK,  # its due date less the completion of its last job
    LEAST_SLACK,  # among the lots before it
    LATE,  # the weight of its jobs that are late
    LATE_AHEAD,  # and of those before its lot
    GAIN,  # the lateness that is saved if one of its jobs goes first
    FACTS,
) = range(9)
_STRETCH = 1.1  # work takes longer than its span
_DOUBT = 0.3  # of a completion, as a share of the time until then


class Dates(NamedTuple):
    order: Ints  # the types, by due date
    facts: Reals  # by type
    sums: Reals  # scratch: two rows of work
    urgency: Reals  # by kind of work: how much more the late lots need it than the span does


class Outline(NamedTuple):
    """What the plan says of all the remaining jobs."""

    span: float
    end: float  # from now; later than the span if a lot must wait for its release
    lateness: float
    price: float  # of time: what a delay of one tick would cost


def dates_of(model: Model) -> Dates:
    return Dates(
        order=np.lexsort((model.releases, np.maximum(model.dues, model.releases))),
        facts=np.zeros((len(model.counts), FACTS)),
        urgency=np.zeros(LOAD + model.stations),
        sums=np.zeros((2, LOAD + model.stations)),
    )


@inline
def _lateness(past_due: float, doubt: float) -> tuple[float, float]:
    """Its mean and its chance, for a completion that is spread evenly over ± `doubt`."""
    if past_due >= doubt:
        return past_due, 1.0
    chance = max(past_due + doubt, 0.0) / (2 * doubt)
    return chance * chance * doubt, chance


@routine
def plan(
    shop: Shop, now: int, tables: WorkTables, dates: Dates, left: Ints, inside: Reals, whole: Reals
) -> Outline:
    """Fills `facts` and `urgency`, given the work inside the shop and all that is left."""
    so_far, trial = dates.sums[0], dates.sums[1]
    add(inside, 0.0, inside, so_far)
    overall, ahead = span(shop, whole), span(shop, inside)
    soonest, end, lateness, late, least_slack = ahead, overall, 0.0, 0.0, overall
    urgency = dates.urgency
    urgency[:] = 0
    for job_type in dates.order:
        jobs, own, facts = left[job_type], tables.of_type[job_type], dates.facts[job_type]
        if jobs == 0:
            continue
        first = step_at(shop, first_step(shop, job_type))
        add(whole, -1.0, own, trial)
        facts[MARGIN], facts[ALONE] = overall - span(shop, trial), jobs * span(shop, own)
        facts[AHEAD], facts[LEAST_SLACK], facts[LATE_AHEAD] = ahead, least_slack, late
        add(so_far, jobs, own, so_far)
        stay, wait = own[PLACES] * shop.max_jobs, max(first.release - now, 0)
        at_once = max(wait, soonest / 2) + stay
        first_done = max(at_once, ahead + stay / 2)
        ahead = _STRETCH * span(shop, so_far)
        by_itself = wait + stay + facts[ALONE] * (1 - 1 / jobs)
        last_done = max(ahead + stay / 2, first_done, by_itself)
        end = max(end, by_itself - stay / 2)
        facts[SLACK], facts[LATE], facts[GAIN] = overall, 0.0, -priced(urgency, own)
        if first.weight:
            weight, due = first.weight / shop.cost_scale, first.due - now
            doubt, points = _DOUBT * last_done + 1e-9, min(jobs, 4)
            for point in range(points):
                done = first_done + (last_done - first_done) * (point + 0.5) / points
                mean, chance = _lateness(done - due, doubt)
                lateness += weight * mean * jobs / points
                facts[LATE] += weight * chance * jobs / points
            saved = _lateness(first_done - due, doubt)[0] - _lateness(at_once - due, doubt)[0]
            facts[GAIN] += weight * saved
            add_slopes(shop, so_far, facts[LATE], urgency)
            facts[SLACK] = due - last_done
            late, least_slack = late + facts[LATE], min(least_slack, facts[SLACK])
    add_slopes(shop, whole, -late, urgency)
    for kind in range(len(urgency)):
        urgency[kind] /= 1 + late
    return Outline(overall, end, lateness, 1 + late)
