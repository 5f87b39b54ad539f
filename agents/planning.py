"""A planner's two questions: the plan for an order book, and the date of one more order."""

import dataclasses
import math
from numbers import Real
from typing import Any, NamedTuple

from agents.registry import as_settings
from agents.result import Result
from agents.run import Progress
from agents.solving import solve
from fmsenv.compiler.jit import working_time
from fmsenv.errors import InstanceError, quote
from fmsenv.formats.loading import Source, load
from fmsenv.shop.instance import Instance
from fmsenv.simulation.schedule import Schedule


class Promise(NamedTuple):
    """The answer of `promise`.

    Attributes:
        finish: when the new order is complete, in shop time.
        instance: the shop with the new order, which is due at that time.
        name: of the new order's job type.
        result: the plan for that shop.
    """

    finish: float
    instance: Instance
    name: str
    result: Result


def plan(
    instance: Source,
    time_limit: float | None = 10,
    seed: int = 0,
    *,
    memory_limit: float = 2000,
    threads: int | None = None,
    progress: Progress | None = None,
    max_jobs: int | str | None = None,
    no_return: bool = False,
    keep: Schedule | Result | None = None,
    change_cost: float | None = None,
    freeze: float | None = None,
) -> Result:
    """The best plan that is found: every trip, and the order of work on each machine.

    It is `solve` with free trips, and takes its limits. The result's `baseline` is what whole lots
    by due date give, with each step on one machine.

    Args:
        keep: an old plan to start from. It is matched by order, so orders may have come, gone or
            advanced. If its schedule still fits the shop, the new one never costs more.
        change_cost: what each change must save. A change is a pair of orders that shared a machine
            and no longer do, or that begin there in the other order. By default, changing a
            hundredth of the pairs must lower the cost by 13%.
        freeze: in shop time. The lots of the old plan that begin sooner stay as they are.
    """
    from agents.lots.planner import Planner

    for name, value in ("change_cost", change_cost), ("freeze", freeze):
        if value is not None and keep is None:
            raise InstanceError(f"{name}: is about an old plan. Give that as `keep`.")
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if value is not None and not (is_number and 0 <= value < math.inf):
            raise InstanceError(f"{name}: expected a number, at least 0, got {quote(value)}.")
    instance = load(instance)
    old = None if keep is None else _as_old_plan(keep, instance)
    return solve(
        instance,
        Planner(old, change_cost, freeze or 0),
        time_limit=time_limit,
        seed=seed,
        memory_limit=memory_limit,
        threads=threads,
        progress=progress,
        max_jobs=max_jobs,
        trips="free",
        no_return=no_return,
    )


def promise(
    instance: Source,
    keep: Schedule | Result,
    order: str,
    time_limit: float = 10,
    *,
    seed: int = 0,
    threads: int | None = None,
) -> Promise:
    """The earliest finish that is found for a new order, such as "20 × Shaft".

    No other order then ends later than both its due date and its end in the plan `keep`. One
    without a due date keeps its planned end.
    """
    from agents.free.run import FreeRun
    from agents.lots.promising import earliest_finish, new_order, with_promise

    settings = as_settings(10 if time_limit is None else time_limit, seed, 2000, threads)
    instance = load(instance)
    old, job = _as_old_plan(keep, instance), new_order(instance, order)
    began = working_time()
    found, interrupted = earliest_finish(instance, old, job, settings)
    finish, schedule = with_promise(found, instance, job)
    run = FreeRun(schedule.instance, old.no_return, settings, None, "promise")
    run.offer_schedule(schedule)
    run.began = began
    result = dataclasses.replace(run.final_result(), interrupted=interrupted)
    return Promise(finish, schedule.instance, job.name, result)


def _as_old_plan(keep: Any, instance: Instance) -> Schedule:
    from fmsenv.show.analysis.comparison import check_related

    schedule = keep.schedule if isinstance(keep, Result) else keep
    if not isinstance(schedule, Schedule) or schedule.makespan is None:
        raise InstanceError(
            f"keep: expected a finished schedule, or a result of `plan`, got {quote(keep)}."
        )
    check_related(schedule.instance, instance, "keep")
    return schedule
