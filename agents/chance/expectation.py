"""What a planner can expect of a plan, measured on scenarios that no search has seen."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.chance.base import usual_plays
from agents.chance.differences import paired
from agents.chance.playing import blind_costs, completions
from agents.chance.scenarios import Spread
from agents.solving import solve
from fmsenv.compiler.jit import working_time
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_sequence
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.simulator import simulate

_MOST_JOBS = 100_000  # played in all
_LEAST_SCENARIOS = 10
_LEAST_SECONDS = 0.25  # so that a small shop gets its scenarios at any time limit
_ROBUST_WORK, _PER_PAIR, _ROBUST_SECONDS = 600_000, 1000, 2.0

_Played = tuple[float, float, NDArray[np.bool_]]  # makespan, cost and, by type, whether it is late


@dataclasses.dataclass(frozen=True)
class Expectation:
    """Estimates from the scenarios 0 to `scenarios` − 1. Those that deadlock are in no mean.

    Attributes:
        makespans, costs: of the scenarios that complete.
        on_time: by order with a due date, the share of scenarios in which none of it is late.
        robust_gain: the share of the mean cost that a short run of `robust` saves, if it clearly
            does.
    """

    scenarios: int
    deadlocks: int
    makespans: NDArray[np.float64]
    costs: NDArray[np.float64]
    mean_makespan: float | None
    p90_makespan: float | None
    mean_cost: float | None
    p90_cost: float | None
    on_time: dict[str, float]
    robust_gain: float | None

    def to_dict(self) -> dict[str, Any]:
        return {key: v for key, v in vars(self).items() if not isinstance(v, np.ndarray)}


def expect(
    instance: Instance,
    plan: Sequence[str] | Plan,
    scenarios: int = 1000,
    released: int = 0,
    time_limit: float = math.inf,
    compare_robust: bool = True,
) -> Expectation:
    """Plays a sequence or a plan in many scenarios: fewer for a long book or a short time limit.

    With `compare_robust`, and if time is left, `robust` looks for a better sequence that begins
    with the same `released` jobs.
    """
    began, played = working_time(), []
    if isinstance(plan, Plan) and not (plan.lots or plan.trips):
        plan = plan.sequence
    play = _player(instance, plan)
    for scenario in range(min(scenarios, max(_LEAST_SCENARIOS, _MOST_JOBS // instance.job_count))):
        played.append(play(scenario))
        if (seconds := working_time() - began) > max(time_limit, _LEAST_SECONDS):
            break
    makespans, costs, late = map(np.array, zip(*played, strict=True))
    gain, seconds_left = None, time_limit - 2 * seconds  # its sequence must be played as often
    if compare_robust and not isinstance(plan, Plan) and seconds_left > seconds:
        gain = _robust_gain(instance, plan[:released], costs, min(seconds_left, _ROBUST_SECONDS))
    makespan, cost, jobs = Spread.of(makespans), Spread.of(costs), instance.jobs
    return Expectation(
        scenarios=len(played),
        deadlocks=cost.deadlocks,
        makespans=makespans[makespans < math.inf],
        costs=costs[costs < math.inf],
        mean_makespan=makespan.mean,
        p90_makespan=makespan.p90,
        mean_cost=cost.mean,
        p90_cost=cost.p90,
        on_time={
            order: float(np.mean(~late[:, types].any(axis=1)))
            for order, types in instance.orders.items()
            if any(jobs[k].count and jobs[k].due is not None for k in types)
        },
        robust_gain=gain,
    )


def _player(instance: Instance, plan: Sequence[str] | Plan) -> Callable[[int], _Played]:
    """A function from a scenario to what the plan gives in it."""
    dues = np.array([math.inf if job.due is None else job.due for job in instance.jobs])

    def late_types(jobs: Ints, completions: NDArray[np.float64]) -> NDArray[np.bool_]:
        return np.bincount(jobs[completions > dues[jobs]], minlength=len(dues)) > 0

    if isinstance(plan, Plan):

        def play_plan(scenario: int) -> _Played:
            schedule = simulate(instance, plan, scenario=scenario)
            ends = np.array([math.inf if end is None else end for end in schedule.completions])
            late = late_types(as_sequence(instance, schedule.sequence), ends)
            if schedule.makespan is None or schedule.cost is None:
                return math.inf, math.inf, late
            return schedule.makespan, schedule.cost, late

        return play_plan

    model, jobs = model_of(instance, chance=True), as_sequence(instance, plan)

    def play_sequence(scenario: int) -> _Played:
        cost, ends = completions(model, jobs, scenario)
        makespan = math.inf if cost == NEVER else model.time(ends.max())
        times = np.where(ends < NEVER, ends * float(model.tick) / 1000, math.inf)
        return makespan, model.cost(cost), late_types(jobs, times)

    return play_sequence


def _robust_gain(
    instance: Instance, prefix: Sequence[str], costs: NDArray[np.float64], seconds: float
) -> float | None:
    """The share of the mean of those costs that `robust` saves; None unless it clearly does."""
    plays = usual_plays(_ROBUST_WORK, _PER_PAIR, instance.job_count)
    robust = solve(instance, "robust", prefix, time_limit=seconds, plays=plays)
    if robust.interrupted or not robust.sequence:
        return None
    theirs = blind_costs(instance, robust.sequence, len(costs))
    share, margin = paired([(theirs, costs)])
    if share is None or margin is None or np.isinf(theirs).sum() > np.isinf(costs).sum():
        return None
    return -share if share + margin < 0 else None
