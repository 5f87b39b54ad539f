"""The agent behind `plan`: the search for free trips, with a baseline and perhaps an old plan."""

from agents.free.run import FreeRun
from agents.free.search import FreeSearch
from agents.lots.replanning import Replanning
from agents.lots.search import LotSearch, share_for_lots
from fmsenv.errors import InstanceError
from fmsenv.simulation.lots import lists_apply
from fmsenv.simulation.schedule import Schedule

_KEEPING_SHARE = 0.3  # of the time, in a shop that the other methods may suit better than lots


class Planner(FreeSearch):
    """As `bnb` with free trips. The arguments are those of `agents.plan`."""

    name = "plan"

    def __init__(
        self, keep: Schedule | None = None, change_cost: float | None = None, freeze: float = 0
    ) -> None:
        self.keep, self.change_cost, self.freeze = keep, change_cost, freeze

    def search_free(self, run: FreeRun) -> None:
        shop, no_return = run.instance, run.free.no_return
        lots = LotSearch(run) if lists_apply(shop, no_return) else None
        if lots is None and self.freeze:
            raise InstanceError(
                "freeze: with no return, it needs every job to have a step left. Take the finished "
                "jobs out of the shop."
            )
        # Only lists can be played in a scenario, or be frozen.
        by_lots = share_for_lots(shop, no_return) == 1 or shop.has_chance or self.freeze > 0
        if self.keep is not None:
            self._replan(Replanning(run, self.keep, self.change_cost), lots, by_lots)
        elif lots is not None and by_lots:
            lots.from_nothing(1)
        else:
            if run.baseline is not None:
                run.offer_schedule(run.baseline)
            return super().search_free(run)
        if run.timetable is None:
            self.search_trips(run)

    def _replan(self, replanning: Replanning, lots: LotSearch | None, by_lots: bool) -> None:
        run, fitted = replanning.run, replanning.fitted
        has_lots = replanning.old.plan is not None and bool(replanning.old.plan.lots)
        if has_lots or not run.instance.has_chance:
            replanning.consider(fitted)
        if self.freeze and not has_lots:
            run.notes.append(
                "The old plan was not made by lots, so its frozen part keeps its machines and its "
                "order of lots, but its times may differ."
            )
        if lots is not None:
            replanning.by_lots(lots, self.freeze, 1 if by_lots else _KEEPING_SHARE)
        if not by_lots:
            settings = run.settings._replace(time_limit=max(0, 0.95 * run.seconds_left))
            other = FreeRun(run.instance, run.free.no_return, settings, None)
            if fitted is not None:
                other.offer_schedule(fitted)
            result = FreeSearch()._answer(other)
            replanning.consider(result.schedule)
            run.interrupted = other.interrupted
            run.prove(other.lower)
