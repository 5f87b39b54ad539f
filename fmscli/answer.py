"""The answer of `fms solve`, in words and as JSON."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import fmsenv
from fmscli import schedule_text as printing
from fmscli.terminal import say
from fmsenv.published import Published, published_for
from fmsenv.show.analysis.expectation import Expectation
from fmsenv.show.analysis.saving import (
    Saving,
    describe_rules_cost,
    describe_saving,
    in_turn_makespan,
    saving_of,
)
from fmsenv.show.text.caveats import caveats_of
from fmsenv.show.text.proof import describe_proof, gap_text, status_text
from fmsenv.show.text.wording import cost_text, counted, describe_shop
from fmsenv.simulation.schedule import Schedule

if TYPE_CHECKING:
    from agents.result import Result

_SHORT_BOOK = 20  # jobs; a longer one without a cap floods the shop


def published_json(
    published: Published | None, makespan: float | None, lower_bound: float | None = None
) -> dict[str, Any]:
    if published is None:
        return {}
    return {
        "published": published._asdict() | {"clash": published.clashes_with(makespan, lower_bound)}
    }


@dataclass
class Solved:
    """A result with all that is said of it.

    Attributes:
        given: the instance before the search chose its rule or its cap.
        estimates: the names of those that the search pruned with.
        scenario: the one that the agent knew.
        reacts: whether the agent would leave the order of which `expectation` speaks.
    """

    given: fmsenv.Instance
    result: "Result"
    estimates: list[str] = field(default_factory=list)
    scenario: int | None = None
    expectation: Expectation | None = None
    reacts: bool = False

    @cached_property
    def instance(self) -> fmsenv.Instance:
        if self.result.trips == "free":
            return self.given
        return self.given.replace(rule=self.result.rule, max_jobs=self.result.max_jobs)

    @cached_property
    def schedule(self) -> Schedule | None:
        if self.result.makespan is None:
            return None
        return self.result.schedule or fmsenv.simulate(self.instance, self.result.sequence)

    @cached_property
    def saving(self) -> Saving | None:
        """Against the shop as given. None without a return, where the costs would not compare."""
        if self.result.cost is None or self.result.no_return:
            return None
        return saving_of(self.given, self._prefix, self.result.cost)

    @cached_property
    def cost_in_scenario(self) -> float | None:
        if self.scenario is None or self.schedule is None:
            return None
        return fmsenv.simulate(self.instance, self.result.sequence, scenario=self.scenario).cost

    @cached_property
    def published(self) -> Published | None:
        """Published values are for free trips, so they say nothing of an answer under a rule."""
        is_free = self.result.trips == "free"
        return published_for(self.instance, self.result.no_return) if is_free else None

    @property
    def _prefix(self) -> list[str]:
        return self.result.sequence[: self.result.released]

    @property
    def _floods(self) -> bool:
        return self.given.max_jobs is None and self.given.job_count > _SHORT_BOOK

    def saving_text(self) -> str | None:
        """Where the answer's rule is not the shop's, the plain plan's is named."""
        if (saving := self.saving) is None:
            return None
        name_rule = self.result.trips == "free" or "rule" in self.result.searched
        return describe_saving(saving, self.given, name_rule)

    def notes(self) -> list[str]:
        result, notes = self.result, []
        found = result.cost is not None
        if "rule" in result.searched:
            best = f", and this sequence is for {result.rule}" if found else ""
            notes.append(f"The search covers all the dispatching rules{best}.")
        if "max_jobs" in result.searched:
            limit = "" if self.given.max_jobs is None else f" up to {self.given.max_jobs}"
            best = f", and this sequence is for --max-jobs {result.max_jobs or 'unlimited'}"
            notes.append(f"The search covers every cap on jobs inside{limit}{best * found}.")
        if self.estimates:
            notes.append(
                f"The search pruned with an estimate ({', '.join(self.estimates)}), which can "
                "discard the best sequence. The status and the lower bound do not rest on it."
            )
        if self.cost_in_scenario is not None:
            notes.append(
                f"This is the best order found knowing scenario {self.scenario}, in which it comes "
                f"to {cost_text(self.cost_in_scenario, self.instance)}. That is an estimate of a "
                "yardstick which no real agent can reach."
            )
        if result.rules_cost is not None and self._floods:
            notes.append(
                "The rules are compared with no cap, so jobs flood the shop under them. "
                "They can do far better with --max-jobs best in place of --trips free."
            )
        if self.instance.has_chance and result.trips == "free":
            estimates = "so nothing is estimated about chance"
            if self.expectation:
                estimates = "and the estimates under chance are for keeping to the machines' lists"
            notes.append(f"The trips are a timetable for the stated times, {estimates}.")
        if self.published:
            notes.append(self.published.describe(result.makespan, result.lower_bound))
        if self.reacts:
            notes.append(
                "This agent reacts to what happens, but the estimates are for this one order, "
                "kept whatever happens. fms evaluate scores the agent as it plays."
            )
        if result.interrupted:
            notes.append("The search was interrupted.")
        return notes

    def advice(self) -> list[str]:
        """Other commands to try."""
        result, advice = self.result, []
        if result.trips == "rule" and self._floods and "max_jobs" not in result.searched:
            advice.append(
                "With no cap, jobs flood the shop. Try --max-jobs best, which can be far shorter."
            )
        is_open = result.status in ("feasible", "unknown")
        if result.trips == "rule" and is_open and "setups" in self.given.features:
            advice.append(
                "This shop has set-ups: fms plan gives each machine a list, and may do far better."
            )
        return advice

    def report_notes(self) -> list[str]:
        """The sentences that the report shows under its answer."""
        saving = self.saving_text()
        return [*([f"Saving: {saving}"] if saving else []), *self.notes()]

    def as_json(self) -> dict[str, Any]:
        schedule, saving, expected = self.schedule, self.saving, self.expectation
        data = self.result.to_dict() | {
            "verdict": describe_proof(self.result, self.instance),
            "time_unit": self.instance.time_unit,
            "entry_dates": schedule.entry_dates if schedule else [],
            "completions": schedule.completions if schedule else [],
            "in_turn_makespan": saving and in_turn_makespan(self.given, self._prefix),
            "plain_plan": saving and saving.plan,
            "plain_cost": saving and saving.cost,
            "saving": saving and saving.amount,
            **printing.figures_json(schedule),
            "estimates": self.estimates,
            **published_json(self.published, self.result.makespan, self.result.lower_bound),
            **caveats_of(self.instance),
        }
        if expected:
            data["expected"] = expected.to_dict()
        if self.scenario is not None:
            data |= {"scenario": self.scenario, "cost_in_scenario": self.cost_in_scenario}
        if schedule and schedule.free:
            data["schedule"] = printing.records_json(schedule)
        return data

    def say(self, source: str) -> None:
        """With due dates, what the plan means for the orders comes before how far it is proved."""
        result, instance, schedule = self.result, self.instance, self.schedule
        shop = describe_shop(instance, result.trips == "free", result.no_return)
        say(f"{instance.name or source}: {shop}")
        dated = schedule is not None and "due_dates" in instance.features
        if schedule and dated:
            printing.say_lateness(schedule, self.expectation)
            printing.say_times(schedule)
            say("")
        for sentence in (describe_proof(result, instance), *self.notes(), *result.notes):
            say(sentence)
        for advice in self.advice():
            say(advice)
        if self.expectation:
            printing.say_expectation(self.expectation, instance)
        say("")
        printing.say_field("status", status_text(result, instance))
        if schedule is None:
            printing.say_field("makespan", "none")
        elif dated:
            printing.say_cost(schedule)
        else:
            printing.say_times(schedule)
        if math.isfinite(result.lower_bound):
            printing.say_field("lower bound", cost_text(result.lower_bound, instance))
        if result.gap is not None:
            printing.say_field("gap", gap_text(result.gap))
        if saving := self.saving_text():
            printing.say_field("saving", saving)
        if rules := describe_rules_cost(result, instance):
            printing.say_field("rules", rules)
        search = f"{result.agent}, {counted(result.nodes, 'node')}, {result.seconds:.2f} s"
        printing.say_field("search", search)
        if schedule:
            printing.say_schedule(schedule)
