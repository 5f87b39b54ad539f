"""Verifies that a schedule is physically possible. It shares no code with the kernel.

A schedule does not say in which order the events of one instant came, so each check accepts any
order that works.
"""

from fmsenv.checker.basics import ScheduleError
from fmsenv.checker.downtime import downtimes
from fmsenv.checker.jobs import jobs_of
from fmsenv.checker.routes import Visit, check_route, visits_of
from fmsenv.checker.setups import check_setups
from fmsenv.checker.stations import check_station
from fmsenv.checker.summary import check_summary
from fmsenv.checker.vehicles import check_vehicles
from fmsenv.simulation.schedule import Schedule

__all__ = ["ScheduleError", "check"]


def check(schedule: Schedule, *, partial: bool = False) -> None:
    """Raises ScheduleError, which names the first fault, unless the schedule is possible.

    The rule's choices among offers and machines are not checked. With `partial`, the sequence may
    be a part of the order book. Messages count jobs, steps and vehicles from 1, as exports do.
    """
    if schedule.no_return and not schedule.free:
        raise ScheduleError("no_return: only free trips can end without the trip to the exit.")
    jobs = jobs_of(schedule, partial)
    machines, vehicles = downtimes(schedule)
    for job in jobs:
        check_route(schedule, job, machines)
    check_vehicles(schedule, jobs, vehicles)
    visits: list[list[Visit]] = [[] for _ in schedule.instance.stations]
    for job in jobs:
        for visit in visits_of(schedule, job, machines):
            visits[visit.station].append(visit)
    for station, its_visits in enumerate(visits):
        if its_visits:
            its_visits.sort()
            check_station(schedule, station, its_visits, jobs)
    check_setups(schedule, visits, jobs)
    check_summary(schedule, jobs, visits)
