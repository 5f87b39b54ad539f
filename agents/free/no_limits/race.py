"""Tries each method on small budgets, and gives the rest of the time to those that do well."""

import math
from collections.abc import Callable

from agents.free.no_limits.methods import Budget, anneal, anneal_apart, tabu_then_anneal
from agents.free.no_limits.tasks import Layout, is_extended, layout_of
from agents.free.problem import FreeProblem
from agents.free.run import FreeRun
from fmsenv.compiler.jit import working_time

Method = Callable[[FreeRun, Layout, Budget], int]

_MOST_JOBS, _MOST_TASKS, _MOST_VEHICLES = 200, 4000, 64
_MOST_EXTENDED = 300  # tasks, where each trial must be played to the end of the list
_SMALL = 60  # tasks: up to here the methods take turns, as restarts gain more than long runs
_FIRST_MOVES, _GROWTH = 400, 5  # the former for each task
_LONGEST, _LONGEST_TABU = 1000, 30  # moves of one run of a method, for each task squared
_TRIAL_SHARE = 0.12  # of what is left, at most, for a round that tries every method
_BEHIND = 1.04  # a method whose cost is this many times the least is dropped


def applies(problem: FreeProblem) -> bool:
    return (
        not (problem.has_limits or problem.has_vehicle_outages)
        and len(problem.types) <= _MOST_JOBS
        and problem.vehicles <= _MOST_VEHICLES
        and len(problem.needs) <= (_MOST_EXTENDED if is_extended(problem) else _MOST_TASKS)
        and problem.model.horizon < 2**38  # a trial multiplies times, and a stage adds them up
    )


class Race:
    """It can be resumed, and then remembers which methods did well."""

    def __init__(self, run: FreeRun) -> None:
        self.run, self.layout, self.tasks = run, layout_of(run.free), len(run.free.needs)
        self.is_small = self.tasks <= _SMALL
        self.methods: list[Method] = [
            anneal,
            *[anneal_apart] * self.is_small,
        ]  # the next to run is first
        self.methods += [tabu_then_anneal] * (not is_extended(run.free))
        self.trial = _FIRST_MOVES * self.tasks  # moves for each method in the next trial
        self.pace = 0.0  # seconds for a move; 0 before the first
        self.moves, self.end = 0.0, 0.0  # what is left

    def improve(self, moves: float, seconds: float) -> None:
        """Until a thread has made that many moves, or the seconds are over."""
        self.moves, self.end = moves, working_time() + seconds
        if not self.pace:
            self._try_each()
        while (
            not self.is_small and self.trial * len(self.methods) < _TRIAL_SHARE * self._affordable()
        ):
            self._try_each()
        turns = len(self.methods) if self.is_small else 1
        while self._affordable() >= _FIRST_MOVES * self.tasks:
            method = self.methods[0]
            longest = (_LONGEST_TABU if method is tabu_then_anneal else _LONGEST) * self.tasks**2
            runs = max(1, turns, round(self._affordable() / longest))
            if self.moves <= self._affordable():
                self._run(method, Budget(self.moves / runs, self.end - working_time()))
            else:
                self._run(method, Budget(math.inf, (self.end - working_time()) / runs))
            if self.is_small:
                self.methods, turns = [*self.methods[1:], method], turns - 1

    def _affordable(self) -> float:
        """The moves that are left, or as many as there is time for."""
        return min(self.moves, (self.end - working_time()) / self.pace)

    def _run(self, method: Method, budget: Budget) -> int:
        began = working_time()
        cost = method(self.run, self.layout, budget)
        seconds = max(working_time() - began, 1e-9)
        if budget.moves < math.inf:
            self.pace = seconds / budget.moves
        self.moves -= budget.moves if budget.moves < math.inf else seconds / self.pace
        return cost

    def _try_each(self) -> None:
        is_first, seconds = not self.pace, (self.end - working_time()) / len(self.methods)
        costs = {method: self._run(method, Budget(self.trial, seconds)) for method in self.methods}
        self.trial *= _GROWTH
        if not self.is_small:
            most = math.inf if is_first else _BEHIND * min(costs.values())
            self.methods = sorted(
                (own for own in costs if costs[own] <= most), key=costs.__getitem__
            )
