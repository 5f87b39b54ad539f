"""Fits an old schedule to a shop as it is now, with every trip left as it was."""

import dataclasses

from agents.free.problem import FreeProblem
from agents.free.timetable import as_schedule, as_timetable, set_work_times
from fmsenv.checker import ScheduleError, check
from fmsenv.simulation.schedule import Schedule


def refitted(problem: FreeProblem, old: Schedule) -> Schedule | None:
    """The old schedule as a free one of the problem's shop; None if it does not fit.

    Work that an outage no longer interrupts ends sooner, and its job then waits on the machine.
    """
    if not _has_same_work(problem, old):
        return None
    set_up = {setup[:2]: setup.start + setup.time for setup in old.setups}
    operations = [done._replace(start=set_up.get(done[:2], done.start)) for done in old.operations]
    timetable = as_timetable(problem, dataclasses.replace(old, operations=operations))
    set_work_times(problem, timetable, timetable["started"] - timetable["taken"])
    schedule = dataclasses.replace(as_schedule(problem, timetable), plan=old.plan)
    try:
        check(schedule)
    except ScheduleError:
        return None
    return schedule


def _has_same_work(problem: FreeProblem, old: Schedule) -> bool:
    """Whether the shop has just the old schedule's jobs, and can do each step where it was done."""
    shop, before = problem.instance, old.instance
    types = {job.name: job for job in shop.jobs if job.count}
    sizes = {name: (job.count, len(job.route)) for name, job in types.items()}
    return (
        old.makespan is not None
        and old.no_return == problem.no_return
        and (len(shop.stations), shop.exit_station) == (len(before.stations), before.exit_station)
        and shop.vehicles > max((trip.vehicle for trip in old.trips), default=-1)
        and sizes == {job.name: (job.count, len(job.route)) for job in before.jobs if job.count}
        and all(
            any(option.station == station for option in types[name].steps[step].options)
            for name, step, station in {(old.sequence[o.job], *o[1:3]) for o in old.operations}
        )
    )
