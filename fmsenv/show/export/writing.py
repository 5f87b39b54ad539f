"""A schedule as tables for other programs. Stations go by name, and all numbers count from 1."""

import json
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.files import whole_file
from fmsenv.shop.instance import Instance
from fmsenv.shop.limits import MAX_ROWS
from fmsenv.show.analysis.expectation import Expectation, chance_text, describe_expectation
from fmsenv.show.analysis.orders import late_ones, orders_of, setup_time
from fmsenv.show.export.tables import Table, tables_of
from fmsenv.show.targets import Target, checked_target
from fmsenv.show.text.caveats import caveats_of
from fmsenv.show.text.proof import Answer, check_answer, describe_proof
from fmsenv.simulation.schedule import Schedule

EXPORT_VERSION = 1
_LISTS = {"left_out": "left_out", "warnings": "warning", "remarks": "remark"}  # and one of each


def write_export(
    schedule: Schedule,
    path: Target,
    result: Answer | None = None,
    *,
    expectation: Expectation | None = None,
) -> None:
    """Writes the release list, the operations and the trips to a .csv, .xlsx or .json file.

    Args:
        result: of the `agents.solve` that found the sequence, for the summary.
        expectation: of `agents.chance.expectation.expect`, for the summary.
    """
    from fmsenv.formats.sheets import write_csv, write_workbook

    path = checked_target(path, "export")
    check_answer(schedule, result)
    check_fits(schedule.instance, path)
    tables, summary = tables_of(schedule), _summary(schedule, result)
    caveats = caveats_of(schedule.instance)
    lines = [(_LISTS[key], text) for key, texts in caveats.items() for text in texts]
    if expectation:
        said = describe_expectation(expectation, schedule.instance)
        chances = (f"{name}: {chance_text(share)}" for name, share in expectation.on_time.items())
        lines += [*(("expected", text) for text in said), *(("on_time", text) for text in chances)]
    if path.suffix.lower() == ".csv":
        write_csv(path, _as_one_table(tables, lines, schedule.instance.time_unit))
    elif path.suffix.lower() == ".xlsx":
        sheets = {name: [table.columns, *table.rows] for name, table in tables.items()}
        write_workbook(path, sheets | {"summary": [("key", "value"), *summary.items(), *lines]})
    else:
        summary |= {"expected": expectation.to_dict()} if expectation else {}
        content = summary | caveats | {name: list(t.records()) for name, t in tables.items()}
        with whole_file(path) as draft:
            text = json.dumps(content, default=datetime.isoformat)
            draft.write_text(text + "\n", encoding="utf-8")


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
        "version": EXPORT_VERSION,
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


def _as_one_table(
    tables: dict[str, Table], messages: list[tuple[str, str]], unit: str | None
) -> Iterator[list[Any]]:
    """A row's kind is its table's name in the singular. The messages come last."""
    columns = list(dict.fromkeys(column for table in tables.values() for column in table.columns))
    always: dict[str, Any] = {"version": EXPORT_VERSION} | ({"time_unit": unit} if unit else {})
    message = ["message"] if messages else []
    yield ["kind", *columns, *always, *message]
    ending = [*always.values(), *(None for _ in message)]
    for name, table in tables.items():
        for record in table.records():
            yield [name.removesuffix("s"), *map(record.get, columns), *ending]
    for kind, text in messages:
        yield [kind, *(None for _ in columns), *always.values(), text]
