"""The branch and bound."""

import warnings
from collections.abc import Iterable

from agents.agent import Agent
from agents.exact.priced_search import PricedSearch
from agents.exact.shop_search import ShopSearch
from agents.heuristics.lots import offer_in_lots
from agents.heuristics.patterns import offer_patterns
from agents.heuristics.safe_orders import offer_type_by_type
from agents.run import Run
from bounds.at_node import closed_form_bound
from bounds.automaton.building import Builder
from bounds.automaton.priced import Start
from bounds.problem import Problem
from bounds.registry import BOUNDS, CLOSED_FORM, PAPER, as_names, holding
from fmsenv.errors import InstanceWarning
from fmsenv.sequences import in_turn

_FIRST_TRANSITIONS = 200_000  # of the automaton, before any other work: about 0.2 s
_TRANSITIONS_PER_SECOND = 300_000  # of the time limit; a larger one could not be put to use
_SAFE_ATTEMPTS = 10
_SLOW_TO_PRICE = 12  # kinds; with more, narrow passes come first for an early sequence
_EARLY_CHILDREN = 50_000
_TINY = 300  # mixes of counts: so few that merging alone is likely to be done first


class BranchAndBound(Agent):
    """Branches on job types, merges equal nodes, and widens its passes until one drops nothing.

    It uses the priced bound if the shop's automaton proves small enough, and until then, or else,
    the closed-form bounds and annealing.

    Args:
        bounds: prune with these alone, and do not anneal. An estimate among them may cut off the
            optimum; the status and the lower bound then rest on the true bounds only, which are the
            paper's if none is named.
    """

    def __init__(self, bounds: Iterable[str] | None = None) -> None:
        self.chosen = None if bounds is None else as_names(bounds)
        self.bounds = BOUNDS if self.chosen is None else self.chosen
        if self.chosen and not set(self.chosen) & set(BOUNDS):  # or the lower bound would be 0
            self.bounds = [*PAPER, *self.chosen]

    def first_bound(self, run: Run) -> int:
        for name in self.chosen or ():
            if not holding([name], run.model):
                message = f"{name} holds for one vehicle only, so it is not used."
                warnings.warn(message, InstanceWarning, stacklevel=2)
        return closed_form_bound(run.problem, [n for n in self.bounds if n in CLOSED_FORM])

    def search(self, run: Run) -> None:
        makespan = run.offer(run.problem.types[in_turn(run.problem.counts)])
        problem = run.problem.pooled()
        if len(problem.types) == 1:  # there is no other sequence
            run.prove(makespan)
        run.check()
        if self.chosen is None:
            offer_type_by_type(run, _SAFE_ATTEMPTS)
            offer_in_lots(run, problem)
        shop = ShopSearch(run, problem, self.bounds, anneals=self.chosen is None)
        start = _automaton(run, problem, shop) if "priced" in self.bounds else None
        if start and PricedSearch.fits(start, run.memory):
            PricedSearch(run, start).search()
        else:
            if self.chosen is None:
                offer_patterns(run, problem)
            while shop.round():
                run.check()
        run.check()
        shop.polish()


def _automaton(run: Run, problem: Problem, shop: ShopSearch) -> Start | None:
    """Builds the automaton in growing steps, and gives the other search some work between."""
    builder, kinds = Builder(problem, run.check), len(problem.types)
    in_time = max(_FIRST_TRANSITIONS, run.settings.time_limit * _TRANSITIONS_PER_SECOND) / kinds
    most = int(min(builder.states_in(run.memory // 2), in_time))
    if builder.is_hopeless(most):
        return None
    while kinds > _SLOW_TO_PRICE and shop.created < _EARLY_CHILDREN and shop.round():
        run.check()
    states, share = _FIRST_TRANSITIONS // kinds, 4 if problem.mixes <= _TINY else 1 / 8
    while (automaton := builder.build(min(states, most))) is None:
        if states >= most:
            return None
        while shop.created < states * kinds * share and shop.round(reserved=run.memory // 2):
            run.check()
        states *= 4
    del builder
    return Start.of(problem, automaton, run.check)
