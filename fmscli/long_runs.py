"""What `evaluate` and `sweep` share: their flags, the progress bar and the exit status."""

import dataclasses
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from fmscli.options import Literature, ReadFlags
from fmscli.terminal import BAD_INPUT, NO_SEQUENCE, err, note
from fmsenv import InstanceError

INTERRUPTED = 130


def run_flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="The run")


Out = Annotated[Path | None, run_flag("FILE", "A .csv of results, which a rerun resumes from.")]
Overwrite = Annotated[bool, run_flag(None, "Start afresh, whatever --out holds.", "--overwrite")]
Workers = Annotated[int | None, run_flag("N", "Local processes. By default, one per core.")]
Scheduler = Annotated[str | None, run_flag("ADDRESS", "Run on this Dask scheduler's workers.")]


@dataclasses.dataclass(frozen=True)
class RunFlags(ReadFlags):
    """Each is a keyword of both `agents.evaluate` and `agents.sweep`."""

    time_limit: Annotated[float, run_flag("S", "Seconds for each case, or inf for no limit.")] = 60
    memory_limit: Annotated[float, run_flag("MB", "For the tables of each case's search.")] = 2000
    out: Out = None
    plot: Annotated[Path | None, run_flag("FILE", "A plot: .png, .svg or .pdf.")] = None
    overwrite: Overwrite = False
    workers: Workers = None
    scheduler: Scheduler = None
    trust_pickle: Annotated[
        bool, run_flag(None, "Load a .zip policy, which runs its code.", "--trust-pickle")
    ] = False
    scenarios: Annotated[
        int | None, run_flag("N", "How many each case plays. By default 100, if a shop has chance.")
    ] = None
    trips: Annotated[str, run_flag("rule|free", "free also chooses every trip.")] = "rule"
    no_return: Annotated[
        bool, run_flag(None, "With free trips, a job ends at its last machine.", "--no-return")
    ] = False
    literature: Literature = False


@contextmanager
def watched(out: Path | None) -> Iterator[Callable[[int, int], None]]:
    """Yields a run's `progress`, and ends the command on Ctrl-C."""
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=err, transient=True, refresh_per_second=4)

    def show(done: int, total: int) -> None:
        if not bar.tasks:
            if done:
                note(f"{out} has {done:,} of {total:,} cases already.")
            bar.add_task("Solving", total=total, completed=done)
            if sys.stderr.isatty():
                bar.start()
        bar.update(bar.task_ids[0], completed=done)

    try:
        try:
            yield show
        finally:
            bar.live.stop()
    except KeyboardInterrupt:
        kept = f"The finished cases are in {out}, and the same command does the rest."
        note(f"Interrupted. {kept if out else 'With --out, a run keeps its finished cases.'}")
        raise typer.Exit(INTERRUPTED) from None


def note_remarks(caveats: dict[str, list[str]]) -> None:
    """A file's warnings were printed as it was read. These are its quiet lines."""
    for remark in caveats["remarks"]:
        note(f"note: {remark}")


def conclude(rows: Sequence[dict[str, Any]], written: Sequence[Path]) -> None:
    for path in written:
        note(f"Wrote {path}.")
    errors = [row["error"] for row in rows if row["error"]]
    if any(error.startswith(InstanceError.__name__) for error in errors):
        raise typer.Exit(BAD_INPUT)
    if errors or all(row["makespan"] is None for row in rows):
        raise typer.Exit(NO_SEQUENCE)
