"""A user's own function, object or Stable-Baselines3 model, played through FMS-AGV-v0."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from agents.chance.playing import episode
from agents.experiments.running.cases import Outcome, Player
from agents.experiments.running.seeding import seeded
from agents.policy.sb3 import Sb3Chooser, is_sb3_model
from agents.run import Settings
from fmsenv.compiler.jit import working_time
from fmsenv.env.single import FmsEnv
from fmsenv.errors import InstanceError, quote
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance


class EpisodePlayer(Player):
    """Plays a nominal episode and one per scenario. The time limit is checked between steps."""

    def __init__(self, agent: Any, observation: str) -> None:
        self.agent, self.form = agent, _form_of(agent)
        self.options: dict[str, Any] = {"observation": observation}
        if self.form == "sb3":
            self.agent = Sb3Chooser.of_model(agent)
            shape = self.agent.shape
            self.options = {"observation": "rows", "max_types": shape[0]} if shape[1:] else {}

    def play(self, instance: Instance, settings: Settings) -> Outcome:
        return self.play_scenarios(instance, 0, settings)

    def play_scenarios(self, instance: Instance, count: int, settings: Settings) -> Outcome:
        env, outcome = self._environment(instance), None
        with seeded(settings.seed), suppress(TimeoutError):
            began = working_time()
            env.reset(seed=settings.seed)
            env.action_space.seed(settings.seed)
            info = episode(env, self._actor(env), None, settings)
            outcome = _outcome(env, info, round(working_time() - began, 6))
            costs = [episode(env, self._actor(env), k, settings)["cost"] for k in range(count)]
            outcome = outcome._replace(scenario_costs=tuple(costs))
        return outcome or Outcome("unknown", seconds=round(working_time() - began, 6))

    def rehearse(self, instance: Instance) -> None:
        env = self._environment(instance)
        env.reset()
        env.step(0)

    def _environment(self, instance: Instance) -> FmsEnv:
        env: Any = FmsEnv(instance, **self.options)
        if self.form == "sb3":
            learnt, here = (
                f"observations of shape {shape} and {actions} actions"
                for shape, actions in (
                    (self.agent.shape, self.agent.actions),
                    (env.observation_space.shape, env.action_space.n),
                )
            )
            if learnt != here:
                raise InstanceError(
                    f"the model takes {learnt}, but this instance has {here}. Score it on the "
                    'shop that it was trained on, or train with observation="rows".'
                )
        return env

    def _actor(self, env: FmsEnv) -> Callable[[Any], Any]:
        """From an observation to an action, for one episode."""
        if self.form == "act":
            return lambda _: self.agent.act(env)
        if self.form == "environment":
            return lambda _: self.agent(env)
        choose = self.agent.new_episode() if self.form == "sb3" else self.agent
        return lambda observation: choose(observation, env.action_masks())


def _outcome(env: FmsEnv, info: dict[str, Any], seconds: float) -> Outcome:
    """Of the nominal episode that has just ended."""
    sequence = tuple(info["sequence"])
    if info["deadlock"]:
        return Outcome("deadlock", seconds=seconds, sequence=sequence)
    # From whole units, as a solver's figures are, so that equal costs compare as equal.
    model, jobs = model_of(env.instance), np.array([env.prefix])
    makespan, cost = model.time(model.makespans(jobs)[0]), model.cost(model.costs(jobs)[0])
    return Outcome("feasible", makespan, cost, seconds=seconds, sequence=sequence)


def _form_of(agent: Any) -> str:
    if is_sb3_model(agent):
        return "sb3"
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
