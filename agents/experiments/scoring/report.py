"""What `agents.evaluate` returns, and its tables."""

import dataclasses
from pathlib import Path
from typing import Any

from agents.experiments.running.cases import Row
from agents.experiments.running.settings import SHOP_SETTINGS
from agents.experiments.scoring.markup import Table, as_latex, as_markdown
from agents.experiments.scoring.references import excess_of, has_optimum
from agents.experiments.scoring.scores import Score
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
        written: the files that the run wrote.
    """

    scores: dict[str, Score]
    rows: list[Row]
    notes: list[str]
    measure: str = "makespan"
    caveats: dict[str, list[str]] = dataclasses.field(default_factory=dict)
    scenarios: int = 0
    written: list[Path] = dataclasses.field(default_factory=list, compare=False)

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

    def to_markdown(self) -> str:
        """The table by instance, the table by agent and the notes."""
        return as_markdown(*self._tables_and_notes(by_instance=True))

    def to_latex(self) -> str:
        """The same as `to_markdown`, for a paper."""
        return as_latex(*self._tables_and_notes(by_instance=True))

    def __repr__(self) -> str:
        tables, notes = self._tables_and_notes(any("published" in row for row in self.rows))
        return "\n".join(["\n\n".join("\n".join(table_lines(t)) for t in tables), *notes])

    def _tables_and_notes(self, by_instance: bool) -> tuple[list[Table], list[str]]:
        tables: list[Table] = [self._table_of_scenarios() if self.scenarios else self._by_agent()]
        notes = list(self.notes)
        if "above best" in tables[0][0]:
            notes.append('"above best" is the mean excess over the best that any run found.')
        if by_instance:
            tables.insert(0, self._by_instance())
            notes.append(f"By instance, an agent's figure is its least nominal {self.measure}.")
        return tables, notes

    def _by_instance(self) -> Table:
        first = self.rows[0]
        starts = [k for k, row in enumerate(self.rows) if row["agent"] == first["agent"]]
        varied = [key for key in SHOP_SETTINGS if any(r[key] != first[key] for r in self.rows)]
        has_published = any("published" in row for row in self.rows)
        table = []
        for start, end in zip(starts, [*starts[1:], None], strict=True):
            runs = self.rows[start:end]
            proof, is_clash = runs[0], runs[0].get("clash")
            cells = [("instance", proof["instance"]), *((k, _figure(proof[k])) for k in varied)]
            if has_published:
                cells.append(("published", _figure(proof.get("published"))))
                cells.append(("its bound", _figure(proof.get("published_bound"))))
            cells.append(("our bound", _figure(proof["lower_bound"])))
            for name in self.scores:
                costs = (run["cost"] for run in runs if run["agent"] == name)
                least = min((cost for cost in costs if cost is not None), default=None)
                cells.append((shorten(name, 40), _figure(least)))
                if has_published:
                    above = percent(excess_of(least, proof.get("published")), sign="+")
                    cells.append(("vs published", "clash" if is_clash else above))
            table.append([cell for _, cell in cells])
        return [[heading for heading, _ in cells], *table]

    def _table_of_scenarios(self) -> Table:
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

    def _by_agent(self) -> Table:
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
        has_proof = any(map(has_optimum, self.rows))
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


def _figure(value: Any) -> str:
    return "-" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def percent(
    share: float | None, margin: float | None = None, decimals: int = 2, sign: str = ""
) -> str:
    """A share as a percentage, with ± its margin in percentage points; "-" for None."""
    if share is None:
        return "-"
    return f"{share:{sign}.{decimals}%}" + (
        "" if margin is None else f" ± {100 * margin:.{decimals}f}"
    )
