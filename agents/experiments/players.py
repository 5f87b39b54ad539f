"""From whatever a user calls an agent to a player, and to a digest of what it is."""

import contextlib
import hashlib
import inspect
import os
import secrets
from pathlib import Path
from typing import Any

import cloudpickle

from agents.agent import Agent
from agents.experiments.cases import Outcome, Player
from agents.experiments.episodes import EpisodePlayer, is_sb3_model
from agents.policy.one_shop import POLICY_NAME
from agents.registry import AGENTS, make
from agents.run import Settings
from agents.solving import solve
from fmsenv.instance import Instance

_REHEARSAL_SECONDS = 0.1


class Solver(Player):
    """One of the project's agents, through `agents.solve`."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent

    def play(self, instance: Instance, settings: Settings) -> Outcome:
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
    player.stays_here = _pickled(agent) is None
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


def identity_of(agent: Any) -> str:
    """Changes when the agent does. What cannot be examined is taken to be new each time."""
    if isinstance(agent, str) and agent in AGENTS:
        return agent
    if files := files_of(agent):
        parts = [path.read_bytes() for path in files]
    elif is_sb3_model(agent):  # its pickle holds clocks and addresses too
        parts = [array.cpu().numpy().tobytes() for array in agent.policy.state_dict().values()]
    else:
        parts = [_pickled(agent) or secrets.token_bytes()]
        with contextlib.suppress(OSError, TypeError):  # a pickle only names importable code
            code = agent if inspect.isroutine(agent) else type(agent)
            parts.append(inspect.getsource(code).encode())
    return hashlib.sha256(b"".join(parts)).hexdigest()


def _pickled(agent: Any) -> bytes | None:
    try:
        return cloudpickle.dumps(agent)
    except Exception:
        return None
