"""`fms evaluate`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from fmscli import long_runs
from fmscli.options import Json, Literature, LoadFlags, split, takes_load_flags, whole_or_word
from fmscli.terminal import print_json, say
from fmsenv.suites import SUITES

_USUAL = "bnb,neh,greedy,random"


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
            help=f"Names, policies' paths, or FILE.py:FUNCTION. By default, {_USUAL}.",
        ),
    ] = None,
    seeds: Annotated[
        str, typer.Option(metavar="N", help="How many seeds, or a list such as 7,8,9.")
    ] = "3",
    time_limit: long_runs.TimeLimit = 60,
    memory_limit: long_runs.MemoryLimit = 2000,
    out: long_runs.Out = None,
    plot: long_runs.Plot = None,
    overwrite: long_runs.Overwrite = False,
    workers: long_runs.Workers = None,
    scheduler: long_runs.Scheduler = None,
    trust_pickle: long_runs.TrustPickle = False,
    scenarios: long_runs.Scenarios = None,
    trips: long_runs.Trips = "rule",
    no_return: long_runs.NoReturn = False,
    literature: Literature = False,
    latex: Annotated[
        Path | None, long_runs.run_flag("FILE", "The tables by instance and by agent, as .tex.")
    ] = None,
    markdown: Annotated[Path | None, long_runs.run_flag("FILE", "The same tables, as .md.")] = None,
    as_json: Json = False,
    *,
    flags: LoadFlags,
) -> None:
    """Score agents against the proven optimum, or else a published value or a lower bound."""
    listed: list[Any] = [whole_or_word(seed) for seed in split(seeds)]
    if names is None:
        names = "bnb" if no_return or literature else _USUAL
    with long_runs.watched(out) as progress:
        import agents

        evaluation = agents.evaluate(
            [name.strip() for name in split(names)],
            sources or (),
            suite=suite,
            seeds=listed[0] if len(listed) == 1 else listed,
            time_limit=time_limit,
            memory_limit=memory_limit,
            trust_pickle=trust_pickle,
            out=out,
            plot=plot,
            overwrite=overwrite,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            scenarios=scenarios,
            trips=trips,
            no_return=no_return,
            literature=literature,
            latex=latex,
            markdown=markdown,
            **flags.keywords(),
        )
    long_runs.note_remarks(evaluation.caveats)
    if as_json:
        print_json(evaluation.to_dict())
    else:
        for line in str(evaluation).splitlines():
            say(line)
    long_runs.conclude(evaluation.rows, evaluation.written)
