"""`fms paper`"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from fmscli import long_runs
from fmscli.options import Json
from fmscli.terminal import print_json, say

if TYPE_CHECKING:
    from agents.experiments.study import Finding
    from bounds.paper.tables import Cell, Row

_TABLE_1 = {"cases": 720, "optimal": 0.72, "over_one_percent": 0.1597}


def paper(
    study: Annotated[
        bool, typer.Option("--study", help="Repeat table 1 on the suite small: a long run.")
    ] = False,
    every: Annotated[int, typer.Option(metavar="K", min=1, help="Study every K-th case only.")] = 1,
    out: long_runs.Out = None,
    overwrite: long_runs.Overwrite = False,
    workers: long_runs.Workers = None,
    scheduler: long_runs.Scheduler = None,
    as_json: Json = False,
) -> None:
    """Compute the paper's tables again, beside the values that it prints."""
    if not study:
        if every > 1 or out or overwrite or workers or scheduler:
            raise typer.BadParameter("only --json goes without --study.")
        return _tables(as_json)
    with long_runs.watched(out) as progress:
        from agents.experiments import study as experiment
        from agents.experiments.running.runner import Runner
        from fmsenv.suites import suite

        instances = suite("small")[::every]
        runner = Runner([], out, None, overwrite, workers, scheduler, progress)
        findings = experiment.study(instances, runner)
    if as_json:
        rows = [finding._asdict() for finding in findings]
        print_json({"cases": len(instances), "rows": rows, "paper": _TABLE_1})
    else:
        _say_study(findings, len(instances))


def _tables(as_json: bool) -> None:
    import agents
    from bounds.paper.tables import COLUMNS, FIXED, LB4_AS_TABLED, WHAT_IS_KNOWN, paper_rows
    from fmsenv.show.text.columns import table_lines

    rows = paper_rows()
    for row in rows:
        result = agents.solve(row.instance)
        if result.interrupted:
            raise KeyboardInterrupt
        row.not_printed["optimum"] = result.lower_bound
    if as_json:
        notes = {"notes": WHAT_IS_KNOWN, "lb4_as_tabled": LB4_AS_TABLED}
        return print_json({"rows": [_row_json(row) for row in rows]} | notes)
    for table in sorted({row.table for row in rows}):
        own = [row for row in rows if row.table == table]
        say(f"Table {table}: max_jobs {own[0].instance.max_jobs}, FIFO, {FIXED} jobs fixed")
        lines = [["", *(_short(row.sequence) for row in own)]]
        lines += [[name, *(_cell_text(row.cells[name]) for row in own)] for name in COLUMNS]
        lines += [[n, *(f"{row.not_printed[n]:g}" for row in own)] for n in own[0].not_printed]
        for line in [*table_lines(lines), ""]:
            say(line)
    say("A cell is the printed value, then the computed one. * marks a difference:")
    for column, sentence in WHAT_IS_KNOWN.items():
        say(f"  {column}: {sentence}")
    say(LB4_AS_TABLED)
    say("TV and the sums with it are estimates. E, lb4, graph and the optimum are not printed.")


def _short(sequence: tuple[str, ...]) -> str:
    size = len(sequence)
    period = next(n for n in range(1, size + 1) if sequence[:n] * (size // n) == sequence)
    return f"{' '.join(sequence[:period])} x{size // period}"


def _cell_text(cell: "Cell") -> str:
    return f"{cell.printed} / {round(cell.computed, 1):g}{' *' if cell.differs else ''}"


def _row_json(row: "Row") -> dict[str, Any]:
    cells = {name: cell._asdict() | {"differs": cell.differs} for name, cell in row.cells.items()}
    heading = {"table": row.table, "max_jobs": row.instance.max_jobs, "sequence": row.sequence}
    return heading | cells | row.not_printed


def _say_study(findings: "list[Finding]", cases: int) -> None:
    from fmsenv.show.text.columns import table_lines

    lines = [["estimate", "optimal", "over 1% off", "nodes", "nodes saved"]]
    for name, optimal, off, nodes, saved in findings:
        lines.append([name, f"{optimal:.1%}", f"{off:.2%}", f"{nodes:,}", f"{saved:.1%}"])
    optimal, off = _TABLE_1["optimal"], _TABLE_1["over_one_percent"]
    lines.append(["the paper's", f"{optimal:.0%}", f"{off:.2%}", "-", "-"])
    for line in [*table_lines(lines), ""]:
        say(line)
    say(f"{cases} cases of the suite small. The paper's {_TABLE_1['cases']} cases are not these.")
    say("Every search merges equal nodes and has the paper's five exact bounds. The first has no")
    say("estimate, and proves the optima. `approximate` is our reconstruction of the paper's.")
