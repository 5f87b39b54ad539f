"""What holds for the shop as a whole: entries, the cap on jobs, the makespan and a deadlock."""

from itertools import pairwise

from fmsenv.checker.basics import NEVER, ScheduleError, Span, exact, shown
from fmsenv.checker.jobs import Job
from fmsenv.checker.routes import Visit
from fmsenv.checker.stations import check_room
from fmsenv.shop.instance import per_machine
from fmsenv.simulation.schedule import Schedule


def check_summary(schedule: Schedule, jobs: list[Job], visits: list[list[Visit]]) -> None:
    inside = [_time_inside(schedule, job) for job in jobs]
    _check_entries(schedule, jobs, inside)
    check_room("max_jobs: the shop", inside, schedule.instance.max_jobs, jobs, schedule.free)
    spells = [(o.job, o.station, o.end, o.ready) for o in schedule.operations if o.ready != o.end]
    if list(schedule.blocked) != spells:
        raise ScheduleError("blocked: the spells are not those that the operations imply.")
    last = max((end for _, end, _ in inside), default=0)
    if exact(schedule.makespan) != last:
        truth = "jobs are unfinished" if last == NEVER else f"the last job leaves at {shown(last)}"
        raise ScheduleError(f"makespan: is {schedule.makespan}, but {truth}.")
    if last == NEVER:
        _check_deadlock(schedule, jobs, inside, visits)
    elif schedule.deadlock:
        raise ScheduleError("deadlock: one is claimed, but every job is finished.")


def _time_inside(schedule: Schedule, job: Job) -> Span:
    """From when until when the job counts against `max_jobs`."""
    steps, entry = len(job.type.route), job.trips.get(0)
    if entry is None:
        time = exact(job.type.release) if schedule.no_return else NEVER
        return time, time, job.number
    if schedule.no_return:
        end = exact(job.operations[steps - 1].end)
    else:
        end = exact(job.trips[steps].unload_end) if steps in job.trips else NEVER
    return exact(entry.load_start if schedule.free else entry.sent), end, job.number


def _check_entries(schedule: Schedule, jobs: list[Job], inside: list[Span]) -> None:
    """A job that needs no trip at all may be listed anywhere, with its release or with no date."""
    entries = [job.trips[0] for job in jobs if job.trips]
    dates = [exact(trip.load_end) for trip in entries]
    of_all = [exact(job.trips[0].load_end if job.trips else job.type.release) for job in jobs]
    given = list(map(exact, schedule.entry_dates))
    if given != dates and not (schedule.no_return and given == of_all):
        raise ScheduleError("entry_dates: they are not the ends of the jobs' first loadings.")
    if not schedule.free:
        for (earlier, _, first), (later, _, second) in pairwise(inside):
            if later < earlier:
                raise ScheduleError(f"sequence: {jobs[second]} is sent for before {jobs[first]}.")
    elif schedule.scenario is None and dates != sorted(dates):
        sent = [trip.sent for trip in entries]
        if sent != sorted(sent):
            raise ScheduleError("sequence: the jobs are not in the order of their entry dates.")


def _check_deadlock(
    schedule: Schedule, jobs: list[Job], inside: list[Span], visits: list[list[Visit]]
) -> None:
    instance, ring = schedule.instance, schedule.deadlock
    full: set[int] = set()
    fronts: set[tuple[int, int, int]] = set()
    for station, places in enumerate(per_machine(instance, instance.input_capacity), start=1):
        if sum(visit.taken == NEVER for visit in visits[station]) == places:
            full.add(station)
        waiting = [visit for visit in visits[station] if visit.ready < visit.sent_for == NEVER]
        for visit in waiting[:1]:
            targets = jobs[visit.job].stations(instance, visit.step + 1)
            fronts.update((visit.job, station, target) for target in targets)
    movable = [job for job, _, target in fronts if target not in full]
    if sum(start < end == NEVER for start, end, _ in inside) != instance.max_jobs:
        outside = [job for start, _, job in inside if start == NEVER]
        movable += [job for job in outside[:1] if set(jobs[job].stations(instance, 0)) - full]
    if movable:
        raise ScheduleError(f"deadlock: there is none, as {jobs[min(movable)]} can still move.")
    closed = [wait.waits_for for wait in ring] == [wait.station for wait in ring[1:] + ring[:1]]
    if not (ring and closed and fronts.issuperset(ring) and len(set(ring)) == len(ring)):
        raise ScheduleError(f"deadlock: {ring} is not a ring of jobs that wait for each other.")
