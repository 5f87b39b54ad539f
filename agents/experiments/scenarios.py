"""Runs under chance: every player meets the scenarios from 0 up, and is scored on them."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from agents.chance.differences import paired
from agents.experiments.running.cases import Outcome, Player
from agents.experiments.scoring.scores import Row
from agents.run import Settings
from fmsenv.compiler.jit import working_time
from fmsenv.errors import InstanceError
from fmsenv.shop.fields import as_whole
from fmsenv.shop.instance import Instance

COLUMNS = ("mean_cost", "p90_cost", "deadlocks", "scenario_costs")
_USUAL, _MOST = 100, 100_000


def scenario_count(given: Any, instances: Iterable[Instance], free_trips: bool) -> int:
    """How many a run plays; 0 for nominal play alone."""
    is_possible = any(instance.has_chance for instance in instances)
    if given is None:
        return _USUAL if is_possible and not free_trips else 0
    count = as_whole(given, "scenarios", 0, _MOST)
    if count and free_trips:
        raise InstanceError("scenarios: free trips are planned on nominal times. Leave one out.")
    if count and not is_possible:
        raise InstanceError(
            "scenarios: no instance of this run has chance, so all would be the same. Give "
            "--variability, or --mtbf and --mttr, or the suite chance."
        )
    return count


class InScenarios(Player):
    """A player's nominal play, and then its cost in each scenario."""

    def __init__(self, player: Player, count: int) -> None:
        self.player, self.count, self.stays_here = player, count, player.stays_here

    def play(self, instance: Instance, settings: Settings) -> Outcome:
        began = working_time()
        if instance.has_chance:
            outcome = self.player.play_scenarios(instance, self.count, settings)
        elif (outcome := self.player.play(instance, settings)).status != "unknown":
            cost = math.inf if outcome.cost is None else outcome.cost
            outcome = outcome._replace(scenario_costs=(cost,) * self.count)
        return outcome._replace(seconds=round(working_time() - began, 6))

    def rehearse(self, instance: Instance) -> None:
        self.player.play_scenarios(instance, 1, Settings(time_limit=0.1))


def in_scenarios(player: Player, count: int) -> Player:
    return InScenarios(player, count) if count else player


def difference_of(outcome: Outcome, baseline: Outcome) -> float | None:
    both = outcome.scenario_costs, baseline.scenario_costs
    return paired([both]).share if all(both) else None


def scenario_scores(runs: Sequence[Row], baselines: Sequence[Row]) -> dict[str, Any]:
    """The fields of a `Score` for one agent's runs, each beside its instance's baseline."""
    played = [run for run in runs if run.get("scenario_costs")]
    means, p90s = ([r[key] for r in played if r[key] is not None] for key in COLUMNS[:2])
    pairs = [
        [row.get("scenario_costs") for row in pair] for pair in zip(runs, baselines, strict=True)
    ]
    difference = paired((ours, theirs) for ours, theirs in pairs if ours and theirs)
    return {
        "mean_cost": fmean(means) if means else None,
        "p90_cost": fmean(p90s) if p90s else None,
        "scenario_deadlocks": sum(run["deadlocks"] for run in played),
        "unplayed": len(runs) - len(played),
        "difference": difference.share,
        "difference_ci": difference.margin,
    }
