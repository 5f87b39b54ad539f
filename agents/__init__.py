"""Ways to choose the sequence: branch and bound, heuristics and learned policies."""

from agents.agent import Agent
from agents.registry import make
from agents.result import Result
from agents.solving import solve

__all__ = ["Agent", "Result", "make", "solve"]
