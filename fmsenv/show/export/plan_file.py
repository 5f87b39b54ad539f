"""The content of a plan's file, whether it is JSON, a workbook or CSV: its summary and tables."""

import contextlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats import numerals
from fmsenv.formats.text import read_text
from fmsenv.shop import fields
from fmsenv.shop.limits import MAX_FILE_BYTES, MAX_TOTAL_TIME
from fmsenv.shop.times import from_thousandths
from fmsenv.validation.dates import as_moment

EXPORT_VERSION = 2
# Parts of an export that are JSON in every format. A workbook has a hidden sheet for each.
DOCUMENTS = ("shop", "plan")
_TABLES_READ_BACK = ("releases", "operations", "trips", "setups", "repairs", "orders")
_HEADER_KEYS = {"job", "job_type", "key", "json"}  # every table that is read has one of them
_MOST_WHOLE = 10**9
_MOST_BYTES = 2**30
_HOW = "Write one with --export plan.json."


@dataclass(frozen=True)
class Row:
    """One record of a table. Its methods return a checked value, or raise InstanceError."""

    place: str
    cells: Mapping[str, Any]

    def has(self, column: str) -> bool:
        return self.cells.get(column) not in (None, "")

    def text(self, column: str) -> str:
        value = self._value(column)
        if type(value) in (int, float) and value % 1 == 0:  # a spreadsheet made the name a number
            value = str(int(value))
        return fields.as_name(value, f"{self.place}, {column}")

    def number(self, column: str) -> Any:
        """The value, as a number if it is the text of one. It is not checked further."""
        value = self._value(column)
        if isinstance(value, str):
            with contextlib.suppress(ValueError):
                return float(value)
            if numerals.is_numeral(text := value.strip()):  # times are written without thousands
                return numerals.as_number(text, f"{self.place}, {column}", ",")
        return value

    def whole(self, column: str) -> int:
        """A number that counts from 1, such as a job's."""
        value: Any = self.cells.get(column)
        if type(value) in (int, float) and 1 <= value <= _MOST_WHOLE and value % 1 == 0:
            return int(value)
        return fields.as_whole(self.number(column), f"{self.place}, {column}", 1, _MOST_WHOLE)

    def time(self, column: str, default: float | None = None) -> float:
        value = self.cells.get(column)
        if type(value) is float and 0 <= value <= MAX_TOTAL_TIME:  # the usual case, kept quick
            return from_thousandths(round(value * 1000))
        if default is not None and not self.has(column):
            return round(default, 3)
        return fields.as_time(self.number(column), f"{self.place}, {column}", [], MAX_TOTAL_TIME)

    def date(self, column: str) -> datetime | None:
        value = self.cells.get(column)
        if isinstance(value, date):  # a workbook's reader drops a time of 00:00
            value = value.isoformat()
        return as_moment(value, f"{self.place}, {column}") if self.has(column) else None

    def flag(self, column: str, default: bool) -> bool:
        value = self.cells[column] if self.has(column) else default
        if value not in (True, False):
            raise InstanceError(
                f"{self.place}, {column}: expected true or false, got {quote(value)}."
            )
        return bool(value)

    def _value(self, column: str) -> Any:
        if not self.has(column):
            raise InstanceError(f'{self.place}: has no "{column}".')
        return self.cells[column]


@dataclass(frozen=True)
class PlanFile:
    """A table that the file lacks is empty. The summary also holds the `DOCUMENTS`."""

    path: Path
    summary: Row
    tables: Mapping[str, list[Row]]


