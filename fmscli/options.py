"""The flags that several subcommands share."""

import contextlib
import csv
import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import fmsenv
from fmscli.terminal import note
from fmsenv.errors import InstanceError, quote
from fmsenv.formats.options import FORMATS
from fmsenv.shop.rules import RULES

_SHOP = "Changes to the instance"
_FILES = "Reading the file"

InstanceName = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A built-in name (such as EX11) or a path.")
]
Shop = Annotated[
    str, typer.Argument(metavar="SHOP", help="A workbook, a folder of CSV files, or any instance.")
]
PlanPath = Annotated[
    Path, typer.Argument(metavar="PLAN", help="A plan that --export wrote: .json, .xlsx or .csv.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Prefix = Annotated[str, typer.Option(metavar="G1,G2,...", help="The jobs already released.")]
Literature = Annotated[
    bool,
    typer.Option(
        "--literature",
        help="As in the papers on flexible shops: free trips, no return, no trip between two "
        "steps on one machine, and two vehicles unless stated.",
        rich_help_panel=_SHOP,
    ),
]


def _reading(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=_FILES)


def _change(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=_SHOP)


@dataclasses.dataclass(frozen=True)
class ReadFlags:
    """The flags that say how to read a file. Each is a keyword of `fmsenv.load`."""

    sheet: Annotated[
        list[str] | None, _reading("TABLE=NAME", "The sheet or file that holds a table.")
    ] = None
    column: Annotated[
        list[str] | None, _reading("ROLE=NAME", "The header of a column, such as step's.")
    ] = None
    setting: Annotated[list[str] | None, _reading("KEY=VALUE", "As in the settings table.")] = None
    ignore: Annotated[
        list[str] | None, _reading("NAME", "A sheet, file, column or setting to pass over.")
    ] = None
    load_station: Annotated[str | None, _reading("NAME", "Where jobs enter.")] = None
    start: Annotated[str | None, _reading("DATE", "When the plan begins.")] = None
    speed: Annotated[str | None, _reading("1.2m/s", "Turns distances into times.")] = None
    encoding: Annotated[str | None, _reading("NAME", "Of text files, such as cp932.")] = None
    format: Annotated[
        str | None, _reading("NAME", f"Of a benchmark file: {', '.join(FORMATS)}.")
    ] = None
    travel: Annotated[Path | None, _reading("FILE", "Travel times that are kept apart.")] = None
    alternatives: Annotated[
        Literal["first", "fastest"] | None, _reading(None, "Keep this one of a step's machines.")
    ] = None
    fail_on_warning: Annotated[
        bool, _reading(None, "Treat a warning about the file as an error.", "--fail-on-warning")
    ] = False

    def keywords(self) -> dict[str, Any]:
        """Those that were given."""
        flags = vars(self).items()
        return {key: value for key, value in flags if value is not None and value is not False}

    def load(self, source: str, literature: bool = False) -> fmsenv.Instance:
        """Returns the instance. Its warnings and notes are printed."""
        conventions: dict[str, Any] = {"literature": True} if literature else {}
        instance = fmsenv.load(source, **self.keywords() | conventions)
        for notice in instance.notices:
            if notice.quiet:
                note(f"note: {notice.message}")
        return instance


@dataclasses.dataclass(frozen=True)
class LoadFlags(ReadFlags):
    """With those that change the instance."""

    copies: Annotated[int | None, _change("N", "Every job type's count.")] = None
    max_jobs: Annotated[
        str | None, _change("N", "Most jobs inside, or unlimited; solve also takes best.")
    ] = None
    rule: Annotated[str | None, _change("NAME", f"{', '.join(RULES)}; solve also takes best.")] = (
        None
    )
    vehicles: Annotated[int | None, _change("N", "The number of vehicles.")] = None
    variability: Annotated[
        float | None, _change("CV", "Of processing times: their deviation over their mean.")
    ] = None
    mtbf: Annotated[
        str | None, _change("TIME", "Mean processing time between a machine's failures, or none.")
    ] = None
    mttr: Annotated[float | None, _change("TIME", "Mean time to repair a machine.")] = None
    exit_station: Annotated[str | None, _change("NAME", "Where finished jobs leave.")] = None

    def searched(self) -> list[str]:
        """The settings that are given as "best"."""
        choices = {"rule": self.rule, "max_jobs": self.max_jobs}
        return [key for key, text in choices.items() if (text or "").strip().lower() == "best"]

    def keywords(self) -> dict[str, Any]:
        for key in self.searched():
            raise InstanceError(f'{key}: "best" is for fms solve and fms sweep. Name a value here.')
        given = super().keywords()
        if self.max_jobs is not None:
            given["max_jobs"] = whole_or_word(self.max_jobs)
        if self.mtbf is not None:
            with contextlib.suppress(
                ValueError
            ):  # what else it may be is for the instance to check
                given["mtbf"] = float(self.mtbf)
        return given


def takes_load_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Offers as flags the fields of the parameter `flags`, a LoadFlags or a ReadFlags."""
    parameters = dict(inspect.signature(command).parameters)
    kind = parameters.pop("flags").annotation
    own = parameters.values()
    shared = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in inspect.signature(kind).parameters.values()
    ]
    shared.sort(key=lambda parameter: hasattr(ReadFlags, parameter.name))  # last in the help

    @functools.wraps(command)
    def run(**given: Any) -> None:
        flags = kind(**{parameter.name: given.pop(parameter.name) for parameter in shared})
        command(flags=flags, **given)

    run.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *shared)}
    return run


def whole_or_word(text: str) -> int | str:
    """An int if the text is one. What else it may be is for the instance to check."""
    try:
        return int(text)
    except ValueError:
        return text


def split(text: str) -> list[str]:
    """A comma-separated list. An item that holds a comma goes in double quotes."""
    try:
        return next(csv.reader([text.strip()], skipinitialspace=True), [])
    except csv.Error:
        raise InstanceError(f"{quote(text)}: expected items with commas between them.") from None
