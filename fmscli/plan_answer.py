"""The answers of `fms plan` and `fms promise`, for a planner."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fmscli import schedule_text as printing
from fmscli.answer import Solved
from fmscli.comparison_text import describe_changes, say_comparison
from fmscli.terminal import say
from fmsenv.errors import quote
from fmsenv.show.analysis.bottleneck import describe_bottleneck
from fmsenv.show.analysis.comparison import Comparison, compare
from fmsenv.show.analysis.orders import describe_lateness, late_ones, orders_of, setup_time
from fmsenv.show.analysis.saving import Saving, describe_saving, saving_against
from fmsenv.show.analysis.usage import time_use
from fmsenv.show.text.caveats import as_read
from fmsenv.show.text.dates import date_of, moment_text, on_text
from fmsenv.show.text.proof import describe_proof
from fmsenv.show.text.wording import counted, describe_shop, duration_text
from fmsenv.simulation.schedule import Schedule


@dataclass
class Planned(Solved):
    """A result of `agents.plan`.

    Attributes:
        old: the plan that was kept.
        frozen: the shop time before which it was not to be changed.
        has_files: whether the user asked for any, and so has the lists.
    """

    old: Schedule | None = None
    frozen: float | None = None
    has_files: bool = True

    @cached_property
    def saving(self) -> Saving | None:
        baseline, cost = self.result.baseline, self.result.cost
        return None if baseline is None or cost is None else saving_against(baseline, cost)

    @cached_property
    def changes(self) -> Comparison | None:
        return compare(self.old, self.schedule) if self.old and self.schedule else None

    def saving_text(self) -> str | None:
        baseline = self.result.baseline
        if self.saving is None or baseline is None:
            return None
        text = describe_saving(self.saving, self.instance)
        if "due_dates" not in self.instance.features or baseline.makespan is None:
            return text
        late = len(late_ones(orders_of(baseline)))
        return f"{text} They leave {counted(late, 'order') if late else 'no order'} late."

    def advice(self) -> list[str]:
        if self.has_files or self.schedule is None:
            return []
        return ["For the machines' lists, add --report plan.html or --export plan.xlsx."]

    def report_notes(self) -> list[str]:
        return [
            *([describe_changes(self.changes)] if self.changes else []),
            *super().report_notes(),
        ]

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | ({"changes": self.changes.to_dict()} if self.changes else {})

    def say(self, source: str) -> None:
        result, instance, schedule = self.result, self.instance, self.schedule
        say(f"{instance.name or source}: {describe_shop(instance, True, result.no_return)}")
        if schedule is None:
            for sentence in (describe_proof(result, instance), *self.notes(), *result.notes):
                say(sentence)
            return
        printing.say_lateness(schedule, self.expectation)
        self._say_figures(schedule)
        if self.expectation:
            printing.say_expectation(self.expectation, instance)
        if self.changes:
            say("")
            if self.frozen:
                say(f"What begins before {moment_text(self.frozen, instance)} was frozen.")
            say_comparison(self.changes, most_orders=10)
        uses = time_use(schedule)
        printing.say_time_use(uses)
        say("")
        sentences = describe_bottleneck(schedule, uses), describe_proof(result, instance)
        for sentence in (*sentences, *self.notes(), *result.notes, *self.advice()):
            say(sentence)

    def _say_figures(self, schedule: Schedule) -> None:
        instance, makespan = self.instance, schedule.makespan or 0
        length = duration_text(makespan, instance)
        if instance.calendar:
            printing.say_field("ends", f"{moment_text(makespan, instance)}, after {length} of work")
        else:
            printing.say_field("makespan", length)
        if "setups" in instance.features:
            time = duration_text(setup_time(schedule), instance)
            printing.say_field("set-ups", f"{time} in {counted(len(schedule.setups), 'set-up')}")
        printing.say_cost(schedule)
        if saving := self.saving_text():
            printing.say_field("saving", saving)


@dataclass
class Promised(Planned):
    """`given` is the shop with the new order, which has the name `order`."""

    order: str = ""
    finish: float | None = None

    def promise_text(self) -> str:
        if self.finish is None:
            return f"No plan was found that fits {quote(self.order)} in without harm to the others."
        nominal = ", with the stated times and no failures" * self.instance.has_chance
        return as_read(
            self.instance,
            f"The new order {quote(self.order)} can be finished "
            f"{on_text(self.finish, self.instance)}{nominal}. That is the earliest found that "
            "makes no other order later than both its due date and its planned finish.",
        )

    def report_notes(self) -> list[str]:
        return [self.promise_text(), *super().report_notes()]

    def as_json(self) -> dict[str, Any]:
        date = self.instance.calendar and date_of(self.instance.calendar, self.finish)
        promise = {
            "order": self.order,
            "finish": self.finish,
            "finish_at": date and date.isoformat(),
        }
        return promise | super().as_json()

    def say(self, source: str) -> None:
        say(self.promise_text())
        if self.schedule and self.changes:
            if lateness := describe_lateness(self.schedule, orders_of(self.schedule)):
                say(lateness)
            say("")
            say_comparison(self.changes, most_orders=10)
        if self.expectation:
            printing.say_expectation(self.expectation, self.instance)
        for sentence in self.notes():
            say(sentence)
