"""One search for free trips in progress."""

import dataclasses
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from agents.free.problem import FreeProblem
from agents.free.timetable import (
    Timetable,
    as_schedule,
    as_timetable,
    cost_of,
    makespan_of,
    sequence_of,
)
from agents.result import Result
from agents.run import Progress, Run, Settings, Stop
from fmsenv.shop.instance import Instance
from fmsenv.simulation.schedule import Schedule


class FreeRun(Run):
    """A run whose searches offer timetables or schedules.

    Attributes:
        timetable: the best, or None before the first.
        schedule: the same, if it was offered as a free schedule.
        rules_cost: the least cost found under the rules, in units; None if there is none.
        baseline: the schedule of whole lots by due date, if a search has made it.
    """

    def __init__(
        self,
        instance: Instance,
        no_return: bool,
        settings: Settings,
        progress: Progress | None,
        agent: str = "bnb",
    ) -> None:
        super().__init__(instance, np.empty(0, dtype=np.int64), agent, settings, progress)
        self.free = FreeProblem(instance, no_return)
        self.timetable: Timetable = None
        self.schedule: Schedule | None = None
        self.rules_cost: int | None = None
        self.baseline: Schedule | None = None
        self.notes: list[str] = []

    def offer_timetable(self, timetable: Timetable) -> None:
        """Of two that cost the same, the later is kept."""
        if self.free.has_outages and makespan_of(self.free, timetable) > self.model.horizon:
            return  # a job is left on a machine whose last shift is over
        cost = cost_of(self.free, timetable)
        with self._lock:
            if cost <= self.best:
                self.best, self.timetable = cost, timetable.copy()
                self.schedule = None

    def offer_schedule(self, schedule: Schedule) -> None:
        """A free schedule with the run's ending. It is returned as it is, if it stays the best."""
        timetable = as_timetable(self.free, schedule)
        cost = cost_of(self.free, timetable)
        with self._lock:
            if cost <= self.best:
                self.best, self.timetable, self.schedule = cost, timetable, schedule

    def final_result(self) -> Result:
        if self.timetable is None:
            raise KeyboardInterrupt
        if self.rules_cost is not None and self.rules_cost < self.best:
            self.rules_cost = None
            self.notes.append(
                "The rules are not compared: their last operations end sooner, but in this layout "
                "that rests on the trips to the exit."
            )
        schedule = self.schedule or as_schedule(self.free, self.timetable)
        found = dataclasses.replace(self.result(), sequence=list(schedule.sequence))
        return dataclasses.replace(found, schedule=schedule, baseline=self.baseline)

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """A block that is stopped when it has had that much of the time that is left."""
        whole, left = self.settings, self.seconds_left
        if left < math.inf:
            self.settings = whole._replace(time_limit=whole.time_limit - (1 - fraction) * left)
        try:
            with suppress(Stop):
                yield
        finally:
            self.settings = whole
        self.check()

    def result(self) -> Result:
        """Without the schedule, which takes too long to build for a report of progress."""
        timetable, result, model = self.timetable, super().result(), self.model
        if timetable is not None:
            result = dataclasses.replace(
                result,
                makespan=model.time(makespan_of(self.free, timetable)),
                cost=model.cost(cost := cost_of(self.free, timetable)),
                status="optimal" if self.lower >= cost else "feasible",
                sequence=sequence_of(self.free, timetable),
            )
        return dataclasses.replace(
            result,
            trips="free",
            no_return=self.free.no_return,
            rules_cost=None if self.rules_cost is None else model.cost(self.rules_cost),
            notes=tuple(self.notes),
        )
