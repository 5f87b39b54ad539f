"""Passes of growing width over one space."""

import math

from agents.exact.layers.passes import Space, search_pass
from agents.run import Run
from fmsenv.compiler.jit import working_time
from fmsenv.kernel.layout import NEVER


class Widening:
    """Each pass is `growth` times as wide as the last, as far as time and memory allow."""

    def __init__(
        self, run: Run, space: Space, width: int = 1, growth: int = 4, widest: float = math.inf
    ) -> None:
        self.run, self.space, self.width, self.widest = run, space, width, widest
        self.growth = growth
        self.leap = growth  # the most that a pass may grow if it is the last that fits in the time
        self.cost, self.created = NEVER, 0  # of the last pass

    def step(self, reserved: int = 0, share: float = 0.8) -> bool:
        """Makes one pass, in the memory that is not `reserved`. False if no wider one can help.

        The next may take that share of the time left.
        """
        widest = self.space.fitting(self.widest, self.run.memory - reserved)
        width, began = min(self.width, widest), working_time()
        _, self.cost, crowded, self.created = search_pass(self.run, self.space, width)
        # A pass that ends in time is worth more than a wider one that does not.
        affordable = share * self.run.seconds_left / max(working_time() - began, 1e-6)
        growth = max(affordable, 1.5) if affordable <= self.leap else self.growth
        self.width = math.ceil(width * growth)
        return crowded and width < widest
