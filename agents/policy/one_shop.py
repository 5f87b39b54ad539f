"""A policy that was trained for one shop, and the agent that plays it."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

import gymnasium
import numpy as np
from numpy.typing import NDArray

from agents.agent import Agent, position_of
from agents.policy import policy_file
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.env.advance import EPISODE
from fmsenv.env.batch import NO_ACTION, STATUS, TAKEN
from fmsenv.env.episodes import OBSERVERS, Episodes
from fmsenv.env.observations.flat import Floats
from fmsenv.errors import InstanceError, quote
from fmsenv.kernel.step import RUNNING
from fmsenv.shop.instance import Instance

POLICY_NAME = "policy.safetensors"
KIND = "mlp"

Choose = Callable[[Floats, NDArray[Any]], int]  # observation and mask -> action


class Chooser(Protocol):
    @property
    def shape(self) -> tuple[int, ...]:
        """Of the observation."""

    @property
    def actions(self) -> int: ...

    @property
    def remembers(self) -> bool:
        """Whether a choice depends on the episode's earlier observations."""

    def new_episode(self) -> Choose: ...


@dataclasses.dataclass(frozen=True)
class Mlp:
    """Linear layers with tanh between them, from the flat observation to a score per job type.

    One that learned without masks may choose a type with no jobs left. It then gets what it got
    in training: the next type that has some.
    """

    layers: list[tuple[Floats, Floats]]  # weights (outputs, inputs) and biases
    masked: bool
    remembers = False

    @property
    def shape(self) -> tuple[int, ...]:
        return self.layers[0][0].shape[1:]

    @property
    def actions(self) -> int:
        return len(self.layers[-1][1])

    def new_episode(self) -> Choose:
        return self.choose

    def choose(self, observation: Floats, mask: NDArray[Any]) -> int:
        return int(self.choose_each(observation, mask))

    def choose_each(self, observations: Floats, masks: NDArray[Any]) -> Ints:
        values = observations
        for depth, (weights, biases) in enumerate(self.layers):
            values = (weights @ (np.tanh(values) if depth else values).T).T + biases
        return np.argmax(np.where(masks, values, -np.inf) if self.masked else values, axis=-1)

    def write(self, path: Path, header: policy_file.Header) -> None:
        arrays = {}
        for depth, layer in enumerate(self.layers):
            arrays[f"{depth}.weights"], arrays[f"{depth}.biases"] = layer
        policy_file.write(path, KIND, header | {"masked": self.masked}, arrays)


class Trained(Agent):
    """Takes the policy's best action at each step, with no search."""

    reacts = True

    def __init__(self, chooser: Chooser) -> None:
        self._chooser = chooser
        self._live: tuple[Episodes, Choose, tuple[int, ...]] | None = None  # as of the last `act`

    def search(self, run: Run) -> None:
        jobs = []
        for job_type in self.choices(run.instance, run.prefix.tolist()):
            jobs.append(job_type)
            if len(jobs) % 256 == 0 and len(jobs) < run.problem.jobs:
                run.check()
        run.nodes += 1
        if len(jobs) == run.problem.jobs:
            run.offer(np.array(jobs))

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        instance, prefix = position_of(env)
        if instance.has_chance:
            return self._react(env.unwrapped, instance, prefix)
        for job_type in self.choices(instance, prefix):
            return job_type
        raise gymnasium.error.ResetNeeded("The shop is deadlocked. Call env.reset().")

    def choices(self, instance: Instance, prefix: Sequence[int] = ()) -> Iterator[int]:
        """The job types that follow the prefix, up to the last job or a deadlock."""
        episode, choose = self._episode(instance), self._chooser.new_episode()
        for job_type in prefix:
            if self._chooser.remembers:
                choose(episode.observations[0], episode.masks[0])
            episode.step(np.array([job_type], dtype=np.int64))
        while episode.memory[0, STATUS] == RUNNING:
            action = choose(episode.observations[0], episode.masks[0])
            episode.step(np.array([action], dtype=np.int64))
            yield episode.memory.item(0, TAKEN)

    def _react(self, env: Any, instance: Instance, prefix: tuple[int, ...]) -> int:
        """Under chance the prefix does not fix the state, so that is taken from the environment."""
        if self._live is None or self._live[0].instance is not instance:
            self._live = self._episode(instance), self._chooser.new_episode(), ()
        episode, choose, expected = self._live
        if not prefix:
            choose = self._chooser.new_episode()
        elif self._chooser.remembers and prefix != expected:
            raise InstanceError(
                f"agent {self.name}: remembers what it has seen, so under chance it must take "
                "every step of an episode, once."
            )
        counts = episode.model.counts
        left = counts - np.bincount(np.array(prefix, dtype=np.int64), minlength=len(counts))
        episode.memory[0, EPISODE : EPISODE + len(counts)] = left
        episode.state(0)[:] = env.seen_state()
        episode.step(np.array([NO_ACTION]))
        action = choose(episode.observations[0], episode.masks[0])
        allowed = np.flatnonzero(left)
        job_type = int(allowed[np.searchsorted(allowed, action) % len(allowed)])  # or the next
        self._live = episode, choose, (*prefix, job_type)
        return job_type

    def _episode(self, instance: Instance) -> Episodes:
        shape, actions = self._chooser.shape, self._chooser.actions
        rows = max(actions, len(instance.jobs)) if len(shape) == 2 else None
        fitting = (name for name, own in OBSERVERS.items() if (own.features,) == shape[1:])
        episode = Episodes(instance, 1, rows, next(fitting, "rows"))
        needed = episode.observations.shape[1:], episode.masks.shape[1]
        if needed != (shape, actions):
            raise InstanceError(
                f"agent {self.name}: does not fit {quote(instance.name or 'the instance')}. It has "
                f"{actions} actions and observations of shape {shape}, and the instance needs "
                f'{needed[1]} and {needed[0]}. Train on this instance, or use the agent "policy".'
            )
        return episode


def as_mlp(path: Path, header: policy_file.Header, arrays: policy_file.Arrays) -> Mlp:
    names = [(f"{depth}.weights", f"{depth}.biases") for depth in range(len(arrays) // 2)]
    if not names or set(arrays) != set(sum(names, ())) or type(header.get("masked")) is not bool:
        raise policy_file.damaged(path, "a part of its network is missing")
    layers = [(arrays[weights], arrays[biases]) for weights, biases in names]
    inputs = layers[0][0].shape[-1:]
    for weights, biases in layers:
        if biases.ndim != 1 or weights.shape != biases.shape + inputs or weights.ndim != 2:
            raise policy_file.damaged(path, "its layers do not fit each other")
        inputs = biases.shape
    return Mlp(layers, header["masked"])
