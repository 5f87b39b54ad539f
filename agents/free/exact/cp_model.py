"""The whole problem as a CP-SAT model: jobs, machines and buffers. The vehicles have their own."""

from collections import defaultdict
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from agents.free.exact.cp_fleet import Circuits, Pairs
from agents.free.exact.cp_trips import Term, TripVariables
from agents.free.problem import FreeProblem
from agents.free.timetable import Timetable, Visit, cost_of, set_work_times
from fmsenv.compiler.records import Ints, records
from fmsenv.compiler.slices import Check
from fmsenv.kernel.layout import NO_VEHICLE


class FreeModel:
    """The schedules that cost from `lower` to as much as the timetable, which is the hint."""

    def __init__(
        self, problem: FreeProblem, timetable: Timetable, lower: int, check: Check
    ) -> None:
        self.problem, self.sat = problem, cp_model.CpModel()
        self.hint, upper = _with_twins_in_order(problem, timetable), cost_of(problem, timetable)
        horizon = upper // problem.model.cost_scale
        self.trips = TripVariables(self.sat, problem, self.hint, horizon, check)
        self.fleet = (Pairs if problem.is_metric else Circuits)(self.trips)
        visits = defaultdict(list)
        for trip, chosen in enumerate(self.trips.chosen):
            for option in chosen:
                visits[int(problem.model.steps["station"][option])].append((trip, option))
        visits.pop(problem.model.exit_station, None)
        for station, its_visits in visits.items():
            self._add_station(station, its_visits)
        if problem.max_jobs:
            load, ready = self.trips.load, self.trips.ready
            ends = zip(problem.firsts, problem.lasts, strict=True)
            stays = [self.trips.span(load[first], ready[last]) for first, last in ends]
            self.sat.add_cumulative(stays, [1] * len(stays), problem.max_jobs)
        for trips in _twin_trips(problem):
            for earlier, later in pairwise(trips):
                self.sat.add(self.trips.load[earlier] <= self.trips.load[later])
        self._add_cost(lower, upper)

    def _add_station(self, station: int, visits: list[tuple[int, int]]) -> None:
        """A span of no length takes no place in a buffer, but has its turn on a machine."""
        problem, trips = self.problem, self.trips
        times, held, waiting, stored = problem.model.steps["time"], [], [], []
        for trip, option in visits:
            here = trips.chosen[trip][option]
            held.append(trips.span(trips.taken[trip], trips.ready[trip], here, int(times[option])))
            if problem.inputs[station]:
                waiting.append(trips.span(trips.arrival[trip], trips.taken[trip], here))
            if problem.outputs[station] and problem.needs["left"][trip] > 1:
                loaded = trips.load[trip + 1] + problem.model.load_time
                leaves = self._leaves(trip, station)
                stored.append(
                    trips.span(trips.ready[trip], loaded, leaves, problem.model.load_time)
                )
        self.sat.add_no_overlap(held)
        for stays, places in (waiting, problem.inputs), (stored, problem.outputs):
            if stays:
                self.sat.add_cumulative(stays, [1] * len(stays), int(places[station]))
        if problem.model.families[station]:
            self._add_setups(station, visits)
        else:
            for trip, option in visits:
                self.sat.add(trips.setup[trip] == 0).only_enforce_if(trips.chosen[trip][option])

    def _leaves(self, trip: int, station: int) -> Term:
        """A literal: the trip's operation is done at the station, and a vehicle fetches the job."""
        here, stays = self.trips.targets[trip][station], self.trips.stays[trip + 1]
        if stays is None:
            return here
        is_here = self.problem.model.steps["station"][self.hint["option"][trip]] == station
        leaves = self.trips.literal(is_here and self.hint["vehicle"][trip + 1] != NO_VEHICLE)
        self.sat.add_bool_or([leaves, ~here, stays])
        return leaves

    def _add_setups(self, station: int, visits: list[tuple[int, int]]) -> None:
        """The order of work is a circuit through the visits that choose this machine."""
        problem, trips, sat, hint = self.problem, self.trips, self.sat, self.hint
        nodes = dict(enumerate(visits, start=1))
        used = [node for node, (trip, option) in nodes.items() if hint["option"][trip] == option]
        used.sort(key=lambda node: hint[["taken", "ready"]][nodes[node][0]].tolist())
        hinted = set(pairwise([0, *used, 0]))
        arcs = [(node, node, ~trips.chosen[trip][option]) for node, (trip, option) in nodes.items()]
        arcs.append((0, 0, unused := trips.literal(not used)))
        for before, after in permutations([0, *nodes], 2):
            arcs.append((before, after, follows := trips.literal((before, after) in hinted)))
            if after:
                (trip, option), family = nodes[after], problem.model.first_families[station]
                if before:
                    earlier, its_option = nodes[before]
                    sat.add(trips.taken[trip] >= trips.ready[earlier]).only_enforce_if(follows)
                    family = int(problem.model.steps["family"][its_option])
                sat.add(trips.setup[trip] == problem.setup(family, option)).only_enforce_if(follows)
        for trip, option in visits:
            sat.add_implication(trips.chosen[trip][option], ~unused)
        sat.add_circuit(arcs)

    def _add_cost(self, lower: int, upper: int) -> None:
        problem, model, trips = self.problem, self.problem.model, self.trips
        cost = model.cost_scale * trips.makespan + problem.finished_lateness
        for last, kind in zip(problem.lasts, problem.types, strict=True):
            self.sat.add(trips.makespan >= trips.ready[last])
            due, weight = int(model.dues[kind]), int(model.weights[kind])
            if weight and due < trips.horizon:
                late = trips.time(max(0, self.hint["ready"][last] - due), most=upper // weight)
                self.sat.add(late >= trips.ready[last] - due)
                cost += weight * late
        self.sat.add_linear_constraint(cost, lower, upper)
        self.sat.minimize(cost)

    def timetable(self, solution: Any) -> Timetable:
        trips, timetable, value = self.trips, records(Visit, len(self.hint)), solution.value
        timetable["option"] = [max(own, key=lambda o: value(own[o])) for own in trips.chosen]
        for name in "load", "arrival", "taken", "ready":
            timetable[name] = list(map(value, getattr(trips, name)))
        set_work_times(self.problem, timetable, np.array(list(map(value, trips.setup))))
        targets = self.problem.model.steps["station"][timetable["option"]]
        tours = self.fleet.tours(timetable, value)
        timetable["vehicle"], timetable["origin"] = NO_VEHICLE, targets
        for vehicle, tour in enumerate(tours):
            timetable["vehicle"][tour] = vehicle
            timetable["origin"][tour] = [self.problem.instance.vehicle_start, *targets[tour]][:-1]
        return timetable


def _twin_trips(problem: FreeProblem) -> list[Ints]:
    """For each group of twins and each step up to the first with a choice or a stay: their trips.

    Twins in one place can change roles, so there the first to enter may always be the first to go.
    """
    needs, found = problem.needs, []
    for jobs in problem.twins:
        for step in range(needs["left"][problem.firsts[jobs[0]]]):
            if problem.can_stay(problem.firsts[jobs[0]] + step):
                break
            found.append(problem.firsts[jobs] + step)
            if len(problem.options(found[-1][0])) > 1:
                break
    return found


def _with_twins_in_order(problem: FreeProblem, timetable: Timetable) -> Timetable:
    timetable = timetable.copy()
    for trips in _twin_trips(problem):
        order = trips[np.argsort(timetable["load"][trips], kind="stable")]
        for step in range(problem.needs["left"][trips[0]]):
            timetable[trips + step] = timetable[order + step]
        can_stay = problem.needs["left"][trips[0]] > 1 and problem.can_stay(trips[0] + 1)
        if len(problem.options(trips[0])) == 1 and not can_stay:
            order = trips[np.lexsort((timetable["ready"][trips], timetable["taken"][trips]))]
            for name in "taken", "started", "ready":
                timetable[name][trips] = timetable[name][order]
    return timetable
