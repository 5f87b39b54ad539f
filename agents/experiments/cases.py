"""The unit of a long run: one player on one instance with one seed, and what came of it."""

import hashlib
import json
import os
import traceback
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from agents.run import Settings
from fmsenv.errors import InstanceError, printable
from fmsenv.instance import Instance

SHOP_SETTINGS = ("max_jobs", "rule", "vehicles", "input_capacity", "output_capacity", "copies")
STATUSES = ("optimal", "feasible", "infeasible", "unknown", "deadlock", "failed")


class Outcome(NamedTuple):
    """A `Result` as it is stored. An episode can also end in `deadlock`, and any case `failed`."""

    status: str
    makespan: float | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    nodes: int | None = None
    sequence: tuple[str, ...] = ()
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"sequence": list(self.sequence)}


class Player(ABC):
    """An agent of any kind, as the runner sees it."""

    stays_here = False  # in the calling process

    @abstractmethod
    def play(self, instance: Instance, settings: Settings) -> Outcome:
        """Raises KeyboardInterrupt on Ctrl-C, so that no result that was cut short is stored."""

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
    return {key: _limit(value) for key, value in values.items()} | {
        "copies": counts.pop() if len(counts) == 1 else None
    }


def _limit(value: Any) -> Any:
    if isinstance(value, tuple):
        return " ".join(str(_limit(item)) for item in value)
    return "unlimited" if value is None else value
