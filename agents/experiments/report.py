"""What `agents.evaluate` returns."""

import dataclasses
from typing import Any

from agents.experiments.scores import Row, Score
from agents.experiments.tables import table_lines
from fmsenv.show.wording import shorten


@dataclasses.dataclass(frozen=True, repr=False)
class Evaluation:
    """Prints as a table.

    Attributes:
        scores: by agent, in the order given.
        rows: one for each run, with the columns of the results file.
        notes: what the scores rest on, and what they leave out.
        measure: "cost" if some instance has due dates, and else "makespan", which is then the cost.
        caveats: what the instances' readers said, under `left_out`, `warnings` and `remarks`.
    """

    scores: dict[str, Score]
    rows: list[Row]
    notes: list[str]
    measure: str = "makespan"
    caveats: dict[str, list[str]] = dataclasses.field(default_factory=dict)

    @property
    def lacks_a_proof(self) -> bool:
        return any(row["scored_against"] == "lower_bound" for row in self.rows)

    def to_dict(self) -> dict[str, Any]:
        scores = {name: dataclasses.asdict(score) for name, score in self.scores.items()}
        return {"scores": scores, "notes": self.notes, **self.caveats, "rows": self.rows}

    def __repr__(self) -> str:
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
        return "\n".join([*table_lines(table), *self.notes])


def percent(share: float | None, margin: float | None = None, decimals: int = 2) -> str:
    if share is None:
        return "-"
    return f"{share:.{decimals}%}" + ("" if margin is None else f" ± {100 * margin:.{decimals}f}")