def read_plan_file(path: Path) -> PlanFile:
    """Returns the file's content, or raises InstanceError if it does not hold a whole plan."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        summary, tables = _from_json(path)
    elif suffix == ".csv":
        summary, tables = _from_csv(path)
    elif suffix in (".xlsx", ".xlsm", ".xls", ".ods"):
        summary, tables = _from_workbook(path)
    else:
        raise InstanceError(f"{path}: expected a plan in a .json, .xlsx or .csv file. {_HOW}")
    head = Row(str(path), summary)
    if "operations" not in tables:
        raise InstanceError(f'{path}: is not a plan, since it has no table "operations". {_HOW}')
    if head.has("version") and head.whole("version") > EXPORT_VERSION:
        raise InstanceError(
            f"{path}: this release reads exports of version {EXPORT_VERSION}, not "
            f"{head.whole('version')}. Upgrade fmsenv."
        )
    if "makespan" in summary and not head.has("makespan"):
        raise InstanceError(f"{path}: this plan deadlocks, so it cannot be followed to its end.")
    return PlanFile(path, head, {name: tables.get(name, []) for name in _TABLES_READ_BACK})


_Content = tuple[dict[str, Any], dict[str, list[Row]]]


def _from_json(path: Path) -> _Content:
    data = _parsed(_long_text(path), str(path))
    if not isinstance(data, dict):
        return {}, {}
    if "entry_dates" in data and "releases" not in data:
        raise InstanceError(f"{path}: is the output of --json, not an export. {_HOW}")
    tables: dict[str, list[Row]] = {}
    for name in filter(data.__contains__, _TABLES_READ_BACK):
        records = fields.as_list(data[name], f"{path}, {name}", "records", 10**9)
        tables[name] = [Row(f"{path}, {name}[{n}]", cells) for n, cells in enumerate(records)]
        for row in tables[name]:
            if not isinstance(row.cells, dict):
                raise InstanceError(
                    f"{row.place}: expected keys and values, got {quote(row.cells)}."
                )
    return data, tables


def _from_csv(path: Path) -> _Content:
    from fmsenv.formats.tables.containers.csv_files import as_grid

    rows, tables = _rows(str(path), as_grid(_long_text(path), path).rows), dict[str, list[Row]]()
    for row in rows:
        tables.setdefault(f"{_key(row.cells.get('kind'))}s", []).append(row)
    first = tables.get("trips", [Row("", {})])[0].cells
    return {key: first[key] for key in ("version", "time_unit") if key in first}, tables


def _from_workbook(path: Path) -> _Content:
    from fmsenv.formats.workbook import read_sheets

    wanted = (*_TABLES_READ_BACK, *DOCUMENTS, "summary")
    grids = read_sheets(
        path, lambda names: {_key(name): name for name in names if _key(name) in wanted}
    )
    tables = {name: _rows(grid.place, grid.rows) for name, grid in grids.items()}
    pairs = (row.cells for row in tables.get("summary", []))
    summary = {str(pair.get("key")): pair.get("value") for pair in pairs}
    for name in filter(tables.__contains__, DOCUMENTS):
        text = "".join(str(row.cells.get("json"))[1:-1] for row in tables[name])
        summary[name] = _parsed(text, grids[name].place)
    return summary, tables


def _rows(place: str, lines: Sequence[Sequence[Any]]) -> list[Row]:
    """The rows under the header, which titles may precede."""
    numbered = ((n, line) for n, line in enumerate(lines, 1) if any(c != "" for c in line))
    headers = ([*map(_key, line)] for _, line in numbered)
    header = next((keys for keys in headers if not _HEADER_KEYS.isdisjoint(keys)), [])
    return [Row(f"{place}, row {n}", dict(zip(header, line, strict=False))) for n, line in numbered]


def _key(cell: Any) -> str:
    """Such as "load_start" for "Load Start"."""
    return re.sub("[ -]", "_", fields.fold(str(cell)))


def _long_text(path: Path) -> str:
    """The file's text. An export may be far larger than the limit on a shop's file."""
    with contextlib.suppress(OSError):  # `read_text` then says what is wrong
        if path.is_file() and MAX_FILE_BYTES < path.stat().st_size <= _MOST_BYTES:
            return path.read_text(encoding="utf-8-sig", errors="replace")
    return read_text(path)


def _parsed(text: str, place: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InstanceError(f"{place}: is not valid JSON: {error}.") from None
