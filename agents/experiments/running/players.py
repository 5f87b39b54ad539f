"""From whatever a user calls an agent to a player."""

import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any

from agents.agent import Agent
from agents.chance.hindsight import Hindsight
from agents.chance.playing import costs_of
from agents.experiments.running.cases import BEST_COLUMNS, Outcome, Player, as_cell
from agents.experiments.running.episodes import EpisodePlayer
from agents.experiments.running.seeding import packed, seeded
from agents.policy.one_shop import POLICY_NAME
from agents.registry import AGENTS, agents_for, make
from agents.run import Settings
from agents.solving import solve
from fmsenv.errors import InstanceError
from fmsenv.shop.instance import Instance

_REHEARSAL_SECONDS = 0.1


class Solver(Player):
    """An `Agent`, through `agents.solve`."""

    def __init__(self, agent: Agent, **keywords: Any) -> None:
        """`keywords` go to `solve`."""
        self.agent, self.keywords = agent, keywords

    def play(self, instance: Instance, settings: Settings) -> Outcome:
        agent = self.agent.name if "trips" in self.keywords else self.agent
        with self._seeded(settings):
            result = solve(instance, agent, **settings._asdict(), **self.keywords)
        if result.interrupted:
            raise KeyboardInterrupt
        chosen = [key for key in BEST_COLUMNS if key in self.keywords and result.sequence]
        more = {BEST_COLUMNS[key]: as_cell(getattr(result, key)) for key in chosen}
        if "trips" in self.keywords:
            more["rules_cost"] = result.rules_cost
        return Outcome(
            status=result.status,
            makespan=result.makespan,
            cost=result.cost,
            lower_bound=result.lower_bound,
            seconds=round(result.seconds, 6),
            nodes=result.nodes,
            sequence=tuple(result.sequence),
            more=more,
        )

    def play_scenarios(self, instance: Instance, count: int, settings: Settings) -> Outcome:
        # To know that play will be nominal is to solve the nominal shop.
        nominal = (
            Solver(make("bnb"), **self.keywords) if isinstance(self.agent, Hindsight) else self
        )
        outcome = nominal.play(instance, settings)
        won = {
            key: outcome.more[name] for key, name in BEST_COLUMNS.items() if name in outcome.more
        }
        shop = instance.replace(**won) if won else instance
        with self._seeded(settings), suppress(TimeoutError):
            costs = costs_of(self.agent, shop, outcome.sequence, count, settings)
            return outcome._replace(scenario_costs=tuple(costs))
        return outcome

    def _seeded(self, settings: Settings) -> AbstractContextManager[None]:
        is_ours = type(self.agent).__module__.startswith("agents.")  # those draw from `run.rng`
        return nullcontext() if is_ours else seeded(settings.seed)

    def rehearse(self, instance: Instance) -> None:
        self.play(instance, Settings(time_limit=_REHEARSAL_SECONDS))


def trips_keywords(trips: str, no_return: bool) -> dict[str, Any]:
    """Those of `solve` that ask for free trips. Under a rule there are none."""
    agents_for(trips)
    if trips == "free":
        return {"trips": trips, "no_return": bool(no_return)}
    if no_return:
        raise InstanceError('no_return: needs --trips free (in Python, trips="free").')
    return {}


def as_player(agent: Any, trust_pickle: bool, observation: str = "flat", **keywords: Any) -> Player:
    """`keywords` are those of `solve` that widen its question."""
    if "trips" in keywords and not (isinstance(agent, str) and agent == "bnb"):
        raise InstanceError(f"agent {name_of(agent)}: plans under a rule. Only bnb has free trips.")
    if isinstance(agent, str | os.PathLike):
        options: dict[str, Any] = {"trust_pickle": True} if trust_pickle and files_of(agent) else {}
        agent = make(agent, **options)
    if keywords and not isinstance(agent, Agent):
        raise InstanceError(f'{min(keywords)}: "best" needs an agent that searches, such as bnb.')
    is_solver = isinstance(agent, Agent)
    player = Solver(agent, **keywords) if is_solver else EpisodePlayer(agent, observation)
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
