"""A schedule as tables for other programs: JSON, a workbook or CSV."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.files import whole_file
from fmsenv.shop.instance import Instance
from fmsenv.shop.limits import MAX_ROWS
from fmsenv.show.analysis.expectation import Expectation, chance_text, describe_expectation
from fmsenv.show.analysis.orders import late_ones, orders_of, setup_time
from fmsenv.show.export.plan_file import EXPORT_VERSION
from fmsenv.show.export.tables import Table, tables_of
from fmsenv.show.targets import Target, checked_target
from fmsenv.show.text.caveats import caveats_of
from fmsenv.show.text.proof import Answer, check_answer, describe_proof
from fmsenv.simulation.schedule import Schedule

_ROWS_AT_ONCE, _CELL_CHARACTERS = 10_000, 30_000
_LISTS = {"left_out": "left_out", "warnings": "warning", "remarks": "remark"}  # and one of each


def write_export(
    schedule: Schedule,
    path: Target,
    result: Answer | None = None,
    *,
    expectation: Expectation | None = None,
    progress: Callable[[str, int], None] | None = None,
) -> None:
    """Writes the schedule's tables to a .csv, .xlsx or .json file. `read_plan` reads it back.

    Args:
        result: of the search that found the schedule, for the summary.
        expectation: of `agents.chance.expectation.expect`, for the summary.
        progress: called with a table's name and the rows written of it, every 10,000 rows.
    """
    from fmsenv.formats.sheets import write_csv, write_workbook

    path = checked_target(path, "export")
    check_answer(schedule, result)
    check_fits(schedule.instance, path)
    tables, summary = tables_of(schedule), _summary(schedule, result)
    if progress:
        tables = {name: Table(t.columns, _counted(name, t, progress)) for name, t in tables.items()}
    caveats = caveats_of(schedule.instance)
    lines = [(_LISTS[key], text) for key, texts in caveats.items() for text in texts]
    if expectation:
        said = describe_expectation(expectation, schedule.instance)
        chances = (f"{name}: {chance_text(share)}" for name, share in expectation.on_time.items())
        lines += [*(("expected", text) for text in said), *(("on_time", text) for text in chances)]
    if path.suffix.lower() == ".csv":
        write_csv(path, _as_one_table(tables, lines, summary))
    elif path.suffix.lower() == ".xlsx":
        sheets: dict[str, Any] = {name: chain([t.columns], t.rows) for name, t in tables.items()}
        sheets["summary"] = [("key", "value"), *summary.items(), *lines]
        documents = {name: _as_sheet(data) for name, data in _documents(schedule).items()}
        write_workbook(path, sheets | documents, hidden=documents)
    else:
        summary |= {"expected": expectation.to_dict()} if expectation else {}
        with whole_file(path) as draft, draft.open("w", encoding="utf-8") as file:
            file.writelines(_as_json(summary | caveats, tables, _documents(schedule)))


def check_fits(instance: Instance, path: Path) -> None:
    """Raises InstanceError if the trips, which are the longest table, are too many for the file."""
    trips = sum(job.count * (len(job.route) + 1) for job in instance.jobs)
    if path.suffix.lower() == ".xlsx" and trips >= MAX_ROWS:
        raise InstanceError(
            f"{path}: the plan has {trips:,} trips, and a sheet holds {MAX_ROWS - 1:,} rows under "
            "its header. End the name with .csv or .json."
        )


def _summary(schedule: Schedule, result: Answer | None) -> dict[str, Any]:
    instance = schedule.instance
    summary = {
        # An export without machine lists says nothing that version 1 could not.
        "version": EXPORT_VERSION if schedule.plan else 1,
        "instance": instance.name,
        "rule": None if schedule.free else instance.rule,
        "max_jobs": instance.max_jobs,
        "time_unit": instance.time_unit,
        "makespan": schedule.makespan,
        "cost": schedule.cost,
    }
    if schedule.free:
        summary |= {"free_trips": True, "no_return": schedule.no_return}
        summary |= {"rules_cost": result.rules_cost} if result else {}
    if instance.has_chance:
        # As text, since a spreadsheet would round a number of 19 digits.
        summary["scenario"] = None if schedule.scenario is None else str(schedule.scenario)
    if "due_dates" in instance.features and schedule.makespan is not None:
        summary["late_orders"] = len(late_ones(orders_of(schedule)))
    if "setups" in instance.features:
        summary["setup_time"] = setup_time(schedule)
    if result is None:
        return summary
    proof = {"status": result.status, "lower_bound": result.lower_bound, "gap": result.gap}
    verdict = describe_proof(result, instance)
    return summary | proof | {"released": result.released, "verdict": verdict}


def _documents(schedule: Schedule) -> dict[str, Any]:
    """What lets the schedule be read back and kept: its shop, and the lists that it came from."""
    documents = {"shop": schedule.instance.to_dict(dates=True)}
    return documents | ({"plan": schedule.plan.to_dict()} if schedule.plan else {})


def _counted(
    name: str, table: Table, progress: Callable[[str, int], None]
) -> Iterator[Sequence[Any]]:
    for count, row in enumerate(table.rows, 1):
        yield row
        if count % _ROWS_AT_ONCE == 0:
            progress(name, count)


def _as_sheet(document: Any) -> list[list[str]]:
    """JSON in pieces that fit a cell, each between bars, which keep a reader from trimming it."""
    text = json.dumps(document)
    starts = range(0, len(text), _CELL_CHARACTERS)
    return [["json"], *([f"|{text[start : start + _CELL_CHARACTERS]}|"] for start in starts)]


def _as_json(
    summary: dict[str, Any], tables: dict[str, Table], documents: dict[str, Any]
) -> Iterator[str]:
    """One object, in pieces, so that a long table is never whole in memory."""
    yield json.dumps(summary).removesuffix("}")
    for name, table in tables.items():
        yield f', "{name}": ['
        records, comma = table.records(), ""
        while batch := list(islice(records, _ROWS_AT_ONCE)):
            yield comma + json.dumps(batch, default=datetime.isoformat)[1:-1]
            comma = ", "
        yield "]"
    yield f", {json.dumps(documents).removeprefix('{')}\n"


def _as_one_table(
    tables: dict[str, Table], messages: list[tuple[str, str]], summary: dict[str, Any]
) -> Iterator[list[Any]]:
    """A row's kind is its table's name in the singular. The messages come last."""
    columns = list(dict.fromkeys(column for table in tables.values() for column in table.columns))
    always = {key: summary[key] for key in ("version", "time_unit") if summary[key]}
    message = ["message"] if messages else []
    yield ["kind", *columns, *always, *message]
    ending = [*always.values(), *(None for _ in message)]
    for name, table in tables.items():
        for record in table.records():
            yield [name.removesuffix("s"), *map(record.get, columns), *ending]
    for kind, text in messages:
        yield [kind, *(None for _ in columns), *always.values(), text]
