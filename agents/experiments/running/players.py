"""From whatever a user calls an agent to a player."""

import os
import runpy
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from agents.agent import Agent
from agents.experiments.problem import Problem
from agents.experiments.running.cases import Player, failure
from agents.experiments.running.episodes import users_player
from agents.experiments.running.seeding import packed
from agents.experiments.running.solver import Solver
from agents.policy.one_shop import POLICY_NAME
from agents.registry import AGENTS, FREE_AGENTS, make, wrong_trips
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop.instance import Instance


def as_player(
    agent: Any,
    problem: Problem,
    trust_pickle: bool,
    *,
    best: tuple[str, ...] = (),
    env: str | None = None,
    observation: str | None = None,
) -> Player:
    """The agent's player for the problem, or for the rule if the agent cannot choose trips."""
    if is_name(agent):
        agent = make(agent, trips=problem.trips if agent in FREE_AGENTS else "rule")
    elif isinstance(agent, str | os.PathLike):
        options: dict[str, Any] = {"trust_pickle": True} if trust_pickle else {}
        agent = make(agent, trips="rule" if os.path.exists(agent) else problem.trips, **options)
    if isinstance(agent, Agent):
        if agent.trips == "free" and not problem.is_free:
            raise wrong_trips(agent.name, problem.trips)
        player: Player = Solver(agent, problem if agent.trips == "free" else Problem(), best)
    elif best:
        raise InstanceError(f'{best[0]}: "best" needs an agent that searches, such as bnb.')
    else:
        player = users_player(agent, problem, env, observation)
    player.stays_here = not _can_travel(player)
    return player


def check_fits_some(name: str, player: Player, instances: Iterable[Instance]) -> None:
    """Refuses, before any work, a player that would refuse every instance."""
    errors = []
    for instance in instances:
        try:
            return player.rehearse(instance)
        except InstanceError as error:
            errors.append(error)
    raise InstanceError(f"agent {name}: does not fit any instance of this run. {errors[0]}")


def imported(agent: Any) -> Any:
    """For "rules.py:mine", that function or object of that script. Any other agent as it is."""
    script, _, name = agent.rpartition(":") if isinstance(agent, str) else ("", "", "")
    if not script.endswith(".py"):
        return agent
    sys.path.insert(0, folder := os.path.dirname(os.path.abspath(script)))
    try:
        names = runpy.run_path(script)
    except Exception as error:
        raise InstanceError(f"{script}: cannot be run. {failure(error).error}") from None
    finally:
        sys.path.remove(folder)
    if name not in names:
        own = [key for key, value in names.items() if callable(value) and key[0] != "_"]
        raise InstanceError(f"{script}: has no {quote(name)}. {suggest(name, own)}")
    return names[name]


def is_name(agent: Any) -> bool:
    return isinstance(agent, str) and (agent in AGENTS or agent in FREE_AGENTS)


def name_of(agent: Any) -> str:
    if isinstance(agent, str | os.PathLike):
        return os.fspath(agent)
    if isinstance(agent, Agent):
        return agent.name
    return getattr(agent, "__name__", type(agent).__name__)


def files_of(agent: Any) -> list[Path]:
    """The files that hold a trained policy. Any other agent has none."""
    if not isinstance(agent, str | os.PathLike) or is_name(agent):
        return []
    return [Path(agent, POLICY_NAME) if os.path.isdir(agent) else Path(agent)]


def _can_travel(player: Player) -> bool:
    try:
        return bool(packed(player))
    except Exception:
        return False
