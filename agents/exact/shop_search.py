"""The search without an automaton: widening passes over the shop's states, and annealing."""

import math
from collections.abc import Sequence

from agents.exact import budgets
from agents.exact.layers.guide import GUIDES
from agents.exact.layers.passes import search_pass
from agents.exact.layers.shop_space import ShopSpace
from agents.exact.layers.widening import Widening
from agents.heuristics.annealing import anneal, cooling_for
from agents.heuristics.safe_orders import offer_type_by_type
from agents.run import Run
from agents.threads import in_parallel
from fmsenv.kernel.jit import working_time
from fmsenv.kernel.layout import NEVER


class ShopSearch:
    """Each round is a pass, then or beside it annealing, and takes about four times the last."""

    def __init__(self, run: Run, bounds: Sequence[str], anneals: bool) -> None:
        self.run, self.anneals = run, anneals
        self.space = ShopSpace(run, run.problem.pooled(), bounds)
        self.passes = Widening(run, self.space, growth=4 if anneals else 16)
        self.created = 0  # children, in all rounds
        self.passes_help = True  # whether the last one beat the best sequence
        self.seconds_per_play = 0.0

    def widen(self, children: float = math.inf, reserved: int = 0) -> None:
        """Until that many are made in all, or no wider pass can help. Leaves `reserved` bytes."""
        while self.created < children and self._round(reserved):
            self.run.check()

    def _round(self, reserved: int) -> bool:
        run, wider = self.run, True
        reserved += run.memory // 8  # the annealing's
        if self.anneals:
            offer_type_by_type(run, 1 + self.passes.created // self.space.problem.jobs // 4)
        if self.anneals and self.passes.width == 16 and self.passes.created <= budgets.CHEAP_PASS:
            self._choose_guide(reserved)
        best, jobs, expected = run.best, run.jobs, 4 * self.passes.created
        anneals = self.anneals and jobs is not None and expected >= budgets.WORTH_ANNEALING
        share = 0.25 if self.space.problem.mixes <= budgets.FEW_MIXES or self.passes_help else 4
        plays = expected * budgets.PLAYS_PER_CHILD
        seeds = run.rng.integers(2**32, size=run.settings.threads).tolist()

        def work(part: int) -> None:
            nonlocal wider
            if part == 0:
                wider = self.passes.step(reserved)
                self.passes_help = self.passes.cost <= run.best < best
            if anneals:
                self._anneal(plays * (share if part == 0 else 1 + share), seeds[part])

        in_parallel(run, work, len(seeds) if anneals else 1)
        self.created += self.passes.created
        return wider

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
        width, costs = min(8, self.space.widest(self.run.memory - reserved)), []
        for self.space.guide in GUIDES:
            costs.append(search_pass(self.run, self.space, width, NEVER).cost)
        self.space.guide = GUIDES[costs.index(min(costs))]

    def _anneal(self, plays: float, seed: int) -> None:
        """A chain that the time limit would cut off while still hot is shortened to fit."""
        run, began = self.run, working_time()
        if self.seconds_per_play and 2 * plays * self.seconds_per_play > run.seconds_left:
            plays = 0.95 * run.seconds_left / self.seconds_per_play
        assert run.jobs is not None
        memory, work = run.memory // 8 // run.settings.threads, max(int(plays), 1000)
        anneal(run, run.jobs, work, cooling_for(run, self.space.typical_step), seed, memory)
        self.seconds_per_play = (working_time() - began) / work
