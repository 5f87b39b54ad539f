"""The first timetables: what the dispatching rules can do."""

import math

import numpy as np

from agents.free.local.lists import list_from, one_by_one, played
from agents.free.run import FreeRun
from agents.free.timetable import Timetable, as_timetable, cost_of, sent_times, tours_of
from agents.result import Result
from agents.solving import solve
from fmsenv.simulation.simulator import simulate

_FAIR_SHARE = 0.2  # of the time: with less, the rules' cost is shown only if it is proved
_FEW_JOBS = 12  # more than these can crowd a shop without a cap, since entry comes first
_MOST_TRIPS_SHOWN = 20_000  # beyond these, progress does not wait for a timetable of each sequence


def from_rules(run: FreeRun, seconds: float) -> None:
    """Offers the best schedules that are found under the rules in that time."""
    problem = run.free
    run.offer_timetable(played(problem, one_by_one(problem)))
    shown: list[str] = []

    def progress(result: Result) -> None:
        nonlocal shown
        if result.sequence != shown and len(problem.needs) <= _MOST_TRIPS_SHOWN:
            shown = result.sequence
            _offer(run, result)
        run.report()

    is_fair = run.seconds_left == math.inf or seconds >= _FAIR_SHARE * run.settings.time_limit
    crowded = not problem.max_jobs and len(problem.types) > _FEW_JOBS
    caps = [None, "best"] if crowded else [None]  # the first is the instance's own
    for cap in caps:
        settings = run.settings._replace(
            time_limit=max(0, min(seconds / len(caps), run.seconds_left))
        )
        result = solve(
            run.instance, rule="best", max_jobs=cap, progress=progress, **settings._asdict()
        )
        if (timetable := _offer(run, result)) is not None:
            if cap is None and (is_fair or result.status == "optimal"):
                run.rules_cost = cost_of(problem, timetable)
            tidy(run, timetable, sent_times(problem, timetable))
        if result.interrupted:
            raise KeyboardInterrupt


def tidy(run: FreeRun, timetable: Timetable, times: np.ndarray) -> None:
    """Offers the timetable with its trips in the order of those times, and no needless waiting."""
    if (
        earlier := played(run.free, list_from(run.free, timetable, times, same_vehicles=True))
    ) is not None:
        run.offer_timetable(earlier)


def _offer(run: FreeRun, result: Result) -> Timetable:
    """Returns the result's timetable, if it has one.

    With no return, a vehicle goes straight to its next job. That can take longer than by way of the
    exit did, or begin in an outage, so the timetable is offered only where neither can happen.
    """
    if not result.sequence:
        return None
    shop = run.instance.replace(rule=result.rule, max_jobs=result.max_jobs)
    problem, timetable = run.free, as_timetable(run.free, simulate(shop, result.sequence))
    straight = timetable
    if problem.no_return:
        if problem.has_vehicle_outages:
            return timetable
        order = tours_of(timetable)
        straight, tours = timetable.copy(), timetable[order]
        goes_on = np.diff(tours["vehicle"], prepend=-1) == 0
        targets = problem.model.steps["station"][tours["option"]]
        straight["origin"][order] = np.where(goes_on, np.roll(targets, 1), shop.vehicle_start)
        if (sent_times(problem, straight)[order] < goes_on * np.roll(tours["arrival"], 1)).any():
            return timetable
    run.offer_timetable(straight)
    return timetable
