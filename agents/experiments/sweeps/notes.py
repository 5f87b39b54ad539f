"""What a sweep's figures speak of. The table, the JSON and the plot all carry it."""

from collections.abc import Sequence

from agents.experiments.problem import Problem
from agents.experiments.running.cases import Row
from agents.experiments.scoring.scores import describe_hindsight
from agents.measure import measure_of
from fmsenv.shop.instance import Instance
from fmsenv.show.text.caveats import describe_left_out
from fmsenv.show.text.proof import NOMINAL
from fmsenv.show.text.wording import counted


def sweep_notes(
    rows: Sequence[Row], instance: Instance, agent: str, problem: Problem, has_chance: bool
) -> list[str]:
    """`has_chance` is whether any case's shop has."""
    notes, measure = [], measure_of(instance)
    if scenarios := max(len(row.get("scenario_costs", ())) for row in rows):
        notes.append(
            f"The mean, p90 and the deadlocks are of {counted(scenarios, 'scenario')}. "
            "The other figures and the status are of nominal play."
        )
        if any(row.get("deadlocks") for row in rows):
            notes.append("The mean and p90 leave out the scenarios that deadlock.")
        if agent == "hindsight":
            notes.append(describe_hindsight(agent))
    elif has_chance:
        notes.append(f"All figures are of {NOMINAL}.")
    if problem.is_free:
        notes.append(f"Each status is for free trips, with {problem.ending}.")
    if measure == "cost":
        notes.append(
            "The status and the bound are of the cost: the makespan plus the weighted lateness."
        )
    if any(row["status"] in ("feasible", "unknown") for row in rows):
        notes.append(f"Where the status is feasible or unknown, the best {measure} is not proved.")
    if sentence := describe_left_out(instance):
        notes.append(f"Each status is for the shop as it was read. {sentence}")
    return notes
