"""From the rows of an evaluation to each agent's score."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from statistics import fmean

from agents.chance.differences import paired
from agents.experiments.running.cases import Row
from agents.experiments.scoring.intervals import margin
from agents.experiments.scoring.references import excess_of, has_optimum


@dataclasses.dataclass(frozen=True)
class Score:
    """One agent's runs, each of which is an instance and a seed. 0.05 is 5%.

    Attributes:
        mean_excess, worst_excess: cost / reference − 1, over the runs that have a sequence.
        optimal_share: of all runs, those that reach a proven optimum. Instances on which every
            sequence is proved to deadlock are left out.
        mean_excess_ci, optimal_share_ci: half the width of the 95% interval over seeds.
        deadlocks, timeouts, failed: the runs without a makespan, by cause.
        seconds: the mean for a run.
        mean_above_best_found: as `mean_excess`, over the least cost that any run found.

    Those speak of nominal play. These speak of the scenarios, and are None without any:
        mean_cost, p90_cost: each run's mean and 90th percentile, averaged over the runs.
        scenario_deadlocks: the episodes that deadlocked, which are in no mean.
        unplayed: the runs that played no scenario, for want of a sequence or of time.
        difference, difference_ci: from the sequence of `bnb` played blind, on the same scenarios,
            and half the width of its 95% interval over them.
    """

    runs: int
    mean_excess: float | None
    mean_excess_ci: float | None
    worst_excess: float | None
    optimal_share: float | None
    optimal_share_ci: float | None
    deadlocks: int
    timeouts: int
    failed: int
    seconds: float | None
    mean_above_best_found: float | None = None
    mean_cost: float | None = None
    p90_cost: float | None = None
    scenario_deadlocks: int | None = None
    unplayed: int | None = None
    difference: float | None = None
    difference_ci: float | None = None

    @property
    def unfinished(self) -> int:
        return self.deadlocks + self.timeouts + self.failed


def score_of(rows: Sequence[Row], time_limit: float) -> Score:
    excesses: dict[int, list[float]] = defaultdict(list)
    hits: dict[int, list[float]] = defaultdict(list)
    for row in rows:
        if row["excess"] is not None:
            excesses[row["seed"]].append(row["excess"])
        if row["scored_against"] != "infeasible":
            hits[row["seed"]].append(row["excess"] == 0 and has_optimum(row))
    above_best = (excess_of(row["cost"], row["best_found"]) for row in rows)
    causes = Counter(_cause(row, time_limit) for row in rows if row["makespan"] is None)
    return Score(
        runs=len(rows),
        mean_excess=_mean(chain(*excesses.values())),
        mean_excess_ci=margin([fmean(values) for values in excesses.values()]),
        worst_excess=max(map(max, excesses.values()), default=None),
        optimal_share=_mean(chain(*hits.values())),
        optimal_share_ci=margin([fmean(values) for values in hits.values()]),
        deadlocks=causes["deadlock"],
        timeouts=causes["timeout"],
        failed=causes["failed"],
        seconds=_mean(row["seconds"] for row in rows),
        mean_above_best_found=_mean(above_best),
    )


def with_scenarios(score: Score, runs: Sequence[Row], baselines: Sequence[Row]) -> Score:
    """The score with its figures under chance. There is one baseline for each instance."""
    played = [run for run in runs if run.get("scenario_costs")]
    seeds = len(runs) // len(baselines)
    pairs = (
        (run.get("scenario_costs"), baselines[number // seeds].get("scenario_costs"))
        for number, run in enumerate(runs)
    )
    difference = paired((costs, baseline) for costs, baseline in pairs if costs and baseline)
    return dataclasses.replace(
        score,
        mean_cost=_mean([run["mean_cost"] for run in played]),
        p90_cost=_mean([run["p90_cost"] for run in played]),
        scenario_deadlocks=sum(run["deadlocks"] for run in played),
        unplayed=len(runs) - len(played),
        difference=difference.share,
        difference_ci=difference.margin,
    )


def describe_hindsight(name: str) -> str:
    return (
        f"{name} knows each scenario beforehand, which no real agent does. Its figures are an "
        "estimate of the best that this allows, and are not proved."
    )


def _cause(row: Row, time_limit: float) -> str:
    if row["status"] == "failed":
        return "failed"
    # An agent that gives up with time to spare has met nothing but deadlocks.
    is_late = row["status"] == "unknown" and (row["seconds"] or 0) >= 0.9 * time_limit
    return "timeout" if is_late else "deadlock"


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
