"""`fms evaluate`"""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer

from fmscli import long_runs
from fmscli.options import Json, LoadFlags, split, takes_load_flags, whole_or_word
from fmscli.terminal import print_json, say
from fmsenv.suites import SUITES

_USUAL = "bnb,neh,greedy,random"


@dataclasses.dataclass(frozen=True)
class _Flags(long_runs.RunFlags, LoadFlags):
    latex: Annotated[
        Path | None, long_runs.run_flag("FILE", "The tables by instance and by agent, as .tex.")
    ] = None
    markdown: Annotated[Path | None, long_runs.run_flag("FILE", "The same tables, as .md.")] = None


@takes_load_flags
def evaluate(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[INSTANCE]...",
            help="Built-in names, paths, or CSV lists of cases. By default, EX11.",
        ),
    ] = None,
    suite: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"One of {', '.join(SUITES)}.")
    ] = None,
    names: Annotated[
        str | None,
        typer.Option(
            "--agents",
            metavar="A,B,...",
            help="Names, policies' paths, FILE.py:FUNCTION, or rules for the baselines of free "
            f"trips. By default, {_USUAL}.",
        ),
    ] = None,
    seeds: Annotated[
        str, typer.Option(metavar="N", help="How many seeds, or a list such as 7,8,9.")
    ] = "3",
    as_json: Json = False,
    *,
    flags: _Flags,
) -> None:
    """Score agents against the proven optimum, or else a published value or a lower bound."""
    listed: list[Any] = [whole_or_word(seed) for seed in split(seeds)]
    if names is None:
        names = "bnb" if flags.no_return or flags.literature else _USUAL
    with long_runs.watched(flags.out) as progress:
        import agents

        evaluation = agents.evaluate(
            [name.strip() for name in split(names)],
            sources or (),
            suite=suite,
            seeds=listed[0] if len(listed) == 1 else listed,
            progress=progress,
            **flags.keywords(),
        )
    long_runs.note_remarks(evaluation.caveats)
    if as_json:
        print_json(evaluation.to_dict())
    else:
        for line in str(evaluation).splitlines():
            say(line)
    long_runs.conclude(evaluation.rows, evaluation.written)
