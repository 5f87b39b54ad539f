"""The stage of `bnb` that moves whole lots, for a long order book with set-ups."""

import math
from itertools import pairwise

import numpy as np

from agents.exact import budgets
from agents.exact.shop_search import ShopSearch
from agents.heuristics.annealing.lot_order import Found, Stage, anneal_lots
from agents.heuristics.annealing.sequence import anneal_with_lots
from agents.heuristics.annealing.timetable import lots_by_due_date
from agents.run import Run
from agents.threads import in_parallel
from bounds.problem import Problem
from fmsenv.compiler.jit import working_time
from fmsenv.kernel.layout import NO_FAMILY

# Temperatures, as shares of the cost.
_ESTIMATED, _PLAYED = (0.03, 0.002), (0.01, 0.002)
_LEGS = 5  # after each, all threads go on from the best order that any of them has found


def search_by_lots(run: Run, shop: ShopSearch) -> None:
    """Tries whole lots briefly, and then gives them most of the time, unless passes do better."""
    problem = run.problem
    if "setups" not in run.model.features or problem.jobs < budgets.LEAST_JOBS_FOR_LOTS:
        return
    search, lots = _LotSearch(run, shop.space.typical_step), len(problem.types)
    search.anneal(False, *_ESTIMATED, budgets.ESTIMATES_PER_PAIR * lots**2, share=0.1)
    search.anneal(True, *_PLAYED, budgets.FIRST_PLAYS_PER_LOT * lots, share=0.1)
    if not _is_made_in_lots(problem):
        if problem.jobs * lots <= budgets.EARLY_CHILDREN:
            shop.widen(budgets.EARLY_CHILDREN)
        if search.found.cost > run.best:
            return
    share = budgets.SHARE_OF_LOTS / _LEGS
    for leg, (hot, cold) in enumerate(pairwise(np.geomspace(*_PLAYED, _LEGS + 1))):
        work = budgets.PLAYS_PER_PAIR * lots**2 / _LEGS
        search.anneal(True, hot, cold, work, share / (1 - leg * share))
    search.refine()


def _is_made_in_lots(problem: Problem) -> bool:
    """Whether there are many lots, and a set-up takes longer than a job. Passes do badly then."""
    model, lots = problem.model, len(problem.types)
    steps = model.steps[model.steps["family"] != NO_FAMILY]
    if lots < budgets.MANY_LOTS or problem.jobs < budgets.LEAST_LOT * lots or not len(steps):
        return False
    changeovers = [time for _, time in model.changeovers[:: len(model.changeovers) // 1000 + 1]]
    return bool(max(steps["setup"].mean(), np.mean(changeovers or 0)) > steps["time"].mean())


class _LotSearch:
    """Runs one annealing chain in each thread, and keeps the best order of lots."""

    def __init__(self, run: Run, typical_step: float) -> None:
        self.run, self.step = run, typical_step
        self.memory = run.memory // 8 // run.settings.threads
        self.found = Found(math.inf, lots_by_due_date(run.problem), 0)
        self.work_per_second = 0.0  # of one thread

    def anneal(self, plays: bool, hot: float, cold: float, work: float, share: float) -> None:
        """For that much work in each thread, and at most that share of the time left."""
        run, began, seeds = self.run, working_time(), self._seeds()
        stage = Stage(plays, hot, cold, float(work), share * run.seconds_left)
        found = [self.found] * len(seeds)

        def chain(part: int) -> None:
            found[part] = anneal_lots(
                run, self.found.lots, stage, self.step, seeds[part], self.memory
            )

        in_parallel(run, chain, len(seeds))
        self.found = min(found, key=lambda one: one.cost)
        self.work_per_second = self.found.work / max(working_time() - began, 1e-6)

    def refine(self) -> None:
        """Anneals the best sequence itself, which frees it from the timetable."""
        run, seeds = self.run, self._seeds()
        work = budgets.PLAYS_PER_PAIR * len(self.found.lots) ** 2 / 4
        work = int(min(work, 0.8 * run.seconds_left * self.work_per_second))
        if run.jobs is not None and work > 0:
            in_parallel(
                run, lambda n: anneal_with_lots(run, work, seeds[n], self.memory), len(seeds)
            )

    def _seeds(self) -> list[int]:
        return self.run.rng.integers(2**32, size=self.run.settings.threads).tolist()
