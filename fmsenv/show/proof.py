"""How far an answer is proved, in words."""

import math
from typing import Protocol

from fmsenv.errors import InstanceError
from fmsenv.schedule import Schedule
from fmsenv.show.wording import counted, time_text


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
            "result: its sequence, makespan or rule is not this schedule's. Show "
            "fmsenv.simulate(instance.replace(rule=result.rule), result.sequence)."
        )


def gap_text(gap: float) -> str:
    """Rounded up, so that it never claims more than is proved."""
    return f"{math.ceil(gap * 10_000 - 1e-12) / 100:g}%" if gap else "0%"


def describe_proof(answer: Answer) -> str:
    released = answer.released  # the proof covers only what begins with the prefix
    kept = f" that keeps the {counted(released, 'job')} already released" if released else ""
    if answer.status == "infeasible":
        return f"Proved: every sequence{kept} deadlocks. Lower max_jobs, or enlarge the buffers."
    if answer.status == "optimal":
        return f"Proved optimal: no sequence{kept} is shorter."
    bound = f"No sequence{kept} takes less than {time_text(answer.lower_bound)}"
    if answer.gap is None:
        return f"No sequence without a deadlock was found, though one may exist. {bound}."
    return f"Not proved optimal. {bound}, so at most {gap_text(answer.gap)} is left to gain."
