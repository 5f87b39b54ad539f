"""Plays the plans that need no dispatching rule: machine lists, and trips."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fmsenv.checker import ScheduleError, check
from fmsenv.errors import InstanceError
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists.memory import TickLot, for_lists, lists_memory, table_memory
from fmsenv.kernel.lists.playing import play_lists
from fmsenv.kernel.model import Model, model_of
from fmsenv.shop.chance import as_scenarios
from fmsenv.shop.instance import Instance
from fmsenv.simulation.lots import in_ticks, lists_apply, schedule_of
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.schedule import Operation, Schedule, Setup, Trip, blocked_spells


def play_free(instance: Instance, plan: Plan, scenario: int | None) -> Schedule:
    """The schedule of a plan that has lots or trips."""
    if plan.trips and (scenario is None or not instance.has_chance):
        return _play_trips(instance, plan)
    model = model_of(instance, chance=scenario is not None, free=True)
    return schedule_of(instance, _lots(instance, model, plan), plan.no_return, scenario)


def plan_costs(instance: Instance, plan: Plan, scenarios: Sequence[int]) -> NDArray[np.float64]:
    """The cost of following a plan's machine lists in each scenario; inf on deadlock."""
    model = model_of(instance, chance=True, free=True)
    lots = _lots(instance, model, plan)
    lists, table = lists_memory(model, len(lots)), table_memory(model, lots, len(lots))
    starts = (model.starts([scenario])[0] for scenario in as_scenarios(scenarios))
    states = (for_lists(start, plan.no_return) for start in starts)
    units = (play_lists(model.shop, state, lists.copy(), table, NEVER) for state in states)
    return np.array(list(map(model.cost, units)), dtype=np.float64)


def _lots(instance: Instance, model: Model, plan: Plan) -> list[TickLot]:
    if not plan.lots:
        raise InstanceError(
            "plan: it has trips at fixed times but no lots, so it cannot be played in a scenario. "
            "On a shop with chance, agents.plan gives a plan that can."
        )
    if not lists_apply(instance, plan.no_return):
        raise InstanceError("plan: with no return, lots cannot hold a job that has no step left.")
    return in_ticks(instance, model, plan.lots)


def _play_trips(instance: Instance, plan: Plan) -> Schedule:
    """Trips have their times already, so all that is left is to see that they fit the shop."""
    trips, operations = [*map(Trip._make, plan.trips)], [*map(Operation._make, plan.operations)]
    ends = [trip.unload_end for trip in trips] + [operation.end for operation in operations]
    schedule = Schedule(
        instance=instance,
        sequence=list(plan.sequence),
        makespan=max(ends),
        entry_dates=[trip.load_end for trip in trips if trip.step == 0],
        trips=trips,
        operations=operations,
        blocked=blocked_spells(operations),
        deadlock=[],
        setups=[*map(Setup._make, plan.setups)],
        free=True,
        no_return=plan.no_return,
        plan=plan,
    )
    try:
        check(schedule)
    except ScheduleError as error:
        raise InstanceError(f"plan: its trips do not fit this shop. {error}") from None
    return schedule
