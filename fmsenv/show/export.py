"""A schedule as tables for other programs. Stations go by name, and all numbers count from 1."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from fmsenv.files import whole_file
from fmsenv.schedule import Operation, Schedule, Trip
from fmsenv.show.proof import Answer, check_answer
from fmsenv.show.targets import Target, checked_target

EXPORT_VERSION = 1
_KINDS = {"releases": "release", "operations": "operation", "trips": "trip"}


class Release(NamedTuple):
    """A line of the release list. What a deadlock prevents is None."""

    job: int
    job_type: str
    entry_date: float | None
    finished: float | None


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[Any]

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)


def release_list(schedule: Schedule) -> list[Release]:
    entered = dict(enumerate(schedule.entry_dates))
    finished = {trip.job: trip.unload_end for trip in schedule.trips if trip.target == 0}
    return [
        Release(job + 1, name, entered.get(job), finished.get(job))
        for job, name in enumerate(schedule.sequence)
    ]


def write_export(schedule: Schedule, path: Target, result: Answer | None = None) -> None:
    """Writes the release list, the operations and the trips to a .csv, .xlsx or .json file.

    Args:
        result: of the `agents.solve` that found the sequence, for the summary.
    """
    from fmsenv.formats.sheets import write_csv, write_workbook

    path = checked_target(path, "export")
    check_answer(schedule, result)
    tables, summary = _tables(schedule), _summary(schedule, result)
    if path.suffix.lower() == ".csv":
        write_csv(path, _as_one_table(tables))
    elif path.suffix.lower() == ".xlsx":
        sheets = {name: [table.columns, *table.rows] for name, table in tables.items()}
        write_workbook(path, sheets | {"summary": [("key", "value"), *summary.items()]})
    else:
        content = summary | {name: list(table.records()) for name, table in tables.items()}
        with whole_file(path) as draft:
            draft.write_text(json.dumps(content) + "\n", encoding="utf-8")


def _summary(schedule: Schedule, result: Answer | None) -> dict[str, Any]:
    summary = {
        "version": EXPORT_VERSION,
        "instance": schedule.instance.name,
        "rule": schedule.instance.rule,
        "makespan": schedule.makespan,
    }
    if result is None:
        return summary
    proof = {"status": result.status, "lower_bound": result.lower_bound, "gap": result.gap}
    return summary | proof | {"released": result.released}


def _tables(schedule: Schedule) -> dict[str, Table]:
    types, stations = schedule.sequence, schedule.instance.stations
    operations = [
        (job + 1, types[job], step + 1, stations[station], *times)
        for job, step, station, *times in schedule.operations
    ]
    trips = [
        (job + 1, types[job], step + 1, vehicle + 1, *(stations[s] for s in (a, b, c)), *times)
        for job, step, vehicle, a, b, c, *times in schedule.trips
    ]
    return {
        "releases": Table(Release._fields, release_list(schedule)),
        "operations": Table(("job", "job_type", *Operation._fields[1:]), operations),
        "trips": Table(("job", "job_type", *Trip._fields[1:]), trips),
    }


def _as_one_table(tables: dict[str, Table]) -> Iterator[list[Any]]:
    columns = list(dict.fromkeys(column for table in tables.values() for column in table.columns))
    yield ["kind", *columns, "version"]
    for name, table in tables.items():
        for record in table.records():
            yield [_KINDS[name], *map(record.get, columns), EXPORT_VERSION]
