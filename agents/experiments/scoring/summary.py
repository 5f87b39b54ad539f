"""From the outcomes of an evaluation to its rows, scores and notes."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from agents.chance.differences import paired
from agents.experiments.problem import Problem
from agents.experiments.running.cases import Case, Outcome, Row, describe_failures
from agents.experiments.running.players import name_of
from agents.experiments.scoring.references import describe_references, excess_of, reference_of
from agents.experiments.scoring.report import Evaluation
from agents.experiments.scoring.scores import Score, describe_hindsight, score_of, with_scenarios
from agents.experiments.scoring.shops import Shop
from agents.measure import measure_of
from fmsenv.errors import InstanceWarning, printable
from fmsenv.show.text.caveats import caveats_of, describe_left_out
from fmsenv.show.text.proof import NOMINAL
from fmsenv.show.text.wording import counted, listed

PROVER = "bnb"  # whose run comes first on each instance


def scored(
    cases: Sequence[Case], outcomes: Mapping[str, Outcome], shops: Sequence[Shop]
) -> list[Row]:
    """A row for each case. The cases come shop by shop, equally many for each."""
    rows, per_shop = [], len(cases) // len(shops)
    for number, shop in enumerate(shops):
        group = cases[number * per_shop : (number + 1) * per_shop]
        own = [outcomes[case.key] for case in group]
        # What holds under the rule is no bound for free trips.
        provers = [outcomes[c.key] for c in group if c.player.problem == group[0].player.problem]
        reference = reference_of(own, provers, shop.published)
        for case, outcome in zip(group, own, strict=True):
            row = case.labels | outcome.to_dict() | reference
            row["excess"] = excess_of(outcome.cost, reference["reference"])
            if case.scenarios:
                both = outcome.scenario_costs, own[0].scenario_costs
                row["difference"] = paired([both]).share if all(both) else None
            rows.append(row)
    return rows


def summed_up(
    rows: list[Row],
    named: dict[str, Any],
    shops: Sequence[Shop],
    problem: Problem,
    time_limit: float,
    scenarios: int,
) -> Evaluation:
    by_agent = defaultdict(list)
    for row in rows:
        by_agent[row["agent"]].append(row)
    for name, runs in by_agent.items():
        for sentence in describe_failures(runs, ("instance", "max_jobs", "rule", "seed")):
            warnings.warn(f"agent {name}: {sentence}", InstanceWarning, stacklevel=3)
    proofs, measure = by_agent[PROVER], measure_of(*(shop.instance for shop in shops))
    # Under chance the prover is the baseline, and is shown whether it was named or not.
    scores = {n: score_of(by_agent[n], time_limit) for n in [*[PROVER] * bool(scenarios), *named]}
    if scenarios:
        scores = {name: with_scenarios(s, by_agent[name], proofs) for name, s in scores.items()}
        notes = [_describe_baseline(proofs, scenarios)]
    else:
        notes = [describe_references(proofs), *_notes_on_published(shops, proofs)]
        if any(shop.instance.has_chance for shop in shops):
            notes.append(f"All figures are of {NOMINAL}.")
    caveats: dict[str, list[str]] = defaultdict(list)
    for shop in shops:
        if left_out := describe_left_out(shop.instance):
            notes.append(printable(f"{shop.name} is scored as it was read. {left_out}"))
        for key, sentences in caveats_of(shop.instance).items():
            caveats[key] = list(dict.fromkeys([*caveats[key], *sentences]))
    if problem.is_free:
        notes.append(f"The reference has free trips, with {problem.ending}.")
        if under_rule := [name for name in named if by_agent[name][0]["trips"] == "rule"]:
            notes.append(f"Played under the dispatching rule: {', '.join(under_rule)}.")
    elif not scenarios:
        notes.append("The reference is for sequences under each instance's dispatching rule.")
    if measure == "cost":
        notes.append("The score is of the cost: the makespan plus the weighted lateness.")
    if scenarios:
        notes += [describe_hindsight(n) for n, a in named.items() if name_of(a) == "hindsight"]
    notes += _notes_on_scenarios(scores) if scenarios else _notes_on_runs(scores, rows)
    return Evaluation(scores, rows, notes, measure, dict(caveats), scenarios)


def _notes_on_published(shops: Sequence[Shop], proofs: list[Row]) -> list[str]:
    """Says where the published values come from, and how the best runs compare with them."""
    known = [(s.published, row) for s, row in zip(shops, proofs, strict=True) if s.published]
    if not known:
        return []
    pairs = [(row["best_found"], row["published"]) for _, row in known if not row["clash"]]
    signs = [(best > value) - (best < value) for best, value in pairs if best is not None]
    notes = [
        f"Of {counted(len(known), 'published value')}, the best run meets {signs.count(0):,}, is "
        f"below {signs.count(-1):,} and above {signs.count(1):,}.",
        f"Published values are from {'; '.join(dict.fromkeys(p.source for p, _ in known))}.",
    ]
    if clashes := [row["instance"] for _, row in known if row["clash"]]:
        notes.append(
            f"A clash of models, and no record, on {listed(clashes, 8)}: a result is below the "
            "published bound, or our bound is above the published value. So those figures are of "
            "another problem, and nothing is scored against them."
        )
    return notes


def _describe_baseline(runs: list[Row], scenarios: int) -> str:
    unproved = sum(run["status"] != "optimal" for run in runs)
    played = f"Every run met the same {counted(scenarios, 'scenario')}, from 0 up."
    if not unproved:
        return f"{played} bnb is the proven nominal optimum, played blind."
    return (
        f"{played} bnb is its best sequence for nominal times, played blind. That is not proved "
        f"optimal on {unproved:,} of {counted(len(runs), 'instance')}."
    )


def _notes_on_scenarios(scores: dict[str, Score]) -> list[str]:
    notes = []
    for name, score in scores.items():
        lost = []
        if score.scenario_deadlocks:
            lost.append(f"{counted(score.scenario_deadlocks, 'episode')} that deadlocked")
        if score.unplayed:
            lost.append(f"{counted(score.unplayed, 'run')} with no sequence or no time")
        if lost:
            notes.append(f"* {name}: its figures leave out {' and '.join(lost)}.")
    return [*notes, "± is the 95% confidence interval over scenarios, in percentage points."]


def _notes_on_runs(scores: dict[str, Score], rows: list[Row]) -> list[str]:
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
