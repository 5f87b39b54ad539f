"""From the outcomes of an evaluation to its rows, scores and notes."""

import dataclasses
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from agents.experiments.running.cases import (
    Case,
    Outcome,
)
from agents.experiments.running.players import name_of
from agents.experiments.scenarios import difference_of, scenario_scores
from agents.experiments.scoring.report import Evaluation
from agents.experiments.scoring.scores import (
    Row,
    Score,
    describe_failures,
    describe_hindsight,
    describe_references,
    excess_of,
    reference_of,
    score_of,
)
from agents.measure import measure_of
from fmsenv.errors import InstanceWarning, printable
from fmsenv.shop.instance import Instance
from fmsenv.show.text.caveats import caveats_of, describe_left_out
from fmsenv.show.text.proof import NOMINAL
from fmsenv.show.text.wording import counted

PROVER = "bnb"
Shops = dict[tuple[str, str], Instance]  # by name and content


def scored(
    cases: Sequence[Case], outcomes: Mapping[str, Outcome], per_instance: int
) -> tuple[list[Row], list[Row]]:
    """A row for each case, and the reference of each instance."""
    rows, references = [], []
    for first in range(0, len(cases), per_instance):
        group = cases[first : first + per_instance]
        # What holds under the rule is no bound for free trips.
        provers = [case for case in group if case.labels.get("trips") != "rule"]
        reference = reference_of(*([outcomes[c.key] for c in some] for some in (group, provers)))
        references.append(reference)
        for case in group:
            outcome = outcomes[case.key]
            excess = excess_of(outcome.cost, reference["reference"])
            rows.append(case.labels | outcome.to_dict() | reference | {"excess": excess})
            if "variability" in case.labels:
                rows[-1]["difference"] = difference_of(outcome, outcomes[group[0].key])
    return rows, references


def summed_up(
    rows: list[Row],
    references: list[Row],
    named: dict[str, Any],
    time_limit: float,
    shops: Shops,
    scenarios: int,
) -> Evaluation:
    names, by_agent = list(named), defaultdict(list)
    hindsights = [name for name, agent in named.items() if name_of(agent) == "hindsight"]
    for row in rows:
        by_agent[row["agent"]].append(row)
    scores = {name: score_of(by_agent[name], time_limit) for name in names}
    if scenarios:  # whose baseline is shown, named or not
        scores = {PROVER: score_of(by_agent[PROVER], time_limit)} | scores
        for name, score in scores.items():
            seeds = len(by_agent[name]) // len(shops)
            baselines = [row for row in by_agent[PROVER] for _ in range(seeds)]
            scores[name] = dataclasses.replace(score, **scenario_scores(by_agent[name], baselines))
    for name, runs in by_agent.items():
        for sentence in describe_failures(runs, ("instance", "max_jobs", "rule", "seed")):
            warnings.warn(f"agent {name}: {sentence}", InstanceWarning, stacklevel=3)
    notes, measure = [describe_references(references)], measure_of(*shops.values())
    if scenarios:
        notes = [_describe_baseline(by_agent[PROVER], scenarios)]
    elif any(instance.has_chance for instance in shops.values()):
        notes.append(f"All figures are of {NOMINAL}.")
    caveats: dict[str, list[str]] = defaultdict(list)
    for (name, _), instance in shops.items():
        if left_out := describe_left_out(instance):
            notes.append(printable(f"{name} is scored as it was read. {left_out}"))
        for key, listed in caveats_of(instance).items():
            caveats[key] = list(dict.fromkeys([*caveats[key], *listed]))
    if rows[0].get("trips") == "free":
        ending = "no return" if rows[0]["no_return"] else "the trip to the exit"
        under_rule = " The other agents play under the rule." * (names != [PROVER])
        notes.append(f"bnb and the reference have free trips, with {ending}.{under_rule}")
    elif not scenarios:
        notes.append("The reference is for sequences under each instance's dispatching rule.")
    if measure == "cost":
        notes.append("The score is of the cost: the makespan plus the weighted lateness.")
    notes += _notes_on_scenarios(scores, hindsights) if scenarios else _notes(scores, rows)
    return Evaluation(scores, rows, notes, measure, dict(caveats), scenarios)


def _describe_baseline(runs: list[Row], scenarios: int) -> str:
    unproved = sum(run["status"] != "optimal" for run in runs)
    played = f"Every run met the same {counted(scenarios, 'scenario')}, from 0 up."
    if not unproved:
        return f"{played} bnb is the proven nominal optimum, played blind."
    return (
        f"{played} bnb is its best sequence for nominal times, played blind. That is not proved "
        f"optimal on {unproved:,} of {counted(len(runs), 'instance')}."
    )


def _notes_on_scenarios(scores: dict[str, Score], hindsights: list[str]) -> list[str]:
    notes = [describe_hindsight(name) for name in hindsights]
    for name, score in scores.items():
        lost = [f"{counted(score.scenario_deadlocks or 0, 'episode')} that deadlocked"]
        lost = lost * bool(score.scenario_deadlocks)
        lost += (
            [f"{counted(score.unplayed, 'run')} with no sequence or no time"]
            if score.unplayed
            else []
        )
        notes += [f"* {name}: its figures leave out {' and '.join(lost)}."] if lost else []
    return [*notes, "± is the 95% confidence interval over scenarios, in percentage points."]


def _notes(scores: dict[str, Score], rows: list[Row]) -> list[str]:
    notes = [
        f"* {name}: no makespan in {score.unfinished:,} of {counted(score.runs, 'run')}. "
        "Its mean and worst leave those out, so they flatter it."
        for name, score in scores.items()
        if score.unfinished
    ]
    if any(score.optimal_share_ci is not None for score in scores.values()):
        seeds = len({row["seed"] for row in rows})
        notes.append(f"± is the 95% confidence interval over {seeds} seeds, in percentage points.")
    return notes
