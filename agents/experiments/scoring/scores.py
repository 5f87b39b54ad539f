"""From the rows of an evaluation to each agent's score."""

import dataclasses
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from agents.experiments.running.cases import Outcome
from agents.experiments.scoring.intervals import margin
from fmsenv.show.text.wording import counted

Row = dict[str, Any]
DERIVED = ("reference", "scored_against", "excess", "best_found")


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


def reference_of(outcomes: Sequence[Outcome], provers: Sequence[Outcome]) -> Row:
    """What the runs on one instance are scored against. The bounds of `provers` hold for all."""
    bounds = [outcome.lower_bound for outcome in provers if outcome.lower_bound is not None]
    bound = max(bounds, default=None)
    best = min((outcome.cost for outcome in outcomes if outcome.cost is not None), default=None)
    against = None if bound is None else "optimum" if best == bound else "lower_bound"
    if bound == math.inf:
        bound, against = None, "infeasible"
    return {"reference": bound, "scored_against": against, "best_found": best}


def excess_of(cost: float | None, reference: float | None) -> float | None:
    if cost is None or reference is None:
        return None
    if cost == reference:
        return 0.0
    return (cost - reference) / reference if reference else math.inf


def score_of(rows: Sequence[Row], time_limit: float) -> Score:
    excesses: dict[int, list[float]] = defaultdict(list)
    hits: dict[int, list[float]] = defaultdict(list)
    for row in rows:
        if row["excess"] is not None:
            excesses[row["seed"]].append(row["excess"])
        if row["scored_against"] != "infeasible":
            hits[row["seed"]].append(row["excess"] == 0)
    above_best = (excess_of(row["cost"], row["best_found"]) for row in rows)
    causes = Counter(_cause(row, time_limit) for row in rows if row["makespan"] is None)
    return Score(
        runs=len(rows),
        mean_excess=_mean(excesses.values()),
        mean_excess_ci=margin([fmean(values) for values in excesses.values()]),
        worst_excess=max(map(max, excesses.values()), default=None),
        optimal_share=_mean(hits.values()),
        optimal_share_ci=margin([fmean(values) for values in hits.values()]),
        deadlocks=causes["deadlock"],
        timeouts=causes["timeout"],
        failed=causes["failed"],
        seconds=_mean([[row["seconds"] for row in rows if row["seconds"] is not None]]),
        mean_above_best_found=_mean([[excess for excess in above_best if excess is not None]]),
    )


def describe_references(references: Sequence[Row]) -> str:
    kinds = Counter(reference["scored_against"] for reference in references)
    wordings = {
        "optimum": "Scored against the proven optimum on {}.",
        "lower_bound": "No optimum was proved on {}: there the excess is over the lower bound, "
        "so the true one may be smaller.",
        "infeasible": "Every sequence deadlocks on {}, where nothing is scored.",
        None: "The search for a reference failed on {}, where nothing is scored.",
    }
    return " ".join(
        wording.format(f"{kinds[kind]:,} of {counted(len(references), 'instance')}")
        for kind, wording in wordings.items()
        if kinds[kind]
    )


def describe_hindsight(name: str) -> str:
    return (
        f"{name} knows each scenario beforehand, which no real agent does. Its figures are an "
        "estimate of the best that this allows, and are not proved."
    )


def describe_failures(rows: Sequence[Row], names: Sequence[str]) -> list[str]:
    """A sentence on the cases that failed, if any did. The columns `names` place a case."""
    failed = [row for row in rows if row["status"] == "failed"]
    if not failed:
        return []
    place = ", ".join(f"{name} {failed[0][name]}" for name in names)
    return [f"{counted(len(failed), 'case')} failed. The first ({place}): {failed[0]['error']}"]


def _cause(row: Row, time_limit: float) -> str:
    if row["status"] == "failed":
        return "failed"
    # An agent that gives up with time to spare has met nothing but deadlocks.
    is_late = row["status"] == "unknown" and (row["seconds"] or 0) >= 0.9 * time_limit
    return "timeout" if is_late else "deadlock"


def _mean(groups: Iterable[list[float]]) -> float | None:
    values = [value for group in groups for value in group]
    return fmean(values) if values else None
