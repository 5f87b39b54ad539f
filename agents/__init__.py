"""Ways to choose the sequence: branch and bound, heuristics and learned policies."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from agents.agent import Agent
from agents.exact.oracle import action_values
from agents.planning import plan, promise
from agents.registry import make
from agents.regret import RegretInfo
from agents.result import Result
from agents.solving import solve

if TYPE_CHECKING:
    from agents.experiments.scoring.evaluation import evaluate
    from agents.experiments.sweeps.sweep import sweep

__all__ = [
    "Agent",
    "RegretInfo",
    "Result",
    "action_values",
    "evaluate",
    "make",
    "plan",
    "promise",
    "solve",
    "sweep",
]

# Imported on first use, so that a single search does not wait for the runner.
_LAZY = {
    "evaluate": "agents.experiments.scoring.evaluation",
    "sweep": "agents.experiments.sweeps.sweep",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'agents' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
