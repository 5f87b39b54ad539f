"""From whatever a user calls an agent to a player."""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from agents.agent import Agent
from agents.experiments.cases import Outcome, Player
from agents.experiments.episodes import EpisodePlayer
from agents.experiments.seeding import packed, seeded
from agents.policy.one_shop import POLICY_NAME
from agents.registry import AGENTS, make
from agents.run import Settings
from agents.solving import solve
from fmsenv.instance import Instance

_REHEARSAL_SECONDS = 0.1


class Solver(Player):
    """An `Agent`, through `agents.solve`."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent

    def play(self, instance: Instance, settings: Settings) -> Outcome:
        is_ours = type(self.agent).__module__.startswith("agents.")  # those draw from `run.rng`
        with nullcontext() if is_ours else seeded(settings.seed):
            result = solve(instance, self.agent, **settings._asdict())
        if result.interrupted:
            raise KeyboardInterrupt
        seconds, sequence = round(result.seconds, 6), tuple(result.sequence)
        return Outcome(
            result.status, result.makespan, result.lower_bound, seconds, result.nodes, sequence
        )

    def rehearse(self, instance: Instance) -> None:
        self.play(instance, Settings(time_limit=_REHEARSAL_SECONDS))


def as_player(agent: Any, trust_pickle: bool, observation: str = "flat") -> Player:
    if isinstance(agent, str | os.PathLike):
        options: dict[str, Any] = {"trust_pickle": True} if trust_pickle and files_of(agent) else {}
        agent = make(agent, **options)
    player = Solver(agent) if isinstance(agent, Agent) else EpisodePlayer(agent, observation)
    player.stays_here = not _can_travel(player)
    return player


def name_of(agent: Any) -> str:
    if isinstance(agent, str | os.PathLike):
        return os.fspath(agent)
    if isinstance(agent, Agent):
        return agent.name
    return getattr(agent, "__name__", type(agent).__name__)


def files_of(agent: Any) -> list[Path]:
    """The files that hold a trained policy. Any other agent has none."""
    if not isinstance(agent, str | os.PathLike) or agent in AGENTS:
        return []
    return [Path(agent, POLICY_NAME) if os.path.isdir(agent) else Path(agent)]


def _can_travel(player: Player) -> bool:
    try:
        return bool(packed(player))
    except Exception:
        return False
