"""What `agents.evaluate` returns."""

import dataclasses
from typing import Any

from agents.experiments.scoring.scores import Row, Score
from fmsenv.show.text.columns import table_lines
from fmsenv.show.text.wording import shorten


@dataclasses.dataclass(frozen=True, repr=False)
class Evaluation:
    """Prints as a table.

    Attributes:
        scores: by agent, in the order given.
        rows: one for each run, with the columns of the results file.
        notes: what the scores rest on, and what they leave out.
        measure: "cost" if some instance has due dates, and else "makespan", which is then the cost.
        caveats: what the instances' readers said, under `left_out`, `warnings` and `remarks`.
        scenarios: how many each run played. With any, the table is of those.
    """

    scores: dict[str, Score]
    rows: list[Row]
    notes: list[str]
    measure: str = "makespan"
    caveats: dict[str, list[str]] = dataclasses.field(default_factory=dict)
    scenarios: int = 0

    @property
    def lacks_a_proof(self) -> bool:
        return any(row["scored_against"] == "lower_bound" for row in self.rows)

    def to_dict(self) -> dict[str, Any]:
        scores = {name: dataclasses.asdict(score) for name, score in self.scores.items()}
        return {
            "scores": scores,
            "scenarios": self.scenarios,
            "notes": self.notes,
            **self.caveats,
            "rows": self.rows,
        }

    def __repr__(self) -> str:
        table = self._table_of_scenarios() if self.scenarios else self._nominal_table()
        legend = ['"above best" is the mean excess over the best that any run found.']
        return "\n".join([*table_lines(table), *self.notes, *legend * ("above best" in table[0])])

    def _table_of_scenarios(self) -> list[list[str]]:
        table = [["agent", "runs", f"mean {self.measure}", "90th percentile", "deadlocks"]]
        table[0] += ["against bnb", "seconds"]
        for name, score in self.scores.items():
            mark = "*" if score.unplayed or score.scenario_deadlocks else ""
            figures = score.mean_cost, score.p90_cost
            table.append(
                [
                    shorten(name, 40),
                    str(score.runs),
                    *("-" if figure is None else f"{figure:.1f}{mark}" for figure in figures),
                    str(score.scenario_deadlocks),
                    percent(score.difference, score.difference_ci, sign="+") + mark,
                    "-" if score.seconds is None else f"{score.seconds:.4f}",
                ]
            )
        return table

    def _nominal_table(self) -> list[list[str]]:
        counts = ["deadlocks"] + [
            name
            for name in ("timeouts", "failed")
            if any(getattr(score, name) for score in self.scores.values())
        ]
        above_best = ["above best"] if self.lacks_a_proof else []
        table = [
            ["agent", "runs", "mean excess", "worst", *above_best, "optimal", *counts, "seconds"]
        ]
        # Without any proof, a share of 0% would say that no run was optimal.
        has_proof = any(row["scored_against"] == "optimum" for row in self.rows)
        for name, score in self.scores.items():
            mark = "*" if score.unfinished else ""
            share = score.optimal_share if has_proof else None
            table.append(
                [
                    shorten(name, 40),
                    str(score.runs),
                    percent(score.mean_excess, score.mean_excess_ci) + mark,
                    percent(score.worst_excess) + mark,
                    *(percent(score.mean_above_best_found) + mark for _ in above_best),
                    percent(share, score.optimal_share_ci, decimals=1),
                    *(str(getattr(score, count)) for count in counts),
                    "-" if score.seconds is None else f"{score.seconds:.4f}",
                ]
            )
        return table


def percent(
    share: float | None, margin: float | None = None, decimals: int = 2, sign: str = ""
) -> str:
    if share is None:
        return "-"
    return f"{share:{sign}.{decimals}%}" + (
        "" if margin is None else f" ± {100 * margin:.{decimals}f}"
    )
