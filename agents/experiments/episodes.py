"""A user's own function, object or Stable-Baselines3 model, played through FMS-AGV-v0."""

import inspect
import random
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from agents.experiments.cases import Outcome, Player
from agents.run import Settings
from fmsenv.env.single import FmsEnv
from fmsenv.errors import InstanceError, quote
from fmsenv.instance import Instance
from fmsenv.kernel.jit import working_time


class EpisodePlayer(Player):
    """Plays one episode a case. The time limit is checked between steps."""

    def __init__(self, agent: Any, observation: str) -> None:
        self.agent, self.form = agent, _form_of(agent)
        self.options: dict[str, Any] = {"observation": observation}
        if is_sb3_model(agent):
            shape = list(agent.observation_space.shape or ())
            self.options = {"observation": "rows", "max_types": shape[0]} if shape[1:] else {}

    def play(self, instance: Instance, settings: Settings) -> Outcome:
        env, began, ended = self._environment(instance), working_time(), False
        observation, info = env.reset(seed=settings.seed)
        env.action_space.seed(settings.seed)
        with _seeded(settings.seed):
            while not ended and working_time() - began <= settings.time_limit:
                observation, _, ended, _, info = env.step(self._action(env, observation))
        seconds = round(working_time() - began, 6)
        if not ended:
            return Outcome("unknown", seconds=seconds)
        status, makespan = (
            ("deadlock", None) if info["deadlock"] else ("feasible", info["makespan"])
        )
        if makespan is not None and makespan == int(makespan):
            makespan = int(makespan)
        return Outcome(status, makespan, seconds=seconds, sequence=tuple(info["sequence"]))

    def rehearse(self, instance: Instance) -> None:
        env = self._environment(instance)
        env.reset()
        env.step(0)

    def _environment(self, instance: Instance) -> FmsEnv:
        env: Any = FmsEnv(instance, **self.options)
        if is_sb3_model(self.agent):
            learnt, here = (
                f"observations of shape {side.observation_space.shape} and {side.action_space.n} "
                "actions"
                for side in (self.agent, env)
            )
            if learnt != here:
                raise InstanceError(
                    f"the model takes {learnt}, but this instance has {here}. Score it on the "
                    'shop that it was trained on, or train with observation="rows".'
                )
        return env

    def _action(self, env: FmsEnv, observation: Any) -> Any:
        match self.form:
            case "act":
                return self.agent.act(env)
            case "environment":
                return self.agent(env)
            case "observation":
                return self.agent(observation, env.action_masks())
        masks = {"action_masks": env.action_masks()} if self.form == "maskable" else {}
        return self.agent.predict(observation, deterministic=True, **masks)[0].item()


def is_sb3_model(agent: Any) -> bool:
    return all(hasattr(agent, name) for name in ("predict", "policy", "observation_space"))


def _form_of(agent: Any) -> str:
    if is_sb3_model(agent):
        return (
            "maskable" if "action_masks" in inspect.signature(agent.predict).parameters else "sb3"
        )
    if isinstance(agent, type):
        raise InstanceError(f"agents: {agent.__name__} is a class. Give an instance of it.")
    if hasattr(agent, "act"):
        return "act"
    if callable(agent):
        signature = inspect.signature(agent)
        for form, arguments in (("observation", 2), ("environment", 1)):
            try:
                bound = signature.bind(*range(arguments)).arguments
            except TypeError:
                continue
            # In `lambda env, k=k: ...` the second parameter is not for the mask.
            second = [signature.parameters[name] for name in list(bound)[1:]]
            if all(p.default is p.empty or "mask" in p.name for p in second):
                return form
    raise InstanceError(
        f"agents: cannot play {quote(agent)}. Give a name, the path of a trained policy, a "
        "function f(observation, mask) or f(env), an object with act(env), or an SB3 model."
    )


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """Seeds the global generators that a user's agent may draw from, and then puts them back."""
    with ExitStack() as stack:
        stack.callback(random.setstate, random.getstate())
        stack.callback(np.random.set_state, np.random.get_state())
        random.seed(seed)
        np.random.seed(seed % 2**32)
        if torch := sys.modules.get("torch"):
            stack.callback(torch.set_rng_state, torch.get_rng_state())
            torch.default_generator.manual_seed(seed % 2**64)
        yield
