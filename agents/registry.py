"""The agents by name. A new agent is one file and one line here."""

import inspect
import math
import os
from importlib import import_module
from numbers import Real
from typing import Any

from agents.agent import Agent
from agents.run import Settings
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop.fields import as_whole

# Imported when asked for, so that an agent costs nothing to those who do not use it.
AGENTS = {
    "bnb": "agents.exact.bnb:BranchAndBound",
    "paper-bnb": "agents.exact.paper_bnb:PaperBranchAndBound",
    "random": "agents.heuristics.orders:Random",
    "cyclic": "agents.heuristics.orders:Cyclic",
    "greedy": "agents.heuristics.greedy:Greedy",
    "neh": "agents.heuristics.neh:Neh",
    "beam": "agents.heuristics.beam:Beam",
    "ig": "agents.heuristics.ig:IteratedGreedy",
    "robust": "agents.chance.robust:Robust",
    "replan": "agents.chance.replan:Replan",
    "hindsight": "agents.chance.hindsight:Hindsight",
    "policy": "agents.policy.greedy:Policy",
    "policy-beam": "agents.policy.beam:PolicyBeam",
}
FREE_AGENTS = {
    "bnb": "agents.free.search:FreeSearch",
    "policy": "agents.policy.trips.players:TripPolicy",
    "policy-beam": "agents.policy.trips.beam:TripPolicyBeam",
    "fifo": "agents.policy.trips.players:fifo",
    "spt": "agents.policy.trips.players:spt",
    "mwkr": "agents.policy.trips.players:mwkr",
    "lwkr": "agents.policy.trips.players:lwkr",
    "mor": "agents.policy.trips.players:mor",
    "stt": "agents.policy.trips.players:stt",
    "edd": "agents.policy.trips.players:edd",
}
BY_TRIPS = {"rule": AGENTS, "free": FREE_AGENTS}


def make(
    name: str | os.PathLike[str] = "bnb",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    memory_limit: float = 2000,
    threads: int | None = None,
    trips: str = "rule",
    **options: Any,
) -> Agent:
    """The agent of that name, or the trained policy at that path.

    The limits and the seed apply to each search that `act` makes. `options` are the agent's own.
    With `trips="free"` it is an agent that chooses every trip.
    """
    settings, registry = as_settings(time_limit, seed, memory_limit, threads), agents_for(trips)
    if isinstance(name, str) and name in registry:
        where, arguments = registry[name], []
    elif isinstance(name, str) and (name in AGENTS or name in FREE_AGENTS):
        raise wrong_trips(name, trips)
    elif isinstance(name, str | os.PathLike) and os.path.exists(name):
        where, arguments = "agents.policy.loading:load", [name]
    else:
        shown = os.fspath(name) if isinstance(name, os.PathLike) else name
        raise InstanceError(
            f"agent: {quote(shown)} is neither an agent nor the path of a trained policy. "
            + suggest(shown, registry)
        )
    module, attribute = where.split(":")
    build = getattr(import_module(module), attribute)
    known = list(inspect.signature(build).parameters)[len(arguments) :]
    for option in options:
        if option not in known:
            way_out = suggest(option, known) if known else "It takes none."
            raise InstanceError(f"agent {name}: has no option {quote(option)}. {way_out}")
    agent = build(*arguments, **options)
    agent.name, agent.settings = os.fspath(name), settings
    return agent


def agents_for(trips: Any) -> dict[str, str]:
    """The registry for trips that follow a "rule", or for those that are "free"."""
    if not isinstance(trips, str) or trips not in BY_TRIPS:
        raise InstanceError(f"trips: unknown choice {quote(trips)}. {suggest(trips, BY_TRIPS)}")
    return BY_TRIPS[trips]


def wrong_trips(name: str, trips: str) -> InstanceError:
    """The error for an agent that was asked for the other kind of trips than its own."""
    if trips == "free":
        return InstanceError(
            f"agent: {name} is for sequences under a dispatching rule. With free trips the agents "
            f"are {', '.join(FREE_AGENTS)}."
        )
    return InstanceError(
        f'agent: {name} chooses every trip. Add --trips free (in Python, trips="free").'
    )


def as_settings(time_limit: Any, seed: Any, memory_limit: Any, threads: Any) -> Settings:
    """A user's limits, checked. No time limit is an infinite one."""
    return Settings(
        _amount(math.inf if time_limit is None else time_limit, "time_limit", 0, "seconds"),
        as_whole(0 if seed is None else seed, "seed", 0, 2**64),
        min(_amount(memory_limit, "memory_limit", 1, "MB"), 1e7),
        min(cores(), 8) if threads is None else min(as_whole(threads, "threads", 1, 10**6), 8),
    )


def cores() -> int:
    """The number that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _amount(value: Any, place: str, least: int, unit: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= least:
        raise InstanceError(f"{place}: expected {unit}, at least {least}, got {quote(value)}.")
    return float(value)
