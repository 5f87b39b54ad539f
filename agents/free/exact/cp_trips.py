"""The CP-SAT variables of each trip and its operation. Every variable is made with its hint."""

from typing import Any

from ortools.sat.python import cp_model

from agents.free.problem import FreeProblem
from agents.free.timetable import Timetable, makespan_of, setup_times
from fmsenv.compiler.slices import Check
from fmsenv.kernel.layout import NO_VEHICLE

Term = Any  # a variable, a literal or a linear expression


class TripVariables:
    """Each list has an entry for each trip.

    Attributes:
        chosen: a literal for each option.
        sources, targets: a literal for each station where it may load, and unload.
        stays: a literal that is true if the trip is not made; None if it always is.
    """

    def __init__(
        self,
        sat: cp_model.CpModel,
        problem: FreeProblem,
        hint: Timetable,
        horizon: int,
        check: Check,
    ) -> None:
        self.sat, self.problem, self.hint, self.horizon = sat, problem, hint, horizon
        self._hints: dict[int, int] = {}
        self._check, self._setups = check, setup_times(problem, hint)
        self.always = self.literal(True)
        sat.add(self.always == 1)
        self.makespan = self.time(makespan_of(problem, hint), problem.makespan(hint["ready"][:0]))
        self.load, self.arrival, self.taken, self.setup, self.ready, self.chosen = (
            list[Term]() for _ in range(6)
        )
        self.sources, self.targets = list[dict[int, Term]](), list[dict[int, Term]]()
        self.stays: list[Term] = []
        for trip in range(len(hint)):
            self._add_trip(trip)
            self._add_operation(trip)

    def time(self, hint: int, least: int = 0, most: int | None = None) -> Term:
        most = self.horizon if most is None else most
        variable = self.sat.new_int_var(int(least), int(most), "")
        self.sat.add_hint(variable, int(hint))
        self._hints[variable.index] = int(hint)
        return variable

    def literal(self, hint: bool) -> Term:
        self._check()  # every long loop of the model makes literals
        literal = self.sat.new_bool_var("")
        self.sat.add_hint(literal, bool(hint))
        return literal

    def span(self, start: Term, end: Term, present: Term = None, least: int = 0) -> Term:
        """An interval between two times, each a variable plus a constant."""
        difference = cp_model.FlatIntExpr(end - start)
        present = self.always if present is None else present
        size = difference.offset
        if difference.vars:
            terms = zip(difference.vars, difference.coeffs, strict=True)
            hint = size + sum(factor * self._hints[variable.index] for variable, factor in terms)
            size = self.time(max(hint, least), least, None) if least <= self.horizon else least
        return self.sat.new_optional_interval_var(start, size, end, present, "")

    def outages(self, station: int) -> list[tuple[int, int]]:
        return self.problem.outages(station, self.horizon)

    def _lost(self, station: int, time: Term) -> Term:
        """The time that the machine has spent in outages by then."""
        hint, lost = self._hints[time.index], 0
        for start, end in self.outages(station):
            begun, within = self.time(max(hint, start)), self.time(min(max(hint, start), end))
            self.sat.add_max_equality(begun, [time, start])
            self.sat.add_min_equality(within, [begun, end])
            lost += within - start
        return lost

    def _add_trip(self, trip: int) -> None:
        problem, need, hint = self.problem, self.problem.needs[trip], self.hint[trip]
        options = problem.options(trip)
        chosen = {options[0]: self.always}
        if len(options) > 1:
            chosen = {option: self.literal(option == hint["option"]) for option in options}
            self.sat.add_exactly_one(chosen.values())
        sources = self.targets[-1] if need["number"] else {int(need["source"]): self.always}
        targets = {int(problem.model.steps["station"][o]): here for o, here in chosen.items()}
        rest = need["duration"] + need["time"] + need["tail"]
        load = self.time(hint["load"], need["head"], self.horizon - rest)
        arrival, stays = load + int(need["duration"]), None
        durations = problem.step_durations if need["number"] else problem.durations
        if len(sources) * len(targets) > 1:
            arrival = self.time(hint["arrival"])
            self.sat.add(arrival >= load + int(need["duration"]))
            for source, there in sources.items():
                drives = (int(durations[source, at]) * here for at, here in targets.items())
                self.sat.add(arrival == load + sum(drives)).only_enforce_if(there)
        if need["number"]:
            self.sat.add(load >= self.ready[-1])
        if problem.can_stay(trip):
            stays = self.literal(hint["vehicle"] == NO_VEHICLE)
            self.sat.add(load == self.ready[-1]).only_enforce_if(stays)
            for source, there in sources.items():
                self.sat.add(stays == targets.get(source, 0)).only_enforce_if(there)
        self.stays.append(stays)
        self.chosen.append(chosen)
        self.sources.append(sources)
        self.targets.append(targets)
        self.load.append(load)
        self.arrival.append(arrival)

    def _add_operation(self, trip: int) -> None:
        problem, hint, chosen = self.problem, self.hint[trip], self.chosen[trip]
        steps, stations = problem.model.steps, list(self.targets[trip])
        taken = ready = self.arrival[trip]
        setup: Term = 0
        if stations != [problem.model.exit_station]:
            taken = self.time(hint["taken"])
            self.sat.add(taken >= self.arrival[trip])
            if has_setups := any(problem.model.families[station] for station in stations):
                setup = self.time(self._setups[trip])
            may_block = problem.needs["left"][trip] > 1 and (
                problem.outputs[stations].any()
                or (problem.can_stay(trip + 1) and problem.inputs[stations].any())
            )
            ready = taken + int(problem.needs["time"][trip])
            has_outages = any(map(self.outages, stations))
            if has_setups or may_block or has_outages or len(chosen) > 1:
                work = setup + sum(int(steps["time"][o]) * at for o, at in chosen.items())
                ready = self.time(hint["ready"])
                self.sat.add(
                    ready >= taken + work if may_block or has_outages else ready == taken + work
                )
                for station in filter(self.outages, stations):
                    lost = self._lost(station, ready) - self._lost(station, taken)
                    self.sat.add(ready >= taken + work + lost).only_enforce_if(
                        self.targets[trip][station]
                    )
        self.taken.append(taken)
        self.setup.append(setup)
        self.ready.append(ready)
