"""The unit of a long run: one player on one instance with one seed, and what came of it."""

import hashlib
import json
import os
import traceback
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

from agents.chance.scenarios import Spread
from agents.run import Settings
from fmsenv.errors import InstanceError, printable
from fmsenv.shop.instance import Instance
from fmsenv.show.text.caveats import caveats_of

SHOP_SETTINGS = ("max_jobs", "rule", "vehicles", "input_capacity", "output_capacity", "copies")
BEST_COLUMNS = {"max_jobs": "best_max_jobs", "rule": "best_rule"}  # for settings that can be "best"
MORE_COLUMNS = (*BEST_COLUMNS.values(), "rules_cost")
FIGURES = ("makespan", "cost", "lower_bound", "seconds", "nodes")
CHANCE_SETTINGS = ("variability", "mtbf", "mttr")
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

    def to_dict(self) -> dict[str, Any]:
        cells: dict[str, Any] = self._asdict() | {"sequence": list(self.sequence)}
        if costs := cells.pop("scenario_costs"):
            mean, p90, deadlocks = Spread.of(costs)
            cells |= {"mean_cost": mean, "p90_cost": p90, "deadlocks": deadlocks}
            cells["scenario_costs"] = list(costs)
        return {**cells.pop("more"), **cells}


class Player(ABC):
    """An agent of any kind, as the runner sees it."""

    stays_here = False  # in the calling process

    @abstractmethod
    def play(self, instance: Instance, settings: Settings) -> Outcome:
        """Raises KeyboardInterrupt on Ctrl-C, so that no result that was cut short is stored."""

    def play_scenarios(self, instance: Instance, count: int, settings: Settings) -> Outcome:
        """As `play`, with the costs of that many scenarios unless one passes the time limit."""
        raise NotImplementedError

    @abstractmethod
    def rehearse(self, instance: Instance) -> None:
        """Loads the compiled code. Raises InstanceError if the player does not fit the instance."""


class Case(NamedTuple):
    key: str  # a digest of all that decides the outcome
    labels: dict[str, Any]  # the first cells of its row
    instance: Instance
    player: Player
    settings: Settings
    former_key: str | None = None  # where release 0.1.0 had another


def play(player: Player, instance: Instance, settings: Settings) -> Outcome:
    try:
        return player.play(instance, settings)
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> Outcome:
    text = f"{type(error).__name__}: {error}"[:1000]
    if error.__traceback__ and not isinstance(error, InstanceError):
        frame = traceback.extract_tb(error.__traceback__)[-1]
        text += f" ({os.path.basename(frame.filename)}, line {frame.lineno})"
    return Outcome("failed", error=printable(text))


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def content_of(instance: Instance) -> str:
    """A digest that is the same for the same shop, whatever its labels or its file's format."""
    return digest(instance.without_labels().to_dict() | {"name": None})


def settings_of(instance: Instance) -> dict[str, Any]:
    """The values of SHOP_SETTINGS. `copies` is None where the types' counts differ."""
    counts = {job.count for job in instance.jobs}
    values = {key: getattr(instance, key) for key in SHOP_SETTINGS if key != "copies"}
    return {key: as_cell(value) for key, value in values.items()} | {
        "copies": counts.pop() if len(counts) == 1 else None
    }


def chance_settings_of(instance: Instance) -> dict[str, Any]:
    """The values of CHANCE_SETTINGS. Means that differ by machine are listed."""
    cells: dict[str, Any] = {"variability": (instance.variability or (0,))[0]}
    for key in CHANCE_SETTINGS[1:]:
        means = tuple(getattr(entry, key) for entry in instance.breakdowns)
        cells[key] = means[0] if len(set(means)) == 1 else as_cell(means) or "none"
    return cells


def left_out_of(instance: Instance) -> str | None:
    """What its file held that may change the plan, and was not read."""
    return printable("; ".join(caveats_of(instance)["left_out"])) or None


def as_cell(value: Any) -> Any:
    """A setting's value, as a row has it."""
    if isinstance(value, tuple):
        return " ".join(str(as_cell(item)) for item in value)
    return "unlimited" if value is None else value
