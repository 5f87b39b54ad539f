"""How far an answer is proved, in words."""

import math
from typing import Protocol

from fmsenv.errors import InstanceError
from fmsenv.shop.instance import Instance
from fmsenv.show.text.caveats import as_read, caveats_of
from fmsenv.show.text.wording import cost_text, counted, free_trips_text
from fmsenv.simulation.schedule import Schedule

WIDE_GAP = 0.5  # a wider one says more of the bound than of the plan
NOMINAL = "nominal play: with the stated times and no failures"


class Answer(Protocol):
    """What is shown of an `agents.Result`, which this package may not import."""

    @property
    def status(self) -> str: ...
    @property
    def makespan(self) -> float | None: ...
    @property
    def lower_bound(self) -> float: ...
    @property
    def gap(self) -> float | None: ...
    @property
    def sequence(self) -> list[str]: ...
    @property
    def rule(self) -> str: ...
    @property
    def released(self) -> int: ...
    @property
    def cost(self) -> float | None: ...
    @property
    def searched(self) -> tuple[str, ...]: ...
    @property
    def trips(self) -> str: ...
    @property
    def no_return(self) -> bool: ...
    @property
    def rules_cost(self) -> float | None: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


def check_answer(schedule: Schedule, answer: Answer | None) -> None:
    """Raises InstanceError rather than let one schedule be shown with the proof of another."""
    if answer is None:
        return
    free = answer.trips == "free"
    own = schedule.sequence, schedule.makespan, schedule.free, schedule.no_return, schedule.scenario
    if own != (answer.sequence, answer.makespan, free, answer.no_return, None) or not (
        free or answer.rule == schedule.instance.rule
    ):
        played = "instance.replace(rule=result.rule, max_jobs=result.max_jobs), result.sequence"
        raise InstanceError(
            "result: its sequence, makespan or problem is not this schedule's. Show "
            f"{'result.schedule' if free else f'fmsenv.simulate({played})'}."
        )


def gap_text(gap: float) -> str:
    """Rounded up, so that it never claims more than is proved."""
    return f"{math.ceil(gap * 10_000 - 1e-12) / 100:g}%" if gap else "0%"


def status_text(answer: Answer, instance: Instance) -> str:
    """A proof is of the shop that was read, so it says so where something was left out."""
    doubtful = answer.status in ("optimal", "infeasible") and caveats_of(instance)["left_out"]
    return f"{answer.status} for the shop as read" if doubtful else answer.status


def describe_proof(answer: Answer, instance: Instance) -> str:
    """The verdict, and the problem of which it speaks."""
    released = answer.released  # the proof covers only what begins with the prefix
    plan = "schedule" if answer.trips == "free" else "sequence"
    plans = (
        f"{plan} that keeps the {counted(released, 'job')} already released" if released else plan
    )
    by_cost, problem = "due_dates" in instance.features, _problem(answer, instance)
    if answer.status in ("optimal", "infeasible"):
        if answer.status == "optimal":
            heading, way_out = "Proved optimal", ""
            claim = f"no {plans} {'costs less' if by_cost else 'is shorter'}. {problem}"
        else:
            heading, way_out = "Proved", " Lower max_jobs, or enlarge the buffers."
            claim = f"every {plans} deadlocks. {problem}"
        if caveats_of(instance)["left_out"]:
            return as_read(instance, claim) + way_out
        return f"{heading}: {claim}{way_out}"
    least = cost_text(answer.lower_bound, instance)
    bound = f"No {plans} {'costs' if by_cost else 'takes'} less than {least}"
    if answer.gap is None:
        found = f"No {plan} without a deadlock was found, though one may exist."
        return f"{found} {as_read(instance, f'{bound}. {problem}')}"
    to_gain = f"{bound}, so at most {gap_text(answer.gap)} is left to gain. {problem}"
    if answer.gap > WIDE_GAP:
        to_gain = f"{bound}, a bound too far off to say how much is left to gain. {problem}"
    return f"Not proved optimal. {as_read(instance, to_gain)}"


def _problem(answer: Answer, instance: Instance) -> str:
    if answer.trips == "free":
        under = f"with {free_trips_text(answer.no_return)}"
    else:
        under = "under any rule" if "rule" in answer.searched else f"under the rule {answer.rule}"
        under += " and any cap on jobs inside that the shop allows" * (
            "max_jobs" in answer.searched
        )
    return f"This holds {under}{f', in {NOMINAL}' * instance.has_chance}."


def describe_play(schedule: Schedule) -> str:
    """What stands in for the verdict, where there was no search."""
    instance, how = schedule.instance, ""
    if instance.has_chance:
        how = f", in {NOMINAL if schedule.scenario is None else f'scenario {schedule.scenario}'}"
    elif schedule.scenario is not None:
        how = ", and every scenario is the same: the shop has no random times or breakdowns"
    if schedule.free:
        trips = free_trips_text(schedule.no_return)
        return as_read(instance, f"This is a schedule with {trips}{how}.")
    return as_read(instance, f"This sequence was simulated as given{how}.")
