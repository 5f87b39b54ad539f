"""One narrow pass of the branch and bound."""

from agents.agent import Agent
from agents.exact.layers.passes import search_pass
from agents.exact.layers.shop_space import ShopSpace
from agents.heuristics.orders import Cyclic
from agents.run import Run
from fmsenv.shop.fields import as_whole
from fmsenv.shop.sequences import in_turn


class Beam(Agent):
    """Keeps `width` nodes at each depth, and knows the closed-form bounds alone."""

    def __init__(self, width: int = 64) -> None:
        self.width = as_whole(width, "width", 1, 10**9)

    def search(self, run: Run) -> None:
        run.offer(run.problem.types[in_turn(run.problem.counts)])
        space = ShopSpace(run, run.problem.pooled())
        search_pass(run, space, space.fitting(self.width, run.memory))
        if run.jobs is None:
            Cyclic().search(run)
