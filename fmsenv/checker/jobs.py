"""A schedule's rows, sorted by job."""

from collections import Counter
from dataclasses import dataclass, field

from fmsenv.checker.basics import ScheduleError
from fmsenv.checker.draws import Draws, draws_in_order
from fmsenv.errors import quote
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType
from fmsenv.simulation.schedule import Operation, Repair, Schedule, Setup, Trip

_TABLES = {"trips": "trip", "operations": "operation", "setups": "set-up", "repairs": "repair"}


@dataclass(slots=True)
class Job:
    """One job of the sequence, with its rows by step."""

    number: int
    type: JobType
    draws: Draws
    trips: dict[int, Trip] = field(default_factory=dict)
    operations: dict[int, Operation] = field(default_factory=dict)
    setups: dict[int, Setup] = field(default_factory=dict)
    repairs: dict[int, Repair] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"job {self.number + 1} ({quote(self.type.name)})"

    def fault(self, step: int, text: str) -> ScheduleError:
        where = "trip to the exit" if step == len(self.type.route) else f"step {step + 1}"
        return ScheduleError(f"{self}, {where}: {text}")

    def stations(self, instance: Instance, step: int) -> list[int]:
        """Where it may be taken for a step."""
        if step == len(self.type.route):
            return [instance.exit_station]
        return [option.station for option in self.type.steps[step].options]


def jobs_of(schedule: Schedule, partial: bool) -> list[Job]:
    """In sequence order. Each job's rows must be listed by step, with at most one for a step."""
    types = schedule.instance.jobs
    ordered, given = Counter({job.name: job.count for job in types}), Counter(schedule.sequence)
    for name in given - ordered or (() if partial else ordered - given):
        raise ScheduleError(
            f"sequence: has {given[name]} of {quote(name)}, but the order book has {ordered[name]}."
        )
    index_of = {job.name: index for index, job in enumerate(types)}
    indices = [index_of[name] for name in schedule.sequence]
    draws = draws_in_order(schedule.instance, schedule.scenario, indices)
    jobs = [Job(number, types[index], draws[number]) for number, index in enumerate(indices)]
    for table, noun in _TABLES.items():
        for row in getattr(schedule, table):
            if not 0 <= row.job < len(jobs):
                raise ScheduleError(
                    f"{table}: one is of job {row.job + 1}, but the sequence has {len(jobs)} jobs."
                )
            job, step = jobs[row.job], row.step
            rows, steps = getattr(job, table), len(job.type.route)
            if not 0 <= step < steps + (table == "trips" and not schedule.no_return):
                raise ScheduleError(
                    f"{job}: its route has {steps} step(s), and no {noun} for a step {step + 1}."
                )
            if rows and step <= next(reversed(rows)):
                fault = "is listed twice" if step in rows else "is listed after a later step's"
                raise job.fault(step, f"its {noun} {fault}.")
            if table in ("setups", "repairs") and step not in job.operations:
                raise job.fault(step, f"it has a {noun} but no operation.")
            rows[step] = row
    return jobs


def listed(jobs: list[Job], numbers: list[int]) -> str:
    """Some jobs in words; of many, the last few."""
    *others, last = (str(jobs[number]) for number in numbers[-4:])
    more = [f"{len(numbers) - 4} others"] if len(numbers) > 4 else []
    return f"{', '.join(more + others)} and {last}" if others else last
