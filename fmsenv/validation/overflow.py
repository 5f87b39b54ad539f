"""Refuses an instance whose times, cost or dates could grow past what is held exactly."""

import math
from collections.abc import Mapping
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.shop import limits
from fmsenv.shop.chance import MOST_MEANS, largest_factor
from fmsenv.shop.jobs import Step
from fmsenv.shop.times import to_thousandths


def check_totals(shop: Mapping[str, Any]) -> None:
    horizon = _horizon(shop)
    if horizon > limits.MAX_TOTAL_TIME:
        raise InstanceError(
            f"jobs: the times can add up to {horizon:.3g}, more than the limit of "
            f"{limits.MAX_TOTAL_TIME:.0e}. Use a larger time unit."
        )
    dated = [job for job in shop["jobs"] if job.due is not None]
    worst = horizon  # in any scenario
    if shop["variability"] or shop["breakdowns"]:
        visits = sum(job.count * (len(job.route) + 1) for job in shop["jobs"])
        repair = MOST_MEANS * max((entry.mttr for entry in shop["breakdowns"]), default=0)
        worst = horizon * max(map(largest_factor, shop["variability"] or [0])) + visits * (
            repair + 0.004
        )
    cost = worst + sum(job.count * job.weight * max(0, worst - job.due) for job in dated)
    most = limits.MAX_COST * math.gcd(1000, *(to_thousandths(job.weight) for job in dated)) / 1000
    if cost > most:
        raise InstanceError(
            f"jobs: the cost could overflow: it can add up to {cost:.3g}, more than the limit of "
            f"{most:.3g}. Use smaller or rounder weights, less variability, or a larger time unit."
        )
    if shop["calendar"]:
        ends = (job.due for job in dated)
        try:
            shop["calendar"].moment(max([horizon, *ends]))
        except InstanceError:
            raise InstanceError(
                f"calendar: the work or a due date could lie past the limit of "
                f"{limits.MAX_CALENDAR_YEARS:,} years. Check time_unit and the shifts."
            ) from None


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
