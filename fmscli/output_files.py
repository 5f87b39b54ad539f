"""The files that `solve` and `simulate` write."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from fmscli.terminal import note
from fmsenv import Instance, InstanceError, show
from fmsenv.formats.loading import input_paths
from fmsenv.show.analysis.expectation import Expectation
from fmsenv.show.export.writing import check_fits
from fmsenv.show.targets import checked_target
from fmsenv.show.text.proof import Answer
from fmsenv.simulation.schedule import Schedule


def _file_flag(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text, rich_help_panel="Files to write")


Gantt = Annotated[Path | None, _file_flag("A Gantt chart: .png, .svg or .pdf.")]
Report = Annotated[Path | None, _file_flag("A page with charts and a replay: .html.")]
Export = Annotated[Path | None, _file_flag("Releases, operations, trips: .csv, .xlsx or .json.")]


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
            if output == "gantt":
                show.write_gantt(schedule, path)
            elif output == "report":
                show.write_report(schedule, path, result, notes=notes, expectation=expectation)
            else:
                show.write_export(schedule, path, result, expectation=expectation)
            note(f"Wrote {path}.")


def _refuse_table_name(path: Path, source: str) -> None:
    """In a shop's own folder, a new orders.csv would be read as part of the shop next time."""
    if path.suffix.lower() == ".csv" and os.path.isdir(source) and path.parent.samefile(source):
        from fmsenv.formats.tables.catalogue import table_of

        if found := table_of(path.stem):
            raise InstanceError(
                f"{path}: would be taken for the shop's {found[0]} table. Choose another name."
            )
