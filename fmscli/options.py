"""The flags that several subcommands share."""

import csv
import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import fmsenv
from fmsenv.errors import InstanceError, quote

_SHOP = "Changes to the instance"
_FILES = "Benchmark files"

InstanceName = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A built-in name (EX11 to EX104) or a path.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Prefix = Annotated[str, typer.Option(metavar="G1,G2,...", help="The jobs already released.")]
Travel = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A travel matrix of its own.", rich_help_panel=_FILES),
]
Alternatives = Annotated[
    Literal["first", "fastest"] | None,
    typer.Option(help="Which of several machines to take.", rich_help_panel=_FILES),
]


@dataclasses.dataclass(frozen=True)
class LoadFlags:
    """The flags that are keywords of `fmsenv.load`."""

    copies: Annotated[
        int | None, typer.Option(help="Every job type's count.", rich_help_panel=_SHOP)
    ] = None
    max_jobs: Annotated[
        str | None,
        typer.Option(metavar="N", help="Most jobs inside, or unlimited.", rich_help_panel=_SHOP),
    ] = None
    rule: Annotated[
        str | None,
        typer.Option(help="FIFO, STT, SPT or MOQS; solve also takes best.", rich_help_panel=_SHOP),
    ] = None
    vehicles: Annotated[
        int | None, typer.Option(help="The number of vehicles.", rich_help_panel=_SHOP)
    ] = None
    travel: Travel = None
    alternatives: Alternatives = None

    def keywords(self) -> dict[str, Any]:
        given = {key: value for key, value in vars(self).items() if value is not None}
        if self.max_jobs is not None:
            given["max_jobs"] = whole_or_word(self.max_jobs)
        return given

    def load(self, source: str) -> fmsenv.Instance:
        return fmsenv.load(source, **self.keywords())


def takes_load_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Offers each field of LoadFlags as a flag, and passes them on as the keyword `flags`."""
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "flags"]
    shared = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in inspect.signature(LoadFlags).parameters.values()
    ]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        flags = LoadFlags(**{parameter.name: given.pop(parameter.name) for parameter in shared})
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


def split_jobs(text: str, instance: fmsenv.Instance) -> list[str | int]:
    """Job types, each by its name or else by its index."""
    names = {job.name for job in instance.jobs}

    def job_type(item: str) -> str | int:
        return next((n for n in (item, item.strip()) if n in names), whole_or_word(item.strip()))

    return [job_type(item) for item in split(text)]
