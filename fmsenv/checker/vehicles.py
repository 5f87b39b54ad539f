"""Trips: each by itself, and those of one vehicle together."""

from collections import defaultdict
from itertools import groupby

from fmsenv.checker.basics import NEVER, ScheduleError, exact, first_overflow, shown, station_name
from fmsenv.checker.downtime import Downtime
from fmsenv.checker.jobs import Job, listed
from fmsenv.simulation.schedule import Schedule, Trip

_PHASES = ("empty drive", "loading", "loaded drive", "unloading")


def check_vehicles(schedule: Schedule, jobs: list[Job], down: list[Downtime]) -> None:
    by_vehicle = defaultdict(list)
    for trip in schedule.trips:
        _check_trip(schedule, trip, jobs[trip.job], down)
        by_vehicle[trip.vehicle].append(trip)
    for vehicle, trips in sorted(by_vehicle.items()):
        _check_vehicle(schedule, vehicle, trips, jobs)


def _check_trip(schedule: Schedule, trip: Trip, job: Job, down: list[Downtime]) -> None:
    instance, step, vehicle = schedule.instance, trip.step, trip.vehicle + 1
    if not 1 <= vehicle <= instance.vehicles:
        raise job.fault(
            step, f"the shop does not have vehicle {vehicle}, only {instance.vehicles}."
        )
    if not 0 <= trip.origin < len(instance.stations):
        raise job.fault(step, "the vehicle comes from a station that the shop does not have.")
    times = [*map(exact, trip[6:])]
    if down[trip.vehicle].covers(times[0]):
        raise job.fault(step, f"vehicle {vehicle} sets off at {trip.sent}, while out of service.")
    loaded_travel = instance.loaded_travel or instance.travel
    lengths = (
        job.draws.drive(step, instance.travel[trip.origin][trip.source]),
        exact(instance.load_time),
        job.draws.drive(step, loaded_travel[trip.source][trip.target]),
        exact(instance.unload_time),
    )
    for phase, length, start, end in zip(_PHASES, lengths, times, times[1:], strict=False):
        waits_for_job = schedule.free and phase == "empty drive" and start + length < end < NEVER
        if end - start != length and not waits_for_job:
            raise job.fault(
                step,
                f"the {phase} should take {shown(length)}, but vehicle {vehicle} has from "
                f"{shown(start)} to {shown(end)} for it.",
            )


def _check_vehicle(schedule: Schedule, vehicle: int, trips: list[Trip], jobs: list[Job]) -> None:
    def span(trip: Trip) -> tuple[float, float]:
        return exact(trip.sent), exact(trip.unload_end)

    if found := first_overflow(((*span(trip), trip.job) for trip in trips), 1):
        raise ScheduleError(
            f"vehicle {vehicle + 1}: makes two trips at once at {shown(found[0])}, for "
            f"{listed(jobs, found[1])}."
        )
    position = schedule.instance.vehicle_start
    for _, group in groupby(sorted(trips, key=span), key=span):
        together = list(group)
        end = _end_of_tour(position, [(trip.origin, trip.target) for trip in together])
        if end is None:
            trip = next((trip for trip in together if trip.origin != position), together[0])
            origin, here = (station_name(schedule.instance, n) for n in (trip.origin, position))
            raise jobs[trip.job].fault(
                trip.step,
                f"at {trip.sent} vehicle {vehicle + 1} sets off from {origin}, where it was not "
                f"waiting. It was at {here}.",
            )
        position = end


def _end_of_tour(start: int, moves: list[tuple[int, int]]) -> int | None:
    """Where a vehicle ends up after making all the moves in some order; None if it cannot.

    Trips that take no time can share an instant. They chain up if they form an Euler trail: all
    can be reached, and every station but the last is left as often as it is entered.
    """
    balance: dict[int, int] = defaultdict(int, {start: 1})
    onward: dict[int, list[int]] = defaultdict(list)
    for origin, target in moves:
        balance[origin] -= 1
        balance[target] += 1
        onward[origin].append(target)
    reached = [start]
    while reached:
        reached += onward.pop(reached.pop(), [])
    return None if onward or min(balance.values()) < 0 else max(balance, key=balance.__getitem__)
