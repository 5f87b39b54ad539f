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
    """

    scores: dict[str, Score]
    rows: list[Row]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        scores = {name: dataclasses.asdict(score) for name, score in self.scores.items()}
        return {"scores": scores, "notes": self.notes, "rows": self.rows}

    def __repr__(self) -> str:
        counts = ["deadlocks"] + [
            name
            for name in ("timeouts", "failed")
            if any(getattr(score, name) for score in self.scores.values())
        ]
        table = [["agent", "runs", "mean excess", "worst", "optimal", *counts, "seconds"]]
        for name, score in self.scores.items():
            mark = "*" if score.unfinished else ""
            table.append(
                [
                    shorten(name, 40),
                    str(score.runs),
                    percent(score.mean_excess, score.mean_excess_ci) + mark,
                    percent(score.worst_excess) + mark,
                    percent(score.optimal_share, score.optimal_share_ci, decimals=1),
                    *(str(getattr(score, count)) for count in counts),
                    "-" if score.seconds is None else f"{score.seconds:.4f}",
                ]
            )
        return "\n".join([*table_lines(table), *self.notes])


def percent(share: float | None, margin: float | None = None, decimals: int = 2) -> str:
    if share is None:
        return "-"
    return f"{share:.{decimals}%}" + ("" if margin is None else f" ± {100 * margin:.{decimals}f}")
