"""The ways in which all threads search once. Each returns the least cost that it found."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from agents.free.no_limits.annealing import Heat, choose_vehicles, make_moves
from agents.free.no_limits.chain import Status, chain_of, take_over, timetable_of
from agents.free.no_limits.tabu import graph_of, make_iterations
from agents.free.no_limits.tasks import Layout, is_extended
from agents.free.no_limits.trials import weights_of
from agents.free.run import FreeRun
from agents.free.timetable import Timetable, makespan_of
from agents.threads import in_parallel
from fmsenv.compiler.jit import working_time
from fmsenv.compiler.records import view
from fmsenv.compiler.slices import Slices


class Budget(NamedTuple):
    """For each thread. It is spent when either part is."""

    moves: float
    seconds: float

    def times(self, share: float) -> "Budget":
        return Budget(self.moves * share, self.seconds * share)


class Cooling(NamedTuple):
    """Temperatures are in makespans per task, and softness in makespans."""

    hot: float
    cold: float
    softness: float
    driving: float  # the weight in the score of the driving per vehicle
    stages: int


_MAIN = Cooling(0.5, 0.08, 0.011, 0.3, 24)
_QUENCH = Cooling(0.08, 0.02, 0.004, 0.2, 4)
_FITS = Cooling(0.04, 0.02, 0.002, 0.05, 6), Cooling(0.1, 0.03, 0.003, 0.1, 6)
_QUENCH_SHARE, _TABU_SHARE = 0.1, 0.35  # of a budget
_MOVES_PER_ITERATION = 0.07  # for each task: what an iteration of the tabu search costs
_SHARED_FROM = 500_000  # moves: in a shorter cooling the threads stay apart
_LATE_SHARE = 0.25  # of the late jobs' weight, by which a delay costs more


class _Walk:
    """One thread's annealing."""

    def __init__(
        self, run: FreeRun, layout: Layout, start: Timetable, apart: bool, seed: int
    ) -> None:
        self.run, self.layout, self.seed = run, layout, seed
        self.chain = chain_of(run.free, layout, start, apart, seed)
        self.status: Any = view(Status, self.chain.status)[0]
        self.status["makespan"] = makespan_of(run.free, start)
        self.reach = 2 + int(1.6 * len(run.free.types) * (1 + apart))
        self.slices = Slices(run.check, 256)
        self.mean = math.inf  # the cost over the last stage, in ticks

    def best(self) -> Timetable:
        return timetable_of(self.run.free, self.layout, self.chain, self.chain.best)

    def cool(self, cooling: Cooling, stages: range, budget: Budget) -> None:
        """The budget is for those stages."""
        run, began, extended = self.run, working_time(), is_extended(self.run.free)
        for done, stage in enumerate(stages, start=1):
            heat, total, made = self._heat(cooling, stage), 0, 0
            deadline = began + budget.seconds * done / len(stages)
            for moves in _amounts(self.slices, budget.moves / len(stages), deadline):
                total += make_moves(self.layout, self.chain, heat, moves, extended)
                made += moves
            run.nodes, self.mean = run.nodes + made, total / made
            if self.status["best"] + run.free.finished_lateness < run.best:
                run.offer_timetable(self.best())

    def _heat(self, cooling: Cooling, stage: int) -> Heat:
        problem, model = self.run.free, self.run.model
        tasks = len(problem.needs)
        span = max(1.0, min(float(self.status["makespan"]), 2 * problem.typical_step * tasks))
        heat = cooling.hot * (cooling.cold / cooling.hot) ** (stage / (cooling.stages - 1))
        late = model.weights[problem.types] @ (model.dues[problem.types] < self.status["makespan"])
        temperature = heat * span / tasks * (1 + _LATE_SHARE * float(late) / model.cost_scale)
        weights = weights_of(max(cooling.softness * span, 3 * temperature))
        drive = math.ceil(problem.durations.mean())
        return Heat(temperature, weights, cooling.driving / problem.vehicles, drive, self.reach)


def _amounts(slices: Slices, total: float, deadline: float) -> Iterator[int]:
    """Slices of that much work in all, until the deadline. There is at least one."""
    for first, end in slices.over(0, math.ceil(min(max(total, 1), 2**62))):
        yield end - first
        if working_time() >= deadline:
            return


def _seeds(run: FreeRun) -> list[int]:
    seeds: list[int] = run.rng.integers(2**62, size=run.settings.threads).tolist()
    return seeds


def anneal(run: FreeRun, layout: Layout, budget: Budget, apart: bool = False) -> int:
    """Cools from the best timetable, and ends with trips and operations as entries of their own.

    In a long cooling, after each stage all threads go on from the one that did best in it.
    """
    walks = [_Walk(run, layout, run.timetable, apart, seed) for seed in _seeds(run)]
    main = budget.times(1 - _QUENCH_SHARE)
    step = 1 if budget.moves >= _SHARED_FROM and len(walks) > 1 else _MAIN.stages
    end = working_time() + main.seconds
    for first in range(0, _MAIN.stages, step):
        seconds = (end - working_time()) * step / (_MAIN.stages - first)
        part = range(first, first + step), Budget(main.moves * step / _MAIN.stages, seconds)
        in_parallel(run, lambda thread: walks[thread].cool(_MAIN, *part), len(walks))  # noqa: B023
        leader = min(walks, key=lambda walk: walk.mean)
        for walk in walks:
            take_over(walk.chain, leader.chain)

    costs = [int(walk.status["best"]) for walk in walks]

    def quench(thread: int) -> None:
        walk = _Walk(run, layout, walks[thread].best(), True, walks[thread].seed)
        walk.cool(_QUENCH, range(_QUENCH.stages), budget.times(_QUENCH_SHARE))
        costs.append(int(walk.status["best"]))

    in_parallel(run, quench, len(walks))
    return min(costs)


def anneal_apart(run: FreeRun, layout: Layout, budget: Budget) -> int:
    """As `anneal`, but a machine may take its jobs in any order from the start."""
    return anneal(run, layout, budget, apart=True)


def tabu_then_anneal(run: FreeRun, layout: Layout, budget: Budget) -> int:
    """Orders the machines' work as if vehicles were at hand, and then fits the vehicles to it."""
    start, seeds, costs = run.timetable, _seeds(run), []
    tabu, offset = budget.times(_TABU_SHARE), int(run.rng.integers(len(_FITS)))

    def work(thread: int) -> None:
        graph, deadline = (
            graph_of(run.free, layout, start, seeds[thread]),
            working_time() + tabu.seconds,
        )
        iterations = tabu.moves / (_MOVES_PER_ITERATION * len(start))
        for count in _amounts(Slices(run.check, 16), iterations, deadline):
            make_iterations(layout, graph, count)
            run.nodes += count
        walk = _Walk(run, layout, graph.best, True, seeds[thread])
        choose_vehicles(layout, walk.chain)
        cooling = _FITS[(thread + offset) % len(_FITS)]
        walk.cool(cooling, range(cooling.stages), budget.times(1 - _TABU_SHARE))
        costs.append(int(walk.status["best"]))

    in_parallel(run, work, len(seeds))
    return min(costs)
