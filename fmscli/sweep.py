"""`fms sweep`"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer

from fmscli import long_runs
from fmscli.options import InstanceName, Json, split, takes_load_flags, whole_or_word
from fmscli.terminal import print_json, say
from fmsenv.shop.instance import Instance
from fmsenv.shop.rules import RULES
from fmsenv.show.text.caveats import caveats_of
from fmsenv.show.text.wording import cost_text, length_text
from fmsenv.suites.builtin import DEFAULT


def _values_flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Settings to vary")


@takes_load_flags
def sweep(
    source: InstanceName = DEFAULT,
    max_jobs: Annotated[
        str | None, _values_flag("2,3,...", "Jobs inside, unlimited or best.")
    ] = None,
    rule: Annotated[str | None, _values_flag("FIFO,...", f"{', '.join(RULES)} or best.")] = None,
    vehicles: Annotated[str | None, _values_flag("1,2,...", "Numbers of vehicles.")] = None,
    input_capacity: Annotated[str | None, _values_flag("1,2,...", "Places, or unlimited.")] = None,
    output_capacity: Annotated[str | None, _values_flag("1,2,...", "Places, or unlimited.")] = None,
    copies: Annotated[str | None, _values_flag("1,2,...", "Every job type's count.")] = None,
    variability: Annotated[str | None, _values_flag("0,0.2,...", "Of processing times.")] = None,
    mtbf: Annotated[str | None, _values_flag("500,...", "Time between failures, or none.")] = None,
    mttr: Annotated[str | None, _values_flag("30,...", "Mean times to repair.")] = None,
    agent: Annotated[str, typer.Option(metavar="NAME", help="As for fms solve.")] = "bnb",
    seed: Annotated[int, typer.Option(metavar="K", help="For agents that draw at random.")] = 0,
    as_json: Json = False,
    *,
    flags: long_runs.RunFlags,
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
    chance = {"variability": variability, "mtbf": mtbf, "mttr": mttr}
    settings: dict[str, Any] = {
        key: [
            (_number_or_word if key in chance else whole_or_word)(item.strip())
            for item in split(text)
        ]
        for key, text in (lists | chance).items()
        if text is not None
    }
    with long_runs.watched(flags.out) as progress:
        import agents

        rows = agents.sweep(
            source, agent=agent, seed=seed, progress=progress, **flags.keywords(), **settings
        )
    caveats = caveats_of(rows.instance)
    long_runs.note_remarks(caveats)
    if as_json:
        unit = rows.instance.time_unit
        print_json({"time_unit": unit, "notes": rows.notes, **caveats, "rows": rows})
    else:
        own = [key for key in lists if key != "rule" or "trips" not in rows[0]]
        _say_table(rows, list(settings) or own, rows.instance)
        for sentence in rows.notes:
            say(sentence)
    long_runs.conclude(rows, rows.written)


def _number_or_word(text: str) -> float | str:
    """What it may be is for the instance to check."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _count_text(count: int, _: Instance) -> str:
    return str(count)


def _say_table(rows: Sequence[dict[str, Any]], settings: list[str], instance: Instance) -> None:
    from agents.experiments.running.settings import BEST_COLUMNS
    from agents.measure import measure_of
    from fmsenv.show.text.columns import table_lines

    words = [
        *settings,
        *(column for column in BEST_COLUMNS.values() if column in rows[0]),
        "status",
    ]
    figures: dict[str, Any] = {
        "makespan": length_text,
        measure_of(instance): cost_text,
        "lower_bound": cost_text,
    }
    figures |= {"late_orders": _count_text} if "late_orders" in rows[0] else {}
    for key in ("rules_cost", "saving", "noise"):
        figures |= {key: cost_text} if any(row.get(key) is not None for row in rows) else {}
    if any("scenario_costs" in row for row in rows):
        figures |= dict.fromkeys(("mean_cost", "p90_cost"), lambda cost, _: f"{cost:.1f}")
        figures["deadlocks"] = _count_text
    table = [[*words, *figures, "seconds"]]
    for row in rows:
        cells = ["-" if row[key] is None else str(row[key]) for key in words]
        for key, text in figures.items():
            cells.append("-" if row.get(key) in (None, math.inf) else text(row[key], instance))
        table.append([*cells, "-" if row["seconds"] is None else f"{row['seconds']:.2f}"])
    for line in table_lines(table):
        say(line)
