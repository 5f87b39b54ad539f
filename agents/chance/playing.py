"""An agent's cost in each of the scenarios from 0 up. A deadlock costs inf."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from agents.agent import Agent
from agents.chance.base import first_order
from agents.chance.hindsight import Hindsight
from agents.run import Run, Settings
from fmsenv.compiler.jit import working_time
from fmsenv.env.single import FmsEnv
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_sequence
from fmsenv.simulation.simulator import costs

Actor = Callable[[Any], Any]  # for one episode: observation -> action


def blind_costs(instance: Instance, sequence: Any, count: int) -> list[float]:
    """Of a fixed order."""
    return costs(instance, as_sequence(instance, sequence)[None], scenarios=range(count))[
        0
    ].tolist()


def costs_of(
    agent: Agent, instance: Instance, sequence: Sequence[str], count: int, settings: Settings
) -> list[float]:
    """`sequence` is the agent's for nominal play. Raises TimeoutError as `episode` does."""
    if isinstance(agent, Hindsight):
        return [_in_hindsight(agent, instance, sequence, k, settings) for k in range(count)]
    if not agent.reacts:
        return blind_costs(instance, sequence, count) if sequence else []
    own, env = copy.copy(agent), FmsEnv(instance)
    own.settings = settings
    return [episode(env, lambda _: own.act(env), k, settings)["cost"] for k in range(count)]


def episode(env: FmsEnv, act: Actor, scenario: int | None, settings: Settings) -> dict[str, Any]:
    """The last `info`. Raises TimeoutError if the time limit passes between two steps."""
    began, ended = working_time(), False
    observation, info = env.reset(options={"scenario": scenario})
    while not ended:
        if working_time() - began > settings.time_limit:
            raise TimeoutError
        observation, _, ended, _, info = env.step(act(observation))
    return info


def _in_hindsight(
    agent: Hindsight, instance: Instance, sequence: Sequence[str], scenario: int, settings: Settings
) -> float:
    run = Run(instance, np.empty(0, dtype=np.int64), agent.name, settings)
    start = as_sequence(instance, sequence) if sequence else first_order(run)
    jobs = agent.best_order(run, scenario, start)
    if run.interrupted:
        raise KeyboardInterrupt
    return costs(instance, jobs[None], scenarios=[scenario]).item()
