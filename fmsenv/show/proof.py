"""How far an answer is proved, in words."""

import math
from typing import Protocol

from fmsenv.errors import InstanceError
from fmsenv.instance import Instance
from fmsenv.schedule import Schedule
from fmsenv.show.caveats import as_read, caveats_of
from fmsenv.show.wording import cost_text, counted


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


def check_answer(schedule: Schedule, answer: Answer | None) -> None:
    """Raises InstanceError rather than let one schedule be shown with the proof of another."""
    own = schedule.sequence, schedule.makespan, schedule.instance.rule
    if answer is not None and own != (answer.sequence, answer.makespan, answer.rule):
        raise InstanceError(
            "result: its sequence, makespan or rule is not this schedule's. Show fmsenv.simulate("
            "instance.replace(rule=result.rule, max_jobs=result.max_jobs), result.sequence)."
        )


def gap_text(gap: float) -> str:
    """Rounded up, so that it never claims more than is proved."""
    return f"{math.ceil(gap * 10_000 - 1e-12) / 100:g}%" if gap else "0%"


def status_text(answer: Answer, instance: Instance) -> str:
    """A proof is of the shop that was read, so it says so where something was left out."""
    doubtful = answer.status in ("optimal", "infeasible") and caveats_of(instance)["left_out"]
    return f"{answer.status} for the shop as read" if doubtful else answer.status


def describe_proof(answer: Answer, instance: Instance, under: str = "") -> str:
    """The verdict. `under` says what else the search chose, as in "any dispatching rule"."""
    released = answer.released  # the proof covers only what begins with the prefix
    kept = f" that keeps the {counted(released, 'job')} already released" if released else ""
    under = f", under {under}" if under else ""
    by_cost = "due_dates" in instance.features
    if answer.status in ("optimal", "infeasible"):
        if answer.status == "optimal":
            heading, way_out = "Proved optimal", ""
            claim = f"no sequence{kept} {'costs less' if by_cost else 'is shorter'}{under}."
        else:
            heading, way_out = "Proved", " Lower max_jobs, or enlarge the buffers."
            claim = f"every sequence{kept} deadlocks{under}."
        if caveats_of(instance)["left_out"]:
            return as_read(instance, claim) + way_out
        return f"{heading}: {claim}{way_out}"
    least = cost_text(answer.lower_bound, instance)
    bound = f"No sequence{kept} {'costs' if by_cost else 'takes'} less than {least}{under}"
    if answer.gap is None:
        found = "No sequence without a deadlock was found, though one may exist."
        return f"{found} {as_read(instance, f'{bound}.')}"
    to_gain = f"{bound}, so at most {gap_text(answer.gap)} is left to gain."
    return f"Not proved optimal. {as_read(instance, to_gain)}"
