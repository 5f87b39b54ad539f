"""Orders that take no notice of the shop, unless they would deadlock it."""

import numpy as np

from agents.agent import Agent
from agents.heuristics.rescue import offer_or_rescue
from agents.run import Run
from fmsenv.shop.sequences import in_turn


class Cyclic(Agent):
    """The types in turn."""

    def search(self, run: Run) -> None:
        offer_or_rescue(run, run.problem.types[in_turn(run.problem.counts)])


class Random(Agent):
    """One order, drawn uniformly."""

    def search(self, run: Run) -> None:
        offer_or_rescue(run, run.rng.permutation(np.repeat(run.problem.types, run.problem.counts)))
