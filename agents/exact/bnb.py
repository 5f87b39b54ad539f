"""The branch and bound."""

import warnings
from collections.abc import Iterable

from agents.agent import Agent
from agents.exact.automaton_search import prove_on_automaton
from agents.exact.first_sequences import offer_plain_orders, offer_quickly_built, offer_slowly_built
from agents.exact.growing_automaton import GrowingAutomaton
from agents.exact.lot_search import search_by_lots
from agents.exact.root_bounds import bound_by_capacity, bound_without_due_dates
from agents.exact.shop_search import ShopSearch
from agents.run import Run
from bounds.at_node import closed_form_bound
from bounds.registry import BOUNDS, CLOSED_FORM, PAPER, as_names, why_withheld
from fmsenv.errors import InstanceWarning


class BranchAndBound(Agent):
    """Proves the best sequence on the shop's automaton, or failing that on the shop's own states.

    Args:
        bounds: prune with these alone, and use no heuristic. An estimate among them may cut off the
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
            if why := why_withheld(name, run.model):
                warnings.warn(f"{name} {why}, so it is not used.", InstanceWarning, stacklevel=2)
        return closed_form_bound(run.problem, [n for n in self.bounds if n in CLOSED_FORM])

    def search(self, run: Run) -> None:
        """The stages, in order. A proof, the time limit or Ctrl-C ends them wherever they are."""
        priced, uses_heuristics = "priced" in self.bounds, self.chosen is None
        offer_plain_orders(run, uses_heuristics)
        if priced:
            bound_without_due_dates(run)
        automaton = GrowingAutomaton(run, wanted=priced)
        start = automaton.if_small()
        # In the paper's shop the closed-form bounds count the same work.
        if "capacity" in self.bounds and not start and (run.model.features or not uses_heuristics):
            bound_by_capacity(run)
        if uses_heuristics and not start:
            offer_quickly_built(run)
        shop = ShopSearch(run, self.bounds, anneals=uses_heuristics)
        if start := start or automaton.grown_beside(shop):
            prove_on_automaton(run, start)
        else:
            if uses_heuristics:
                search_by_lots(run, shop)
                offer_slowly_built(run)
            shop.widen()
        shop.polish()
