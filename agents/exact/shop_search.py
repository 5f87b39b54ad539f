"""The search without an automaton: widening passes over the shop's states, and annealing."""

import math
from collections.abc import Sequence
from functools import cached_property

from agents.exact import budgets
from agents.exact.layers.guide import SAFE_GUIDE
from agents.exact.layers.shop_space import ShopSpace
from agents.exact.layers.widening import Widening
from agents.heuristics.annealing.sequence import anneal
from agents.heuristics.safe_orders import offer_safe_order
from agents.run import Run
from agents.threads import in_parallel
from fmsenv.compiler.jit import working_time
from fmsenv.kernel.layout import NEVER


class ShopSearch:
    """Each round is a pass, then or beside it annealing, and takes about four times the last."""

    def __init__(self, run: Run, bounds: Sequence[str], anneals: bool) -> None:
        self.run, self.bounds, self.anneals = run, bounds, anneals
        self.created = 0  # children, in all rounds
        self.misses = 0  # passes in a row that did not beat the best sequence
        self.seconds_per_play = 0.0

    @cached_property
    def space(self) -> ShopSpace:
        """The shop's own states. A small automaton gives its proof without making them."""
        return ShopSpace(self.run, self.run.problem.pooled(), self.bounds)

    @cached_property
    def passes(self) -> Widening:
        passes = Widening(self.run, self.space, growth=4 if self.anneals else 16)
        if self.anneals and not self._may_prove:
            passes.leap = budgets.LAST_GROWTH
        return passes

    @property
    def _may_prove(self) -> bool:
        return self.space.problem.mixes <= budgets.FEW_MIXES

    def widen(self, children: float = math.inf, reserved: int = 0) -> None:
        """Makes ever wider passes, until they have made that many children or none can help.

        They leave `reserved` bytes of the memory limit unused.
        """
        while self.created < children and self._round(reserved):
            self.run.check()

    def _round(self, reserved: int) -> bool:
        run, passes, wider = self.run, self.passes, True
        reserved += run.memory // 8  # the annealing's
        if self.anneals and run.jobs is None:
            offer_safe_order(run, budgets.SAFE_PLAYS_PER_CHILD * passes.created)
        if self.anneals and run.cutoff == NEVER:
            width = self.space.fitting(passes.width, run.memory - reserved)
            self.space.guided_pass(run, SAFE_GUIDE, width)
            run.check()
        if self.anneals and passes.width == 16 and passes.created <= budgets.CHEAP_PASS:
            self._choose_guide(reserved)
        best, expected = run.best, passes.growth * passes.created
        anneals = self.anneals and run.jobs is not None and expected >= budgets.WORTH_ANNEALING
        share, plays = self._share, expected * budgets.PLAYS_PER_CHILD
        seeds = run.rng.integers(2**32, size=run.settings.threads).tolist()

        def work(part: int) -> None:
            nonlocal wider
            if part == 0:
                wider = passes.step(reserved, 0.9 / (1 + share))
                self.misses = 0 if passes.cost <= run.best < best else self.misses + 1
            if anneals:
                self._anneal(plays * (share if part == 0 else 1 + share), seeds[part])

        in_parallel(run, work, len(seeds) if anneals else 1)
        self.created += passes.created
        return wider

    @property
    def _share(self) -> float:
        """The annealing's work, for each unit of a pass's."""
        shares = budgets.ANNEALING_IF_DATED if self.run.model.weights.any() else budgets.ANNEALING
        if self._may_prove:
            return budgets.ANNEALING[0]
        return shares[min(self.misses, len(shares) - 1)]

    def polish(self) -> None:
        """Anneals until the time limit, or for one short round if there is none."""
        run, plays = self.run, 1_000_000.0
        run.check()
        while self.anneals and run.jobs is not None:
            seeds = run.rng.integers(2**32, size=run.settings.threads).tolist()
            in_parallel(run, lambda part: self._anneal(plays, seeds[part]), len(seeds))  # noqa: B023
            if math.isinf(run.seconds_left):
                return
            plays *= 2

    def _choose_guide(self, reserved: int) -> None:
        space, width = self.space, self.space.fitting(16, self.run.memory - reserved)
        space.guide = min(
            space.guides, key=lambda guide: space.guided_pass(self.run, guide, width, NEVER).cost
        )

    def _anneal(self, plays: float, seed: int) -> None:
        """Anneals for that many jobs played, or fewer if it could not cool down in time."""
        run, began = self.run, working_time()
        if self.seconds_per_play and 2 * plays * self.seconds_per_play > run.seconds_left:
            plays = 0.95 * run.seconds_left / self.seconds_per_play
        memory, work = run.memory // 8 // run.settings.threads, max(int(plays), 1000)
        anneal(run, work, self.space.typical_step, seed, memory)
        self.seconds_per_play = (working_time() - began) / work
