"""Trips: each by itself, and those of one vehicle together."""

from collections import defaultdict
from itertools import groupby

from fmsenv.checker.basics import ScheduleError, check_room, exact
from fmsenv.checker.draws import Luck
from fmsenv.shop.instance import Instance
from fmsenv.simulation.schedule import Trip


def check_trip(instance: Instance, trip: Trip, luck: Luck | None = None) -> None:
    if not (0 <= trip.vehicle < instance.vehicles and 0 <= trip.origin < len(instance.stations)):
        raise ScheduleError(f"{trip} has a vehicle or an origin that the shop does not have.")
    loaded_travel = instance.loaded_travel or instance.travel
    empty, loaded = (
        instance.travel[trip.origin][trip.source],
        loaded_travel[trip.source][trip.target],
    )
    if luck and luck.varies:
        empty, loaded = (luck.drive(trip.step, time) / 1000 for time in (empty, loaded))
    for phase, start, end, duration in (
        ("empty drive", trip.sent, trip.load_start, empty),
        ("loading", trip.load_start, trip.load_end, instance.load_time),
        ("loaded drive", trip.load_end, trip.unload_start, loaded),
        ("unloading", trip.unload_start, trip.unload_end, instance.unload_time),
    ):
        if exact(end) - exact(start) != exact(duration):
            raise ScheduleError(f"{trip}: the {phase} should take {duration}.")


def check_vehicle(instance: Instance, vehicle: int, trips: list[Trip]) -> None:
    def span(trip: Trip) -> tuple[float, float]:
        return exact(trip.sent), exact(trip.unload_end)

    check_room(f"vehicle {vehicle}", map(span, trips), 1)
    position: int | None = instance.vehicle_start
    for (sent, _), together in groupby(sorted(trips, key=span), key=span):
        position = _end_of_tour(position, [(trip.origin, trip.target) for trip in together])
        if position is None:
            raise ScheduleError(
                f"vehicle {vehicle}: at time {sent / 1000} it sets out from a station "
                "where it was not waiting."
            )


def _end_of_tour(start: int | None, moves: list[tuple[int, int]]) -> int | None:
    """Where a vehicle ends up after making all the moves in some order; None if it cannot.

    Trips that take no time can share an instant. They chain up if they form an Euler trail: all
    can be reached, and every station but the last is left as often as it is entered.
    """
    balance: dict[int | None, int] = defaultdict(int, {start: 1})
    onward: dict[int | None, list[int]] = defaultdict(list)
    for origin, target in moves:
        balance[origin] -= 1
        balance[target] += 1
        onward[origin].append(target)
    reached = [start]
    while reached:
        reached += onward.pop(reached.pop(), [])
    return None if onward or min(balance.values()) < 0 else max(balance, key=balance.__getitem__)
