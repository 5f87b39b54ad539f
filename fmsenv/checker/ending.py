"""How a schedule ends: with its makespan, or in a deadlock that is one."""

from fmsenv.checker.basics import NEVER, ScheduleError, exact
from fmsenv.checker.jobs import Visit, stations_of
from fmsenv.shop.instance import per_machine
from fmsenv.shop.jobs import JobType
from fmsenv.simulation.schedule import Schedule


def check_ending(
    schedule: Schedule,
    types: list[JobType],
    stays: list[tuple[float, float]],
    visits: list[list[Visit]],
) -> None:
    last = max((end for _, end in stays), default=0)
    if exact(schedule.makespan) != last:
        truth = "jobs are unfinished" if last == NEVER else f"the last job leaves at {last / 1000}"
        raise ScheduleError(f"makespan: is {schedule.makespan}, but {truth}.")
    if last < NEVER:
        if schedule.deadlock:
            raise ScheduleError("deadlock: one is claimed, but every job is finished.")
        return
    instance, ring = schedule.instance, schedule.deadlock
    full: set[int] = set()
    fronts: set[tuple[int, int, int]] = set()
    for station, places in enumerate(per_machine(instance, instance.input_capacity), start=1):
        if sum(visit.taken == NEVER for visit in visits[station]) == places:
            full.add(station)
        waiting = [visit for visit in visits[station] if visit.ready < visit.sent_for == NEVER]
        for visit in waiting[:1]:
            targets = stations_of(instance, types[visit.job], visit.step + 1)
            fronts.update((visit.job, station, target) for target in targets)
    movable = [job for job, _, target in fronts if target not in full]
    if sum(start < end == NEVER for start, end in stays) != instance.max_jobs:
        outside = [job for job, (start, _) in enumerate(stays) if start == NEVER]
        movable += [
            job for job in outside[:1] if not full.issuperset(stations_of(instance, types[job], 0))
        ]
    if movable:
        raise ScheduleError(f"deadlock: there is none, because job {min(movable)} can still move.")
    closed = [wait.waits_for for wait in ring] == [wait.station for wait in ring[1:] + ring[:1]]
    if not (ring and closed and fronts.issuperset(ring) and len(set(ring)) == len(ring)):
        raise ScheduleError(f"deadlock: {ring} is not a ring of jobs that wait for each other.")
