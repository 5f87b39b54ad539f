"""The files that the commands write: a chart, a report, an export, or a shop."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.text import Text

from fmscli.terminal import err, note
from fmsenv import Instance, InstanceError, show
from fmsenv.errors import printable
from fmsenv.files import check_writable
from fmsenv.formats.loading import input_paths
from fmsenv.show.analysis.expectation import Expectation
from fmsenv.show.export.writing import check_fits
from fmsenv.show.targets import checked_target
from fmsenv.show.text.proof import Answer
from fmsenv.simulation.schedule import Schedule

_LONG_PLAN = 50_000  # trips; its files take some seconds each


def file_flag(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text, rich_help_panel="Files to write")


Gantt = Annotated[Path | None, file_flag("A Gantt chart: .png, .svg or .pdf.")]
Report = Annotated[Path | None, file_flag("A page with charts and a replay: .html.")]
Export = Annotated[
    Path | None, file_flag("The plan as tables, with machine lists: .csv, .xlsx or .json.")
]


class Outputs:
    """The files that were asked for. Making this refuses those that cannot be written."""

    def __init__(
        self, instance: Instance, source: str, *read: Path | None, **asked: Path | None
    ) -> None:
        inputs = [*input_paths(source), *filter(None, read)]
        self.paths: dict[str, Path] = {}
        for output, path in asked.items():
            if path is None:
                continue
            for other, taken in self.paths.items():
                if os.path.realpath(taken) == os.path.realpath(path):
                    raise InstanceError(
                        f"{path}: is named by both --{other} and --{output}. Give each its own."
                    )
            self.paths[output] = checked_target(path, output, inputs)
            _refuse_table_name(path, source)
            check_fits(instance, path)

    def write(
        self,
        schedule: Schedule,
        result: Answer | None = None,
        notes: Iterable[str] = (),
        expectation: Expectation | None = None,
    ) -> None:
        for output, path in self.paths.items():
            with _writing(path, schedule) as progress:
                if output == "gantt":
                    show.write_gantt(schedule, path)
                elif output == "report":
                    show.write_report(schedule, path, result, notes=notes, expectation=expectation)
                else:
                    show.write_export(
                        schedule, path, result, expectation=expectation, progress=progress
                    )
            note(f"Wrote {path}.")


def check_shop_target(target: str, source: str, *others: Path | None) -> None:
    """Raises InstanceError if saving a shop there would replace the source or one of the others."""
    inputs = [*input_paths(source), *filter(None, others)]
    if os.path.realpath(target) in map(os.path.realpath, inputs):
        raise InstanceError(f"{target}: is another file of this command. Choose another name.")
    for replaced in input_paths(Path(target)) if os.path.exists(target) else ():
        check_writable(replaced, inputs)


@contextmanager
def _writing(path: Path, schedule: Schedule) -> Iterator[Callable[[str, int], None] | None]:
    """Says that a long plan's file is being written. On a terminal, yields a live count of rows."""
    text = f"Writing {printable(str(path))}, with {len(schedule.trips):,} trips"
    if len(schedule.trips) < _LONG_PLAN:
        yield None
    elif sys.stderr.isatty():
        with err.status(Text(text)) as status:
            yield lambda table, rows: status.update(Text(f"{text}: {rows:,} rows of {table}"))
    else:
        note(f"{text}.")
        yield None


def _refuse_table_name(path: Path, source: str) -> None:
    """In a shop's own folder, a new orders.csv would be read as part of the shop next time."""
    if path.suffix.lower() == ".csv" and os.path.isdir(source) and path.parent.samefile(source):
        from fmsenv.formats.tables.catalogue import table_of

        if found := table_of(path.stem):
            raise InstanceError(
                f"{path}: would be taken for the shop's {found[0]} table. Choose another name."
            )
