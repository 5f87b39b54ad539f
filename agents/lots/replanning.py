"""Plans a shop again from an old plan, whose machine lists it changes only where that pays."""

import math
from functools import cached_property

import numpy as np

from agents.free.run import FreeRun
from agents.lots.changes import Price, with_changes
from agents.lots.old_plan import (
    carried_over,
    changes_between,
    list_places,
    pairs_in,
    places_to_keep,
)
from agents.lots.refitting import refitted
from agents.lots.search import LotSearch
from agents.lots.windows import Window
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists.memory import TickLot
from fmsenv.kernel.model import Model
from fmsenv.shop.times import to_thousandths
from fmsenv.simulation.schedule import Schedule

# Without a price from the user: the factor by which the cost must fall for each hundredth of the
# pairs of orders that is changed, and the most that is asked of one change.
_FACTOR_PER_HUNDREDTH, _LARGEST_FACTOR = 1.15, 1.02
_HEAT = 0.5  # of a search from nothing


class Replanning:
    """An old plan in the shop of a run, and the best of the schedules that are made from it.

    Attributes:
        price: of a change to its lists.
    """

    def __init__(self, run: FreeRun, old: Schedule, change_cost: float | None) -> None:
        self.run, self.old, self._least = run, old, math.inf
        places = places_to_keep(old, run.instance)
        self.price = Price(0.0, 1.0, pairs := pairs_in(places), places)
        if change_cost is not None:
            self.price = self.price._replace(per_change=change_cost * 10**6 / run.model.cost_unit)
        elif pairs:
            factor = min(_FACTOR_PER_HUNDREDTH ** (100 / pairs), _LARGEST_FACTOR)
            self.price = self.price._replace(factor=factor)

    @cached_property
    def fitted(self) -> Schedule | None:
        """The old schedule, if it still fits the shop."""
        return refitted(self.run.free, self.old)

    def changes(self, schedule: Schedule) -> int:
        return changes_between(self.price.old_places, list_places(schedule, self.run.instance))

    def consider(self, schedule: Schedule | None) -> None:
        """Makes it the run's answer if it is the best with its changes paid for."""
        if schedule is not None and schedule.cost is not None:
            cost = schedule.cost * 10**6 / self.run.model.cost_unit
            value = with_changes(self.price, cost, self.changes(schedule))
            if value < self._least:
                self._least, self.run.best = value, NEVER
                self.run.offer_schedule(schedule)

    def window(self, search: LotSearch, freeze: float = 0) -> Window:
        """The first window of the old plan's lots, with new orders among them by due date."""
        model, no_return = search.model, self.run.free.no_return
        kept, new = carried_over(self.old, self.run.instance, model, search.fresh)
        until, begun = -(-to_thousandths(freeze) // model.tick), 0
        if until and kept:
            whole = Window(model, no_return, kept, []).frozen(until)
            kept = whole.lots
            begun = np.flatnonzero(whole.play().opened < until).max(initial=-1) + 1
        later = kept[begun:]
        for lot in new:
            later.insert(_place_by_due_date(model, later, lot), lot)
        return Window(model, no_return, kept[:begun], later, until).filled()

    def by_lots(self, search: LotSearch, freeze: float, share: float) -> None:
        """Anneals the old plan's lots for that share of the run's time."""

        def found(lots: list[TickLot]) -> None:
            if search.is_valid(schedule := search.schedule(lots)):
                self.consider(schedule)

        window = self.window(search, freeze)
        found(window.plan)
        search.improve(window, search.seconds(share), found, price=self.price, heat=_HEAT)


def _place_by_due_date(model: Model, lots: list[TickLot], new: TickLot) -> int:
    """The last of the positions that leave the fewest lots on the wrong side of the new one."""
    is_later = model.dues[[lot.job_type for lot in lots]] > model.dues[new.job_type]
    wrong = np.append(0, np.cumsum(np.where(is_later, 1, -1)))
    return len(lots) - int(wrong[::-1].argmin())
