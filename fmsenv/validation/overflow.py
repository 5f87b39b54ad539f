"""Refuses an instance whose times, cost or dates could grow past what is held exactly."""

import math
from collections.abc import Mapping
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.shop import limits
from fmsenv.shop.chance import MOST_MEANS, largest_factor
from fmsenv.shop.jobs import Step
from fmsenv.shop.times import date_of, to_thousandths


def check_totals(shop: Mapping[str, Any]) -> None:
    horizon = _horizon(shop)
    if horizon > limits.MAX_TOTAL_TIME:
        raise InstanceError(
            f"jobs: the times can add up to {horizon:.3g}, more than the limit of "
            f"{limits.MAX_TOTAL_TIME:.0e}. Use a larger time unit."
        )
    dated = [job for job in shop["jobs"] if job.due is not None]
    worst = _in_any_scenario(shop, horizon)
    cost = worst + sum(job.count * job.weight * max(0, worst - job.due) for job in dated)
    most = _most_cost(shop)
    if cost > most:
        raise InstanceError(
            f"jobs: the cost could overflow: it can add up to {cost:.3g}, more than the limit of "
            f"{most:.3g}. Use smaller or rounder weights, less variability, or a larger time unit."
        )
    if shop["calendar"]:
        ends = [job.due for job in dated]
        numbers = [due for due in ends if date_of(due) is None]
        try:
            shop["calendar"].moment(max([horizon, *ends]))
            shop["calendar"].moment(min([0, *numbers]))
        except InstanceError:
            raise InstanceError(
                f"calendar: the work or a due date could lie past the limit of "
                f"{limits.MAX_CALENDAR_YEARS:,} years. Check time_unit and the shifts."
            ) from None


def longest_plan(shop: Mapping[str, Any]) -> float:
    """No plan that never idles ends later, in any scenario, if the machines' hours are equal."""
    return _in_any_scenario(shop, _horizon(shop))


def last_exact_time(shop: Mapping[str, Any]) -> float:
    """The latest end of a plan at which its times and its cost are sure to be held exactly."""
    dated = [job for job in shop["jobs"] if job.due is not None]
    overdue = sum(job.count * job.weight * max(0, -job.due) for job in dated)
    rate = 1 + sum(job.count * job.weight for job in dated)
    return max(longest_plan(shop), min(limits.MAX_TOTAL_TIME, (_most_cost(shop) - overdue) // rate))


def _most_cost(shop: Mapping[str, Any]) -> float:
    weights = (to_thousandths(job.weight) for job in shop["jobs"] if job.due is not None)
    return limits.MAX_COST * math.gcd(1000, *weights) / 1000


def _in_any_scenario(shop: Mapping[str, Any], horizon: float) -> float:
    if not (shop["variability"] or shop["breakdowns"]):
        return horizon
    visits = sum(job.count * (len(job.route) + 1) for job in shop["jobs"])
    repair = MOST_MEANS * max((entry.mttr for entry in shop["breakdowns"]), default=0)
    stretch = max(map(largest_factor, shop["variability"] or [0]))
    return horizon * stretch + visits * (repair + 0.004)  # four lengths are rounded


def _horizon(shop: Mapping[str, Any]) -> float:
    """After the last release and outage, some vehicle or machine is always at work."""
    trip = shop["load_time"] + shop["unload_time"]
    for matrix in (shop["travel"], shop["loaded_travel"] or shop["travel"]):
        trip += max(map(max, matrix))
    changeover = max((entry.time for entry in shop["changeovers"]), default=0)
    work = sum(
        job.count * (trip + sum(trip + changeover + _longest(step) for step in job.route))
        for job in shop["jobs"]
    )
    waits = [*(job.release for job in shop["jobs"]), *(outage.end for outage in shop["outages"])]
    return max(waits) + work


def _longest(step: tuple[int, float] | Step) -> float:
    return max(o.time + o.setup for o in step.options) if isinstance(step, Step) else step[1]
