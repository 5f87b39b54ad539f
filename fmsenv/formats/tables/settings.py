"""The settings table: setting, value."""

import re
from typing import Any

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.draft import warn
from fmsenv.formats.numerals import as_number, is_numeral
from fmsenv.formats.tables.columns import Columns, find_columns
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.names import Names
from fmsenv.formats.tables.routes import row_unit, station_of
from fmsenv.formats.tables.units import Units, as_unit, header_unit, split_unit, words
from fmsenv.instance import KEYS

IN_OTHER_TABLES = ("travel", "loaded_travel", "jobs", "stations")
_SETTINGS = {
    key.replace("_", ""): key
    for key in (*KEYS, "version", "time_unit")
    if key not in IN_OTHER_TABLES
}


def read_settings(
    grid: Grid, stations: Names, units: Units
) -> tuple[dict[str, Any], dict[str, str]]:
    """The values by key, and the place of each. A blank value leaves the default."""
    values: dict[str, Any] = {}
    places: dict[str, str] = {}
    if not grid.filled_rows():
        warn(f"{grid.place}: is empty, so every setting has its default.")
        return values, places
    columns = _columns(grid)
    for r in columns.records():
        label = grid.text(r, columns["setting"])
        key = _key(label)
        if key is None:
            raise InstanceError(
                f"{grid.at(r)}: unknown setting {quote(label)}. "
                f"{suggest(label, _SETTINGS.values())}"
            )
        if not grid.text(r, columns["value"]):
            if any(c > columns["value"] and grid.is_number(r, c) for c in grid.filled(r)):
                raise InstanceError(f"{grid.at(r)}: the value is blank, but a number follows it.")
            continue
        value = _value(key, columns, r, stations, units)
        if values.setdefault(key, value) != value:
            raise InstanceError(f"{grid.at(r)}: {key} is already set, in {places[key]}. Keep one.")
        places[key] = grid.at(r)
    units.default = values.pop("time_unit", None)
    return values, places


def _key(label: str) -> str | None:
    bare = re.split(r"[(\[]", label, maxsplit=1)[0]
    for text in (bare, split_unit(label)[0]):
        if key := _SETTINGS.get(words(text).replace(" ", "")):
            return key
    return None


def _columns(grid: Grid) -> Columns:
    """The header may be missing, since the settings' names show where the table is."""
    try:
        return find_columns(grid, ("setting", "value"), ("unit",))
    except InstanceError:
        r = grid.filled_rows()[0]
        c = grid.filled(r)[0]
        if _key(grid.label(r, c)) is None or _key(grid.label(r, c + 1)):
            raise
        return Columns(grid, r - 1, {"setting": c, "value": c + 1})


def _value(key: str, columns: Columns, r: int, stations: Names, units: Units) -> Any:
    grid, c = columns.grid, columns["value"]
    text = grid.text(r, c)
    if key == "name":
        return grid.name(r, c).text
    if key == "vehicle_start":
        return station_of(grid, r, c, stations)
    if key == "time_unit":
        if as_unit(text) is None:
            raise InstanceError(f"{grid.at(r)}: unknown unit {quote(text)}. Use s, min, h or days.")
        return as_unit(text)
    if key.endswith("_capacity"):
        return _capacities(columns, r)
    columns.refuse_split_number(r, "value")
    if key.endswith("_time"):
        unit = header_unit(grid, r, columns["setting"]) or row_unit(columns, r, None)
        return units.read(grid, r, c, unit or columns.unit("value"))
    return grid.number(r, c, "a number", whole=True) if is_numeral(text) else _word(text)


def _capacities(columns: Columns, r: int) -> Any:
    """One value, or one per machine: in one cell, or running on under no header."""
    grid, c = columns.grid, columns["value"]
    cells = [grid.text(r, c)]
    while not grid.label(columns.header, c := c + 1) and (r, c) not in grid.merged:
        if not re.fullmatch(r'(?i)"?(\d+|unlimited|null|none)"?\]?', grid.label(r, c)):
            break
        cells.append(grid.label(r, c))
    if len(cells) == 1 and re.fullmatch(r"\d+,0+", cells[0]):
        cells = [cells[0].replace(",", ".")]
    items = re.findall(r"[^\s,;|\[\]\"']+", " ".join(cells)[:5000])
    values = [as_number(x, grid.at(r), None) if is_numeral(x) else _word(x) for x in items]
    return values[0] if len(values) == 1 else values


def _word(text: str) -> str | None:
    return None if text.casefold() in ("null", "none") else text
