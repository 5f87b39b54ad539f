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
from fmsenv.compiler.records import Ints, view
from fmsenv.env.single import FmsEnv
from fmsenv.kernel.layout import NEVER, LogRow
from fmsenv.kernel.model import Model
from fmsenv.kernel.play import play_batch
from fmsenv.kernel.step import prepare
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_sequence
from fmsenv.simulation.log import logging_start, trip_counts
from fmsenv.simulation.simulator import costs

Actor = Callable[[Any], Any]  # for one episode: observation -> action


def blind_costs(instance: Instance, sequence: Any, count: int) -> list[float]:
    """The costs of one fixed sequence in the scenarios 0 to `count` − 1."""
    return costs(instance, as_sequence(instance, sequence)[None], scenarios=range(count))[
        0
    ].tolist()


def completions(model: Model, jobs: Ints, scenario: int) -> tuple[int, Ints]:
    """The sequence's cost in the scenario, and each job's completion in ticks; NEVER for none.

    This reads only each job's last trip from the log, and so is far quicker than `simulate`.
    """
    prepare(model.is_extended, logs=True)
    state, cost = logging_start(model, jobs, scenario), np.empty(1, dtype=np.int64)
    play_batch(model.shop, state[: len(model.start)].copy(), state, jobs[None], cost)
    last_rows = np.cumsum(trip_counts(model, jobs)) - 1
    trips = view(LogRow, state, len(model.start), last_rows[-1] + 1)[last_rows]
    ends = trips["sent"] + trips["empty"] + trips["loaded"] + model.load_time + model.unload_time
    return cost.item(), np.where(trips["sent"] < 0, NEVER, ends)


def costs_of(
    agent: Agent, instance: Instance, sequence: Sequence[str], count: int, settings: Settings
) -> list[float]:
    """The agent's costs in the scenarios 0 to `count` − 1, given its sequence for nominal play.

    Raises TimeoutError as `episode` does.
    """
    if isinstance(agent, Hindsight):
        return [_in_hindsight(agent, instance, sequence, k, settings) for k in range(count)]
    if not agent.reacts:
        return blind_costs(instance, sequence, count) if sequence else []
    own, env = copy.copy(agent), FmsEnv(instance)
    own.settings = settings
    return [episode(env, lambda _: own.act(env), k, settings)["cost"] for k in range(count)]


def episode(env: FmsEnv, act: Actor, scenario: int | None, settings: Settings) -> dict[str, Any]:
    """Plays one episode and returns its last `info`. Raises TimeoutError at the time limit."""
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
