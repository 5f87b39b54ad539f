"""The branch and bound."""

from collections.abc import Iterable

from agents.agent import Agent
from agents.run import Run
from agents.search.priced_search import PricedSearch
from agents.search.shop_space import ShopSpace
from agents.search.widening import Widening
from bounds.at_node import closed_form_bound
from bounds.automaton import Builder
from bounds.priced import Start
from bounds.registry import BOUNDS, CLOSED_FORM, as_names
from fmsenv.sequences import in_turn


class BranchAndBound(Agent):
    def __init__(self, bounds: Iterable[str] | None = None) -> None:
        self.bounds = BOUNDS if bounds is None else as_names(bounds)

    def first_bound(self, run: Run) -> int:
        return closed_form_bound(run.problem, [n for n in self.bounds if n in CLOSED_FORM])

    def search(self, run: Run) -> None:
        run.offer(run.problem.types[in_turn(run.problem.counts)])
        problem = run.problem.pooled()
        builder = Builder(problem, run.check)
        if "priced" in self.bounds and not builder.is_hopeless(300_000):
            automaton = builder.build(300_000)
            start = automaton and Start.of(problem, automaton, run.check)
            if start:
                return PricedSearch(run, start).search()
        passes = Widening(run, ShopSpace(run, problem, self.bounds))
        while passes.step():
            pass
