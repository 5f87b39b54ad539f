"""What `solve` and `simulate` share: the files that they write and how they print a schedule."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.cells import cell_len

from fmscli.output import note, say
from fmsenv import InstanceError, show
from fmsenv.loading import input_paths
from fmsenv.schedule import Schedule
from fmsenv.show.bottleneck import describe_bottleneck
from fmsenv.show.proof import Answer
from fmsenv.show.targets import checked_target
from fmsenv.show.usage import ACTIVITY_WORDS, TimeUse
from fmsenv.show.wording import share_text, shorten, time_text

_MOST_LISTED = 100


def _file_flag(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text, rich_help_panel="Files to write")


Gantt = Annotated[Path | None, _file_flag("A Gantt chart: .png, .svg or .pdf.")]
Report = Annotated[Path | None, _file_flag("A page with charts and a replay: .html.")]
Export = Annotated[Path | None, _file_flag("Releases, operations, trips: .csv, .xlsx or .json.")]


class Outputs:
    """The files that were asked for. Making this refuses those that cannot be written."""

    def __init__(self, source: str, travel: Path | None, *read: Path, **asked: Path | None) -> None:
        inputs = [*input_paths(source, travel), *read]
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

    def write(
        self,
        schedule: Schedule,
        result: Answer | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        for output, path in self.paths.items():
            if output == "gantt":
                show.write_gantt(schedule, path)
            elif output == "report":
                show.write_report(schedule, path, result, notes=notes)
            else:
                show.write_export(schedule, path, result)
            note(f"Wrote {path}.")


def _refuse_table_name(path: Path, source: str) -> None:
    """In a shop's own folder, a new orders.csv would be read as part of the shop next time."""
    if path.suffix.lower() == ".csv" and os.path.isdir(source) and path.parent.samefile(source):
        from fmsenv.formats.tables.catalogue import find_tables

        for table in find_tables({path.name: path.stem}, source):
            raise InstanceError(
                f"{path}: would be taken for the shop's {table} table. Choose another name."
            )


def utilisation_json(schedule: Schedule) -> list[dict[str, Any]]:
    return [use._asdict() for use in show.time_use(schedule)]


def say_field(label: str, value: str) -> None:
    say(f"{label:<12} {value}")


def say_schedule(schedule: Schedule) -> None:
    """The sequence, its entry dates, where the time goes, and the bottleneck or the deadlock."""
    say_field("sequence", _listed(schedule.sequence))
    say_field("entry dates", _listed([time_text(date) for date in schedule.entry_dates]))
    uses = show.time_use(schedule)
    for kind in ("machine", "vehicle"):
        say("")
        _say_time_use([use for use in uses if use.kind == kind])
    say("")
    say(describe_bottleneck(schedule, uses))


def _listed(items: list[str]) -> str:
    """In the form that --sequence and --prefix take, unless it is too long to read."""
    line = io.StringIO()
    csv.writer(line).writerow(items[:_MOST_LISTED])
    text, rest = line.getvalue().removesuffix("\r\n"), len(items) - _MOST_LISTED
    return f"{text} and {rest:,} more (--export and --json have them all)" if rest > 0 else text


def _say_time_use(uses: list[TimeUse]) -> None:
    activities = [activity for activity in uses[0].times if activity != "processing"]
    header = [uses[0].kind, "utilisation", *(ACTIVITY_WORDS[activity] for activity in activities)]
    rows = [
        [shorten(use.name, 30), *map(share_text, [use.utilisation, *map(use.share, activities)])]
        for use in uses
    ]
    width = max(cell_len(row[0]) for row in [header, *rows])
    for name, *cells in [header, *rows]:
        padded = (c.rjust(max(len(title), 6)) for c, title in zip(cells, header[1:], strict=True))
        say("  ".join([name + " " * (width - cell_len(name)), *padded]))
