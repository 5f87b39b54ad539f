"""Chance: the settings for variability, and mtbf and mttr in a table or as settings."""

from collections.abc import Iterable
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.formats.draft import Entry
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.time_columns import TimeColumn
from fmsenv.formats.tables.readers.settings import Settings
from fmsenv.formats.tables.readers.stations import Stations

MEANS = ("mtbf", "mttr")
VARIABILITIES = {"processing": "variability", "travel": "travel_variability"}  # their settings


def read_variability(settings: Settings) -> dict[str, Any]:
    """Coefficients of variation, as 0.2 or as 20%."""
    each = {}
    for key, setting in VARIABILITIES.items():
        if line := settings.line(setting):
            number = line.grid.number(line.r, line.c, "a number", line.text.rstrip("% "))
            is_percent = "%" in line.text + line.label("setting") + line.label("unit")
            each[key] = number / 100 if is_percent else number
    return {"variability": each} if each else {}


def usual_breakdowns(settings: Settings, units: Units) -> list[Entry]:
    """The one that the settings give to every machine that has none of its own."""
    means = {key: time for key in MEANS if (time := settings.time(key, units))}
    if not means:
        return []
    place = settings.lines[next(iter(means))][0].place
    if len(means) == 1:
        raise InstanceError(f"{place}: breakdowns need both mtbf and mttr.")
    return [(place, means)]


def read_breakdowns(columns: Columns, stations: Stations, units: Units) -> list[Entry]:
    for role in ("station", *MEANS):
        columns.take(role)
    columns.require()
    c = columns.get("station")
    rows = ((r, stations.at_or_all(columns.grid, r, c)) for r in columns.records)
    return breakdowns_in(columns, rows, units)


def breakdowns_in(
    columns: Columns, rows: Iterable[tuple[int, tuple[str | None, ...]]], units: Units
) -> list[Entry]:
    """`rows` has each row's machines. One with neither mean never fails."""
    times = {key: TimeColumn(columns, key, units) for key in MEANS if key in columns}
    entries: list[Entry] = []
    for r, machines in rows:
        means = {
            key: own.at(r) for key, own in times.items() if columns.label(r, key) not in BLANKS
        }
        if len(means) == 1:
            raise InstanceError(f"{columns.grid.at(r)}: breakdowns need both mtbf and mttr.")
        if means:
            entries += [(columns.grid.at(r), {"station": name} | means) for name in machines]
    return entries
