"""Plans a shop by lots, from nothing or from the lots of an old plan."""

import math
from collections.abc import Callable

from agents.free.run import FreeRun
from agents.lots.chains import Chains
from agents.lots.changes import Price
from agents.lots.start import by_due_date, with_shared_machines
from agents.lots.windows import Window
from fmsenv.compiler.jit import working_time
from fmsenv.kernel.lists.memory import TickLot
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.simulation.lots import lists_apply, schedule_of
from fmsenv.simulation.schedule import Schedule

_ROUGH_SHARE = 0.1  # of a window's time
_SECONDS_PER_LOT = 0.4  # without a time limit
_SHOWING_SHARE = 0.03  # of the time, for making schedules to report as progress
_FEW_JOBS, _MANY_JOBS, _MANY_ORDERS = 25, 200, 15
_SHARE_AMONG_OTHERS = 0.25
_NO_PRICE = Price()


def share_for_lots(instance: Instance, no_return: bool) -> float:
    """The share of a search's time that planning by lots gets on this shop.

    It needs set-ups to be of use. With many orders and hundreds of jobs nothing else comes near
    it. On a smaller shop, moves of single trips do as well about as often, and improve its plans.
    """
    orders, jobs = sum(job.count > 0 for job in instance.jobs), instance.job_count
    has_setups = "setups" in instance.features
    if not (has_setups and jobs >= _FEW_JOBS and lists_apply(instance, no_return)):
        return 0
    return 1 if orders >= _MANY_ORDERS and jobs >= _MANY_JOBS else _SHARE_AMONG_OTHERS


class LotSearch:
    """Anneals lots, and offers their schedules to a run.

    Attributes:
        fresh: a lot for each type, by due date.
    """

    def __init__(self, run: FreeRun) -> None:
        self.run, self.model = run, model_of(run.instance, free=True)
        lots, began = by_due_date(self.model), working_time()
        self.fresh = [with_shared_machines(self.model, lot) for lot in lots]
        baseline = self.schedule(lots)
        run.baseline = baseline if self.is_valid(baseline) else None
        self._recording_seconds = 2 * (working_time() - began)  # with its offer to the run

    def schedule(self, lots: list[TickLot]) -> Schedule:
        return schedule_of(self.run.instance, lots, self.run.free.no_return)

    def is_valid(self, schedule: Schedule) -> bool:
        """Whether it ends, with no job left on a machine whose last shift is over."""
        too_late = self.model.time(self.model.too_late)
        return schedule.makespan is not None and schedule.makespan < too_late

    def offer(self, schedule: Schedule | None) -> None:
        if schedule is not None and self.is_valid(schedule):
            self.run.offer_schedule(schedule)

    def window(self, lots: list[TickLot]) -> Window:
        """The first window of those lots."""
        return Window(self.model, self.run.free.no_return, [], lots).filled()

    def seconds(self, share: float) -> float:
        """That share of the run's time, less what it takes to hand in a schedule."""
        if self.run.seconds_left == math.inf:
            return share * _SECONDS_PER_LOT * len(self.fresh)
        return share * self.run.seconds_left - self._recording_seconds

    def from_nothing(self, share: float) -> None:
        """Offers the best plan that is found in that share of the run's time."""
        self.offer(self.run.baseline)
        self.improve(self.window(self.fresh), self.seconds(share), self._offer_lots, is_new=True)

    def _offer_lots(self, lots: list[TickLot]) -> None:
        self.offer(self.schedule(lots))

    def improve(
        self,
        window: Window,
        seconds: float,
        found: Callable[[list[TickLot]], None],
        *,
        is_new: bool = False,
        price: Price = _NO_PRICE,
        heat: float = 1,
        every_round: bool = False,
    ) -> None:
        """Anneals each window in turn. `found` gets the whole plan now and then, and at the end.

        The lots of a plan that `is_new` are first put in order by the rough estimate. `heat` scales
        the temperatures. Without `every_round`, plans on the way are only for reports of progress.
        """
        ends, chains = working_time() + seconds, None
        next_report = working_time()

        def best() -> list[TickLot]:
            return (window if chains is None else window.with_lots(chains.best)).plan

        def report() -> None:
            nonlocal next_report
            if (every_round or self.run.reports_progress) and working_time() >= next_report:
                found(best())
                next_report = working_time() + self._recording_seconds / _SHOWING_SHARE

        try:
            while working_time() < ends:
                chains = Chains(self.run, window, price)
                own = (ends - working_time()) / window.windows_left
                own_ends = working_time() + own
                if is_new:
                    chains.anneal_roughly(_ROUGH_SHARE * own)
                chains.anneal(own_ends - working_time(), report, heat)
                self.run.nodes += chains.plays
                if not window.later:
                    break
                window, chains = window.with_lots(chains.best).following(), None
        finally:
            found(best())
