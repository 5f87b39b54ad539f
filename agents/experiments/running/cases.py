"""The unit of a long run: one player on one instance with one seed, and what came of it."""

import math
import os
import traceback
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from agents.chance.scenarios import Spread
from agents.experiments.problem import Problem
from agents.experiments.running.settings import BEST_COLUMNS
from agents.run import Settings
from fmsenv.compiler.jit import working_time
from fmsenv.errors import InstanceError, printable
from fmsenv.shop.instance import Instance
from fmsenv.show.analysis.orders import late_ones, orders_of
from fmsenv.show.text.wording import counted
from fmsenv.simulation.schedule import Schedule

Row = dict[str, Any]
FIGURES = ("makespan", "cost", "lower_bound", "seconds", "nodes")
MORE_COLUMNS = (*BEST_COLUMNS.values(), "rules_cost", "late_orders", "noise")
SCENARIO_COLUMNS = ("mean_cost", "p90_cost", "deadlocks", "scenario_costs")
STATUSES = ("optimal", "feasible", "infeasible", "unknown", "deadlock", "failed")


class Outcome(NamedTuple):
    """A `Result` as it is stored. An episode can also end in `deadlock`, and any case `failed`.

    `lower_bound` speaks of the cost. `more` has the cells of MORE_COLUMNS that apply.
    """

    status: str
    makespan: float | None = None
    cost: float | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    nodes: int | None = None
    sequence: tuple[str, ...] = ()
    error: str | None = None
    more: Mapping[str, Any] = {}
    scenario_costs: tuple[float, ...] = ()  # from scenario 0 up; inf for a deadlock
    schedule: Schedule | None = None  # for another case to start from; it is not stored

    def to_dict(self) -> Row:
        cells: Row = self._asdict() | {"sequence": list(self.sequence)}
        del cells["schedule"]
        if costs := cells.pop("scenario_costs"):
            cells |= dict(zip(SCENARIO_COLUMNS, (*Spread.of(costs), list(costs)), strict=True))
        return {**cells.pop("more"), **cells}


class Player(ABC):
    """An agent of any kind, as the runner sees it."""

    problem = Problem()  # the one that its outcomes speak of
    stays_here = False  # in the calling process

    @abstractmethod
    def play(self, case: "Case") -> Outcome:
        """Nominal play, and then the case's scenarios unless one passes the time limit.

        Raises KeyboardInterrupt on Ctrl-C, so that no result that was cut short is stored.
        """

    @abstractmethod
    def rehearse(self, instance: Instance, under_chance: bool = False) -> None:
        """Loads the compiled code. Raises InstanceError if the player does not fit the instance.

        It runs in the calling process, which nothing watches, so it calls no code of the user's.
        """


class Case(NamedTuple):
    key: str  # a digest of all that decides the outcome
    labels: Row  # the first cells of its row
    instance: Instance
    player: Player
    settings: Settings
    former_key: str | None = None  # where release 0.1.0 had another
    scenarios: int = 0  # how many it plays, from 0 up
    keep: Schedule | None = None  # a plan to start from


def play(case: Case) -> Outcome:
    """The case's outcome, which is `failed` if its player raises an error."""
    began, has_chance = working_time(), case.instance.has_chance
    try:
        outcome = case.player.play(case if has_chance else case._replace(scenarios=0))
    except Exception as error:
        return failure(error)
    if case.scenarios and not has_chance and outcome.status != "unknown":
        cost = math.inf if outcome.cost is None else outcome.cost
        outcome = outcome._replace(scenario_costs=(cost,) * case.scenarios)
    if case.scenarios or outcome.seconds is None:
        outcome = outcome._replace(seconds=round(working_time() - began, 6))
    return outcome


def failure(error: BaseException) -> Outcome:
    text = f"{type(error).__name__}: {error}"[:1000]
    if error.__traceback__ and not isinstance(error, InstanceError):
        frame = traceback.extract_tb(error.__traceback__)[-1]
        text += f" ({os.path.basename(frame.filename)}, line {frame.lineno})"
    return Outcome("failed", error=printable(text))


def late_orders_of(schedule: Schedule | None) -> Row:
    """The cell `late_orders`, or nothing where there are no due dates."""
    if schedule is None or "due_dates" not in schedule.instance.features:
        return {}
    return {"late_orders": len(late_ones(orders_of(schedule)))}


def describe_failures(rows: Sequence[Row], names: Sequence[str]) -> list[str]:
    """A sentence on the cases that failed, if any did. The columns `names` place a case."""
    failed = [row for row in rows if row["status"] == "failed"]
    if not failed:
        return []
    place = ", ".join(f"{name} {failed[0][name]}" for name in names)
    return [f"{counted(len(failed), 'case')} failed. The first ({place}): {failed[0]['error']}"]
