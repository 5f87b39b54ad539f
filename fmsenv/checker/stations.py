"""A station's machine and buffers."""

from bisect import bisect_left
from itertools import pairwise

from fmsenv.checker.basics import ScheduleError, Span, first_overflow, shown, station_name
from fmsenv.checker.jobs import Job, listed
from fmsenv.checker.routes import Visit
from fmsenv.shop.instance import per_machine
from fmsenv.simulation.schedule import Schedule


def check_station(schedule: Schedule, station: int, visits: list[Visit], jobs: list[Job]) -> None:
    """The visits are sorted."""
    instance, free = schedule.instance, schedule.free
    name = station_name(instance, station)
    places_in = per_machine(instance, instance.input_capacity)[station - 1]
    places_out = per_machine(instance, instance.output_capacity)[station - 1]
    check_room(f"{name}, machine", [(v.taken, v.ready, v.job) for v in visits], 1, jobs)
    waiting = [(v.arrived if free else v.expected, v.taken, v.job) for v in visits]
    check_room(f"{name}, input buffer", waiting, places_in, jobs, free)
    done = [(v.ready, v.loaded, v.job) for v in visits]
    check_room(f"{name}, output buffer", done, places_out, jobs, free)
    if not free:
        _check_no_choice(name, visits, places_out, jobs)


def check_room(
    place: str, spans: list[Span], capacity: int | None, jobs: list[Job], free: bool = False
) -> None:
    """If `free`, a span of no length takes no place."""
    if found := first_overflow((x for x in spans if x[0] < x[1]) if free else spans, capacity):
        time, inside = found
        raise ScheduleError(
            f"{place}: has more than {capacity} job(s) at {shown(time)}: {listed(jobs, inside)}."
        )


def _check_no_choice(name: str, visits: list[Visit], places: int | None, jobs: list[Job]) -> None:
    """Under a rule, jobs keep their order, and move on as soon as they can."""
    for first, second in pairwise(visits):
        if second.taken < first.ready or second.sent_for < first.sent_for:
            raise ScheduleError(
                f"{name}: {jobs[second.job]} overtakes {jobs[first.job]}, "
                "but buffers are first in, first out."
            )
    came, left = [v.ready for v in visits], sorted(v.loaded for v in visits)
    free_since: float = 0
    for visit in visits:
        job = jobs[visit.job]
        if visit.taken > max(visit.arrived, free_since):
            raise ScheduleError(f"{name}: {job} waits although the machine is empty.")
        free_since = visit.ready
        # Nothing enters the buffer during a spell, so if it is full at the end, it always was.
        held = bisect_left(came, visit.ready) - bisect_left(left, visit.ready)
        if visit.ready > visit.finished and held != places:
            raise ScheduleError(f"{name}: {job} is blocked although the buffer has room.")
