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


def make(
    name: str | os.PathLike[str] = "bnb",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    memory_limit: float = 2000,
    threads: int | None = None,
    **options: Any,
) -> Agent:
    """The agent of that name, or the trained policy at that path.

    The limits and the seed apply to each search that `act` makes. `options` are the agent's own.
    """
    settings = as_settings(time_limit, seed, memory_limit, threads)
    if isinstance(name, str) and name in AGENTS:
        where, arguments = AGENTS[name], []
    elif isinstance(name, str | os.PathLike) and os.path.exists(name):
        where, arguments = "agents.policy.loading:load", [name]
    else:
        shown = os.fspath(name) if isinstance(name, os.PathLike) else name
        raise InstanceError(
            f"agent: {quote(shown)} is neither an agent nor the path of a trained policy. "
            + suggest(shown, AGENTS)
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
