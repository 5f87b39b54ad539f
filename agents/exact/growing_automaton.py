"""Builds the automaton in growing steps, since nobody knows beforehand whether it will fit."""

from agents.exact import budgets
from agents.exact.priced_search import PricedSearch
from agents.exact.shop_search import ShopSearch
from agents.run import Run
from bounds.automaton.building import Builder
from bounds.automaton.priced import Start


class GrowingAutomaton:
    """It takes up to half the memory and a share of the time. A shop with due dates gets none."""

    def __init__(self, run: Run, wanted: bool = True) -> None:
        self.run, self.problem = run, run.problem.pooled()
        self.kinds, self.builder = len(self.problem.types), None
        if wanted and not run.model.weights.any():
            builder = Builder(self.problem, run.check)
            in_time = run.settings.time_limit * budgets.TRANSITIONS_PER_SECOND
            in_time = max(budgets.FIRST_TRANSITIONS, in_time) / self.kinds
            self.most_states = int(min(builder.states_in(run.memory // 2), in_time))
            self.builder = None if builder.is_hopeless(self.most_states) else builder

    def if_small(self) -> Start | None:
        """The automaton's root if it is quick both to build and to price, or else None."""
        if self.kinds > budgets.SLOW_TO_PRICE:
            return None
        return self._within(budgets.FIRST_TRANSITIONS // self.kinds)

    def grown_beside(self, shop: ShopSearch) -> Start | None:
        """The automaton's root, or None if it is too large. `shop` searches between the steps."""
        tiny = self.problem.mixes <= budgets.TINY
        share = budgets.CHILDREN_PER_TRANSITION_IF_TINY if tiny else budgets.CHILDREN_PER_TRANSITION
        transitions = budgets.FIRST_TRANSITIONS
        while self.builder is not None:
            children = max(transitions * share, budgets.EARLY_CHILDREN)
            shop.widen(children, reserved=self.run.memory // 2)
            transitions *= 4
            if start := self._within(transitions // self.kinds):
                return start
        return None

    def _within(self, states: int) -> Start | None:
        if self.builder is None:
            return None
        automaton = self.builder.build(min(states, self.most_states))
        is_last = states >= self.most_states or self.builder.is_hopeless(self.most_states)
        if automaton is not None or is_last:
            self.builder = None
        start = automaton and Start.of(self.problem, automaton, self.run.check)
        return start if start and PricedSearch.fits(start, self.run.memory) else None
