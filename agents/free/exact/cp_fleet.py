"""Two CP-SAT models of the vehicles. Pairs prove sooner, but only circuits suit every layout."""

from collections.abc import Callable
from itertools import combinations, pairwise, permutations

import numpy as np

from agents.free.exact.cp_trips import Term, TripVariables
from agents.free.problem import FreeProblem
from agents.free.timetable import Timetable
from fmsenv.kernel.layout import NO_VEHICLE

Value = Callable[[Term], int]


def _can_follow(problem: FreeProblem, timetable: Timetable) -> np.ndarray:
    """By trip and trip: whether the first's vehicle can be in time for the second."""
    targets = problem.model.steps["station"][timetable["option"]]
    drives = problem.model.travel[targets[:, None], problem.sources(targets)]
    return timetable["arrival"][:, None] + drives <= timetable["load"]


def _tours(problem: FreeProblem, timetable: Timetable) -> list[list[int]]:
    """Each vehicle's trips in order. At one instant, those that more can follow come first."""
    followers = _can_follow(problem, timetable).sum(axis=1)
    order = np.lexsort((-followers, timetable["arrival"], timetable["load"]))
    vehicles = dict.fromkeys(timetable["vehicle"].tolist())
    vehicles.pop(NO_VEHICLE, None)
    return [order[timetable["vehicle"][order] == vehicle].tolist() for vehicle in vehicles]


def _add_drive(trips: TripVariables, before: int | None, after: int, follows: Term) -> None:
    """If one trip follows another, or a vehicle's start, there is time for the empty drive."""
    travel, start = trips.problem.model.travel, trips.problem.instance.vehicle_start
    free, origins = (
        (0, {start: 1}) if before is None else (trips.arrival[before], trips.targets[before])
    )
    for source, there in trips.sources[after].items():
        drives = [int(travel[origin, source]) for origin in origins]
        drive: Term = drives[0]
        if len(set(drives)) > 1:
            drive = sum(time * here for time, here in zip(drives, origins.values(), strict=True))
        trips.sat.add(trips.load[after] >= free + drive).only_enforce_if([follows, there])


class Pairs:
    """Of two trips of one vehicle, one can follow the other. In a metric layout that is enough,
    and it holds of itself for a vehicle's start and for the trips of one job.
    """

    def __init__(self, trips: TripVariables) -> None:
        self.problem, sat, jobs = trips.problem, trips.sat, trips.problem.needs["job"]
        tours, fits = _tours(self.problem, trips.hint), _can_follow(self.problem, trips.hint)
        hinted = {trip: vehicle for vehicle, tour in enumerate(tours) for trip in tour}
        # Vehicles are alike, so they are numbered in the order of their lowest trips.
        self.uses = [
            [
                trips.literal(hinted.get(trip) == v)
                for v in range(min(trip + 1, self.problem.vehicles))
            ]
            for trip in range(len(jobs))
        ]
        for uses, stays in zip(self.uses, trips.stays, strict=True):
            sat.add_exactly_one(uses if stays is None else [*uses, stays])
        for one, other in combinations(range(len(jobs)), 2):
            if jobs[one] == jobs[other]:
                continue
            first = trips.literal(fits[one, other])
            are_made = trips.stays[one] is None and trips.stays[other] is None
            second = (
                ~first
                if are_made and self.problem.vehicles == 1
                else trips.literal(fits[other, one])
            )
            _add_drive(trips, one, other, first)
            _add_drive(trips, other, one, second)
            for mine, theirs in zip(self.uses[one], self.uses[other], strict=False):
                sat.add_bool_or([first, second, ~mine, ~theirs])

    def tours(self, timetable: Timetable, value: Value) -> list[list[int]]:
        timetable["vehicle"] = [
            next((v for v, used in enumerate(uses) if value(used)), NO_VEHICLE)
            for uses in self.uses
        ]
        return _tours(self.problem, timetable)


class Circuits:
    """Each vehicle's trips are a circuit through node 0."""

    def __init__(self, trips: TripVariables) -> None:
        nodes = range(len(trips.load) + 1)
        tours = _tours(trips.problem, trips.hint)
        hinted = {arc for tour in tours for arc in pairwise([0, *(trip + 1 for trip in tour), 0])}
        self.arcs = {arc: trips.literal(arc in hinted) for arc in permutations(nodes, 2)}
        for (before, after), follows in self.arcs.items():
            if after:
                _add_drive(trips, before - 1 if before else None, after - 1, follows)
        skipped = [(n, n, stays) for n, stays in enumerate(trips.stays, 1) if stays is not None]
        arcs = [(*arc, follows) for arc, follows in self.arcs.items()]
        trips.sat.add_multiple_circuit(arcs + skipped)
        trips.sat.add(sum(self.arcs[0, node] for node in nodes[1:]) <= trips.problem.vehicles)
        spans = list(map(trips.span, trips.load, trips.arrival))
        trips.sat.add_cumulative(spans, [1] * len(spans), trips.problem.vehicles)

    def tours(self, timetable: Timetable, value: Value) -> list[list[int]]:
        taken = [arc for arc, follows in self.arcs.items() if value(follows)]
        following, tours = dict(taken), [[after - 1] for before, after in taken if not before]
        for tour in tours:
            while node := following[tour[-1] + 1]:
                tour.append(node - 1)
        return tours
