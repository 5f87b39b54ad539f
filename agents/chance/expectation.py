"""What a planner can expect of a sequence, measured on scenarios that no search has seen."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.chance.base import usual_plays
from agents.chance.differences import paired
from agents.chance.playing import blind_costs
from agents.chance.scenarios import Spread
from agents.solving import solve
from fmsenv.shop.instance import Instance
from fmsenv.simulation.simulator import simulate

_MOST_JOBS = 100_000  # played in all
_LEAST_SCENARIOS = 10
_ROBUST_WORK, _PER_PAIR = 600_000, 1000


@dataclasses.dataclass(frozen=True)
class Expectation:
    """Estimates from the scenarios 0 to `scenarios` − 1. Those that deadlock are in no mean.

    Attributes:
        makespans, costs: of the scenarios that complete.
        on_time: by job type with a due date, the share of scenarios in which none of it is late.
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
    sequence: Sequence[str],
    scenarios: int = 1000,
    released: int = 0,
    seconds: float = 2.0,
    compare_robust: bool = True,
) -> Expectation:
    """A long book gets fewer scenarios. `robust` keeps `released` jobs, and has `seconds`."""
    count = min(scenarios, max(_LEAST_SCENARIOS, _MOST_JOBS // instance.job_count))
    on_time = {job.name: 0 for job in instance.jobs if job.due is not None and job.count}
    makespans, costs = np.full((2, count), math.inf)
    for scenario in range(count):
        schedule = simulate(instance, sequence, scenario=scenario)
        if schedule.makespan is not None:
            makespans[scenario], costs[scenario] = schedule.makespan, schedule.cost
        if on_time:
            jobs = zip(schedule.sequence, schedule.lateness, strict=True)
            for name in on_time.keys() - {name for name, lateness in jobs if lateness != 0}:
                on_time[name] += 1
    makespan, cost = Spread.of(makespans), Spread.of(costs)
    return Expectation(
        scenarios=count,
        deadlocks=cost.deadlocks,
        makespans=makespans[makespans < math.inf],
        costs=costs[costs < math.inf],
        mean_makespan=makespan.mean,
        p90_makespan=makespan.p90,
        mean_cost=cost.mean,
        p90_cost=cost.p90,
        on_time={name: times / count for name, times in on_time.items()},
        robust_gain=_gain(instance, sequence[:released], costs, seconds)
        if compare_robust
        else None,
    )


def _gain(
    instance: Instance, prefix: Sequence[str], costs: NDArray[np.float64], seconds: float
) -> float | None:
    plays = usual_plays(_ROBUST_WORK, _PER_PAIR, instance.job_count)
    robust = solve(instance, "robust", prefix, time_limit=seconds, plays=plays)
    if robust.interrupted or not robust.sequence:
        return None
    theirs = blind_costs(instance, robust.sequence, len(costs))
    share, margin = paired([(theirs, costs)])
    if share is None or margin is None or np.isinf(theirs).sum() > np.isinf(costs).sum():
        return None
    return -share if share + margin < 0 else None
