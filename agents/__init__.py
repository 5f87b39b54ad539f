"""Ways to choose the sequence: branch and bound, heuristics and learned policies."""

from agents.agent import Agent
from agents.oracle import action_values
from agents.registry import make
from agents.regret import RegretInfo
from agents.result import Result
from agents.solving import solve

__all__ = ["Agent", "RegretInfo", "Result", "action_values", "make", "solve"]
