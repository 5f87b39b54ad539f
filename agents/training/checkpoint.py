"""All that a run needs to carry on. It is a policy file too, so resuming unpickles nothing."""

import dataclasses
import math
from pathlib import Path
from typing import Any, NamedTuple

import torch

from agents.policy import policy_file

Weights = dict[str, torch.Tensor]
_KIND = "checkpoint"


class Point(NamedTuple):
    """The learning curve after one round. A cost is None where all episodes deadlocked."""

    steps: int
    sampled: float | None  # the mean cost of the round's complete episodes
    greedy: float | None  # the (mean) cost when the policy takes its best action at each step
    best: float | None  # that of the policy that is kept: the least so far, by `rank`
    deadlocks: int = 0  # among the episodes behind `greedy`

    @property
    def rank(self) -> tuple[float, float]:
        return (math.inf, 0) if self.greedy is None else (self.deadlocks, self.greedy)


@dataclasses.dataclass
class Checkpoint:
    """A model, its learning curve, and the weights with which its greedy cost was least."""

    model: Any
    curve: list[Point] = dataclasses.field(default_factory=list)
    best: Weights = dataclasses.field(default_factory=dict)

    def write(self, path: Path) -> None:
        parts = {"now": self.model.policy.state_dict(), "best": self.best}
        parts |= self.model.policy.optimizer.state_dict()["state"]
        arrays = {
            f"{part}/{name}": tensor.numpy()
            for part, tensors in parts.items()
            for name, tensor in tensors.items()
        }
        policy_file.write(path, _KIND, {"curve": self.curve}, arrays)

    def read(self, path: Path) -> None:
        header, arrays = policy_file.read(path)
        policy = self.model.policy
        try:
            parts: dict[str, Weights] = {}
            for key, array in arrays.items():
                part, name = key.split("/")
                tensor = torch.tensor(array)
                parts.setdefault(part, {})[name] = tensor[0] if name == "step" else tensor
            self.curve, self.best = [Point(*point) for point in header["curve"]], parts.pop("best")
            policy.load_state_dict(self.best)  # only to see that it fits
            policy.load_state_dict(parts.pop("now"))
            moments = {int(number): tensors for number, tensors in parts.items()}
            policy.optimizer.load_state_dict(policy.optimizer.state_dict() | {"state": moments})
            self.model.num_timesteps = int(self.curve[-1].steps)
        except (LookupError, TypeError, ValueError, RuntimeError):
            raise policy_file.damaged(path, "it is not a checkpoint of this run") from None
