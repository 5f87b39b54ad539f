"""The parts of a training run that depend on the environment. `trips` has those for free trips."""

from pathlib import Path
from typing import Any, Protocol

from agents.policy.policy_file import Header
from agents.training import algorithms
from agents.training.algorithms import Algorithm
from agents.training.rewards import Standardised
from agents.training.validation import Validation
from fmsenv.env.observations.flat import scales_of
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance


class Task(Protocol):
    """What is to be learned.

    Attributes:
        episode: the steps of an episode, roughly.
        observed: the number of values in an observation.
    """

    algorithm: Algorithm
    episode: int
    observed: int

    def new_model(self, envs: int, length: int, seed: int) -> Any:
        """A model whose environment lists in `costs` those of the episodes since its last reset."""

    def validate(self, model: Any) -> tuple[float | None, int]:
        """With the best action at each step: the mean cost, and how many episodes deadlock."""

    def write(self, model: Any, path: Path, header: Header) -> None:
        """Writes the part of the model that chooses, as a policy file."""


class EntryTask:
    """Learning the order of entry."""

    def __init__(self, instance: Instance, algo: str) -> None:
        self._instance, self._validation = instance, Validation(instance)
        self.algorithm, self.episode = algorithms.for_shop(algo, instance), instance.job_count
        self.observed = int(scales_of(model_of(instance, chance=True))[0])

    def new_model(self, envs: int, length: int, seed: int) -> Any:
        env = Standardised(self._instance, envs)
        return algorithms.new_model(self.algorithm, env, length, seed)

    def validate(self, model: Any) -> tuple[float | None, int]:
        return self._validation(algorithms.greedy_network(model))

    def write(self, model: Any, path: Path, header: Header) -> None:
        algorithms.greedy_network(model).write(path, header)
