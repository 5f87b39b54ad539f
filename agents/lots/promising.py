"""Finds how soon a new order can be finished without harm to the orders of a plan."""

import dataclasses
import re
from collections import defaultdict
from itertools import count

from agents.free.run import FreeRun
from agents.lots.joining import followed_by
from agents.lots.replanning import Replanning
from agents.lots.search import LotSearch
from agents.lots.windows import Window
from agents.run import Settings
from fmsenv.checker import ScheduleError, check
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.kernel.lists.memory import TickLot
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import TEXT_LABELS, JobType
from fmsenv.shop.limits import MAX_NAME_LENGTH
from fmsenv.shop.notices import collecting
from fmsenv.shop.times import to_thousandths
from fmsenv.simulation.lots import lists_apply
from fmsenv.simulation.schedule import Schedule

_ORDER = re.compile(r"\s*(\d{1,9})\s*(?:[×*]|[xX](?=\s)|(?<=\d)[xX])?\s*(\S.*?)\s*", re.DOTALL)
# Each pass of the search: its share of the time left, and the weight of a job that misses its
# limit, for each job of the new order. A lenient pass lets the order jump, and the next repair.
_PASSES = (0.25, 100), (0.35, 2), (0.5, 15), (1.0, 100)


def new_order(instance: Instance, text: str) -> JobType:
    """The job type of an order such as "20 × Shaft", which names a product, a type or an order."""
    match = _ORDER.fullmatch(text) if isinstance(text, str) else None
    if match is None or not int(match[1]):
        raise InstanceError(
            f'order: expected a quantity and a product, as in "20 × Shaft", got {quote(text)}.'
        )
    by_name: dict[str, list[JobType]] = defaultdict(list)
    for job in instance.jobs:
        for name in dict.fromkeys(filter(None, (job.product, job.name, job.order))):
            by_name[name].append(job)
    alike = [name for name in by_name if name.casefold() == match[2].casefold()]
    if not alike:
        hint = suggest(match[2], by_name)
        raise InstanceError(f"order: the shop has no product {quote(match[2])}. {hint}")
    jobs = by_name[match[2] if match[2] in by_name else alike[0]]
    model = next((job for job in jobs if job.waits_at is None), None)
    if model is None:
        raise InstanceError(
            f"order: the shop has {quote(match[2])} only as work in progress, so its whole route "
            "is not known. Add an order for it, with a quantity of 0 if need be."
        )
    taken, product = {*instance.orders, *by_name}, (model.product or model.name)
    names = (f"{product[: MAX_NAME_LENGTH - 30]} (new order{f' {n}' * (n > 1)})" for n in count(1))
    name = next(name for name in names if name not in taken)
    changes = dict.fromkeys(TEXT_LABELS) | {"release": 0, "due": None, "product": product}
    return model._replace(name=name, count=int(match[1]), **changes)


def earliest_finish(
    shop: Instance, old: Schedule, order: JobType, settings: Settings
) -> tuple[Schedule, bool]:
    """The best schedule found with the order added, and whether Ctrl-C ended the search.

    No other order ends in it later than both its due date and its end in the old plan.
    """
    if not lists_apply(shop, old.no_return):
        raise InstanceError("promise: with no return, it needs every job to have a step left.")
    run = FreeRun(shop, old.no_return, settings, None)
    planned = _as_planned(run, old)
    ends = _ends(planned)
    limits = {job.name: max(ends.get(job.order_name, 0), job.due or 0) for job in shop.jobs}
    kept: list[Schedule] = []
    start = planned
    for share, weight in _PASSES:
        jobs = [
            job._replace(due=limits[job.name], weight=weight * order.count) for job in shop.jobs
        ]
        with collecting():
            penalised = shop.replace(jobs=[*jobs, order._replace(due=0, weight=1)])
        limited = settings._replace(time_limit=max(0, share * run.seconds_left))
        own = FreeRun(penalised, old.no_return, limited, None)
        tried = _search(own, planned, start, order.name)
        kept += [each for each in tried if _keeps_to(each, limits)]
        start = tried[-1] if tried else start
        if own.interrupted:
            break
    if not kept:
        kept.append(followed_by(planned, penalised))
        try:
            check(kept[0])
        except ScheduleError as error:
            raise InstanceError(f"promise: found no plan with the new order. {error}") from None
    return min(kept, key=lambda schedule: _ends(schedule)[order.name]), own.interrupted


def _as_planned(run: FreeRun, old: Schedule) -> Schedule:
    """The old schedule if it fits the shop, and else what its lots give there."""
    replanning = Replanning(run, old, None)
    if replanning.fitted is not None:
        return replanning.fitted
    search = LotSearch(run)
    schedule = search.schedule(replanning.window(search).plan)
    if not search.is_valid(schedule):
        raise InstanceError("promise: the old plan cannot be followed in this shop. Plan it again.")
    return schedule


def _search(run: FreeRun, planned: Schedule, start: Schedule, name: str) -> list[Schedule]:
    """The schedules that one pass finds from `start`. The last is its best, harm paid for."""
    search, found = LotSearch(run), list[Schedule]()

    def record(lots: list[TickLot]) -> None:
        if search.is_valid(schedule := search.schedule(lots)):
            found.append(schedule)

    price = Replanning(run, planned, None).price
    lots = Replanning(run, start, None).window(search).plan
    new = [lot for lot in lots if run.instance.jobs[lot.job_type].name == name]
    others = [lot for lot in lots if lot not in new]
    if start is planned:
        lots = _best_insertion(search, others, new[0])
        after = to_thousandths(planned.makespan or 0) // search.model.tick
        record([*others, new[0]._replace(not_before=after)])
    with run.until_stopped():
        window = Window(search.model, run.free.no_return, lots, [])
        search.improve(window, search.seconds(1), record, price=price, heat=0.5, every_round=True)
    return found


def _best_insertion(search: LotSearch, others: list[TickLot], new: TickLot) -> list[TickLot]:
    places = range(len(others), -1, -max(1, len(others) // 50))
    plans = ([*others[:place], new, *others[place:]] for place in places)
    no_return = search.run.free.no_return
    return min(plans, key=lambda lots: Window(search.model, no_return, lots, []).play().cost)


def _ends(schedule: Schedule) -> dict[str, float]:
    """When each order is complete."""
    return {
        order: max(schedule.completions[job] or 0 for job in jobs)
        for order, jobs in schedule.jobs_by_order.items()
        if jobs
    }


def _keeps_to(schedule: Schedule, limits: dict[str, float]) -> bool:
    ends = zip(schedule.sequence, schedule.completions, strict=True)
    return all((end or 0) <= limits[name] for name, end in ends if name in limits)


def with_promise(schedule: Schedule, shop: Instance, order: JobType) -> tuple[float, Schedule]:
    """The order's end, and the schedule as one of the shop in which the order is due just then."""
    finish = _ends(schedule)[order.name]
    with collecting():
        promised = shop.replace(jobs=[*shop.jobs, order._replace(due=finish)])
    return finish, dataclasses.replace(schedule, instance=promised)
