"""Plays the plans that need no dispatching rule: machine lists, and trips."""

from fmsenv.checker import ScheduleError, check
from fmsenv.errors import InstanceError
from fmsenv.shop.instance import Instance
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.schedule import Operation, Schedule, Setup, Trip, blocked_spells


def play_free(instance: Instance, plan: Plan, scenario: int | None) -> Schedule:
    """The schedule of a plan that has lots or trips."""
    return _play_trips(instance, plan)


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
    )
    try:
        check(schedule)
    except ScheduleError as error:
        raise InstanceError(f"plan: its trips do not fit this shop. {error}") from None
    return schedule
