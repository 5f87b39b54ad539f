"""One search for free trips in progress."""

import dataclasses
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from agents.free.plan import Plan, cost_of, entry_order
from agents.free.problem import FreeProblem
from agents.result import Result
from agents.run import Progress, Run, Settings, Stop
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import names_of


class FreeRun(Run):
    """A run whose searches offer plans.

    Attributes:
        plan: the best, or None before the first.
        rules_cost: the least cost found under the rules, in units; None if there is none.
    """

    def __init__(
        self, instance: Instance, no_return: bool, settings: Settings, progress: Progress | None
    ) -> None:
        super().__init__(instance, np.empty(0, dtype=np.int64), "bnb", settings, progress)
        self.free = FreeProblem(instance, no_return)
        self.plan: Plan = None
        self.rules_cost: int | None = None
        self.notes: list[str] = []

    def offer_plan(self, plan: Plan) -> None:
        """Of two that cost the same, the later is kept."""
        cost = cost_of(self.free, plan)
        with self._lock:
            if cost <= self.best:
                self.best, self.plan = cost, plan.copy()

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
        plan, result, model = self.plan, super().result(), self.model
        if plan is not None:
            result = dataclasses.replace(
                result,
                makespan=model.time(plan["ready"].max()),
                cost=model.cost(cost := cost_of(self.free, plan)),
                status="optimal" if self.lower >= cost else "feasible",
                sequence=names_of(self.instance, self.free.types[entry_order(self.free, plan)]),
            )
        return dataclasses.replace(
            result,
            trips="free",
            no_return=self.free.no_return,
            rules_cost=None if self.rules_cost is None else model.cost(self.rules_cost),
            notes=tuple(self.notes),
        )
