"""`fms sweep`"""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from fmscli import long_runs
from fmscli.options import Alternatives, InstanceName, Json, Travel, split, whole_or_word
from fmscli.output import print_json, say
from fmsenv.builtin import DEFAULT
from fmsenv.show.wording import time_text


def _values_flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Settings to vary")


def sweep(
    source: InstanceName = DEFAULT,
    max_jobs: Annotated[str | None, _values_flag("2,3,...", "Jobs inside, or unlimited.")] = None,
    rule: Annotated[str | None, _values_flag("FIFO,...", "FIFO, STT, SPT or MOQS.")] = None,
    vehicles: Annotated[str | None, _values_flag("1,2,...", "Numbers of vehicles.")] = None,
    input_capacity: Annotated[str | None, _values_flag("1,2,...", "Places, or unlimited.")] = None,
    output_capacity: Annotated[str | None, _values_flag("1,2,...", "Places, or unlimited.")] = None,
    copies: Annotated[str | None, _values_flag("1,2,...", "Every job type's count.")] = None,
    agent: Annotated[str, typer.Option(metavar="NAME", help="As for fms solve.")] = "bnb",
    seed: Annotated[int, typer.Option(metavar="K", help="For agents that draw at random.")] = 0,
    time_limit: long_runs.TimeLimit = 60,
    memory_limit: long_runs.MemoryLimit = 2000,
    out: long_runs.Out = None,
    plot: long_runs.Plot = None,
    overwrite: long_runs.Overwrite = False,
    workers: long_runs.Workers = None,
    scheduler: long_runs.Scheduler = None,
    trust_pickle: long_runs.TrustPickle = False,
    travel: Travel = None,
    alternatives: Alternatives = None,
    as_json: Json = False,
) -> None:
    """Solve every combination of some settings, to see what each one buys."""
    lists = {
        "max_jobs": max_jobs,
        "rule": rule,
        "vehicles": vehicles,
        "input_capacity": input_capacity,
        "output_capacity": output_capacity,
        "copies": copies,
    }
    settings: dict[str, Any] = {
        key: [whole_or_word(item.strip()) for item in split(text)]
        for key, text in lists.items()
        if text is not None
    }
    with long_runs.watched(out) as progress:
        import agents

        rows = agents.sweep(
            source,
            agent=agent,
            time_limit=time_limit,
            memory_limit=memory_limit,
            seed=seed,
            trust_pickle=trust_pickle,
            out=out,
            plot=plot,
            overwrite=overwrite,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            travel=travel,
            alternatives=alternatives,
            **settings,
        )
    if as_json:
        print_json({"rows": rows})
    else:
        _say_table(rows, list(settings) or list(lists))
    long_runs.conclude(rows, out, plot)


def _say_table(rows: Sequence[dict[str, Any]], settings: list[str]) -> None:
    from agents.experiments.tables import table_lines

    table = [[*settings, "status", "makespan", "lower_bound", "seconds"]]
    for row in rows:
        values = ("-" if row[key] is None else str(row[key]) for key in (*settings, "status"))
        times = (row["makespan"], row["lower_bound"])
        figures = ("-" if time in (None, math.inf) else time_text(time) for time in times)
        seconds = "-" if row["seconds"] is None else f"{row['seconds']:.2f}"
        table.append([*values, *figures, seconds])
    for line in table_lines(table):
        say(line)
    if any(row["status"] in ("feasible", "unknown") for row in rows):
        say("Where the status is feasible or unknown, the best makespan is not proved.")
