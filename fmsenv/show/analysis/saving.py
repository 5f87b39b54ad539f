"""What a sequence gains over the plan that needs no search."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import fmsenv
from fmsenv.shop.sequences import Jobs, as_prefix, in_lots, in_turn
from fmsenv.show.text.proof import Answer
from fmsenv.show.text.wording import cost_text, rounded_cost, share_text
from fmsenv.simulation.schedule import Schedule

IN_TURN = "taking the types in turn"
_LOTS = {
    "due_dates": "order of due date",
    "releases": "order of release date",
    "setups": "the order listed",
}


class Saving(NamedTuple):
    """The figures are None if the plain plan deadlocks."""

    plan: str  # the plain one, in words
    cost: float | None  # of the plain plan
    amount: float | None  # negative if the plain plan does better


def saving_of(instance: fmsenv.Instance, prefix: Jobs, cost: float) -> Saving:
    """Compares the cost with that of the prefix, followed by the plain plan.

    Where there are dates or set-ups, nobody would take the types in turn: that plan is whole lots.
    """
    first, left = _after(instance, prefix)
    order = next((words for name, words in _LOTS.items() if name in instance.features), None)
    plan = f"whole lots in {order}" if order else IN_TURN
    rest = in_lots(instance, left) if order else in_turn(left)
    plain = fmsenv.costs(instance, [np.concatenate([first, rest])]).item()
    if plain == math.inf:
        return Saving(plan, None, None)
    return Saving(plan, rounded_cost(plain), rounded_cost(plain - cost))


def saving_against(baseline: Schedule, cost: float) -> Saving:
    """Compares the cost with that of a result's `baseline`."""
    plan = f"whole lots{' by due date' * ('due_dates' in baseline.instance.features)}"
    amount = None if baseline.cost is None else rounded_cost(baseline.cost - cost)
    return Saving(f"{plan}, each on one machine", baseline.cost, amount)


def in_turn_makespan(instance: fmsenv.Instance, prefix: Jobs) -> float | None:
    """Of the prefix, followed by the types in turn. None if that deadlocks."""
    first, left = _after(instance, prefix)
    makespan = fmsenv.makespans(instance, [np.concatenate([first, in_turn(left)])]).item()
    return None if makespan == math.inf else rounded_cost(makespan)


def _after(instance: fmsenv.Instance, prefix: Jobs) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The prefix as type indices, and the counts that it leaves."""
    first, counts = as_prefix(instance, prefix), np.array([job.count for job in instance.jobs])
    return first, counts - np.bincount(first, minlength=len(counts))


def describe_rules_cost(answer: Answer, instance: fmsenv.Instance) -> str | None:
    """What free trips gain over the best that was found under the dispatching rules."""
    if answer.rules_cost is None or answer.cost is None:
        return None
    extra = rounded_cost(answer.rules_cost - answer.cost)
    if extra == 0:
        return "The best plan found under the dispatching rules is as good."
    share = f" ({share_text(extra / answer.cost)})" if answer.cost else ""
    return (
        f"The dispatching rules cost {cost_text(extra, instance)}{share} more: the best plan "
        f"found under them comes to {cost_text(answer.rules_cost, instance)}."
    )


def describe_saving(saving: Saving, instance: fmsenv.Instance, name_rule: bool = False) -> str:
    plan = saving.plan + f" under the rule {instance.rule}" * name_rule
    by_cost = "due_dates" in instance.features
    less, more = ("cheaper", "dearer") if by_cost else ("shorter", "longer")
    if saving.cost is None or saving.amount is None:
        return f"{plan[0].upper()}{plan[1:]} would deadlock."
    if saving.amount == 0:
        return f"No {less} than {plan}."
    share = f" ({share_text(abs(saving.amount) / saving.cost)})" if saving.cost else ""
    verb = ("cost" if by_cost else "take") + "s" * (saving.plan == IN_TURN)
    return (
        f"{cost_text(abs(saving.amount), instance)}{share} {less if saving.amount > 0 else more} "
        f"than {plan}, which {verb} {cost_text(saving.cost, instance)}."
    )
