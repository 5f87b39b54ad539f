"""A travel matrix in a file of its own: bare numbers, or a table with station names."""

import re
from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path
from statistics import fmean
from typing import Any

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.benchmarks.lines import Line, as_matrix, leading_block
from fmsenv.formats.numerals import DASHES, is_numeral
from fmsenv.formats.options import Options
from fmsenv.formats.tables.catalogue import travel_grid
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import SYMBOLS, as_unit
from fmsenv.formats.tables.cells.names import Name, Names
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.headers.account import Account
from fmsenv.formats.tables.readers.settings import Settings
from fmsenv.formats.tables.readers.stations import is_load_name
from fmsenv.formats.tables.readers.travel import read_travel_table
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import remark, warn
from fmsenv.validation import default_stations


def read_travel(path: Path, shop: Mapping[str, Any], options: Options) -> dict[str, Any]:
    """The keys that the file gives to a shop."""
    grid, account = travel_grid(path, options), Account(path, options)
    settings = Settings(None, options, account)
    grid.decimal_mark = settings.choice("decimal_mark", (".", ","))
    own, named = shop.get("travel"), shop.get("stations")
    size = len(own) if isinstance(own, list | tuple) else None
    keys: dict[str, Any] = {}
    if lines := _bare_lines(grid):
        for key in sorted({"speed", "load_station"} & settings.lines.keys()):
            raise InstanceError(f"{path}: has no station names, which the setting {key} needs.")
        matrix = as_matrix(lines)
    else:
        units = Units()
        stations, _, times, loaded = read_travel_table(grid, options, settings, units)
        order = _order(grid, stations, named, settings)
        tables = {"travel": times} | ({"loaded_travel": loaded} if loaded else {})
        unit = as_unit(str(shop.get("time_unit")))
        for key, table in units.convert(tables, into=unit).items():
            keys[key] = [[table[a][b] for b in order] for a in order]
        matrix = keys["travel"]
        keys["stations"] = named or [stations.texts[a] for a in order][:size]
        if units.unit and not unit and units.unit != "minutes":
            warn(f"{path}: is in {SYMBOLS[units.unit]}, so the shop's times are taken to be too.")
        account.settle(grid, "travel")
        account.close()
    if size and len(matrix) != size and (len(matrix) < size or not _is_unnamed(named)):
        raise InstanceError(
            f"{path}: has {len(matrix)} rows, but the shop has {size} stations, L/U included."
        )
    if "loaded_travel" in keys:
        keys["loaded_travel"] = [row[:size] for row in keys["loaded_travel"][:size]]
    return keys | {"travel": leading_block(matrix, size or len(matrix), path)}


def _bare_lines(grid: Grid) -> list[Line]:
    """The rows of a matrix that has no names, or else none."""
    if len(grid.filled_rows()) > 1000 or max(map(len, grid.rows), default=0) > 1000:
        return []
    rows = [r for r in grid.filled_rows() if not grid.label(r, grid.filled(r)[0]).startswith("#")]
    rows = [r for r in rows if fmean(_is_entry(grid.label(r, c)) for c in grid.filled(r)) > 0.5]
    if not rows:
        return []
    left = min(grid.filled(r)[0] for r in rows)
    down = [grid.label(r, left) for r in rows]
    if not all(map(_is_entry, down)):
        return []
    across = [grid.label(rows[0], c) for c in grid.filled(rows[0])]
    counted = [str(number) for number in range(len(across) + 1)]
    if down == ["", *across] and across in (counted[:-1], counted[1:]):  # numbers as names
        return []
    for r in grid.filled_rows():
        if r < rows[0] and len(grid.filled(r)) == len(rows):
            warn(f"{grid.at(r)}: is ignored. Names count only if they stand down the side too.")
    lines: list[Line] = []
    for r in rows:
        end = grid.filled(r)[-1] + 1
        if r == rows[-1] and lines and end - left == len(lines[-1].words) - 1:
            end += 1  # a blank diagonal
        cells = takewhile(
            lambda word: word[:1] != "#", (_word(grid, r, c) for c in range(left, end))
        )
        lines.append(Line(grid.at(r), list(cells)))
    return lines


def _is_entry(label: str) -> bool:
    return is_numeral(label) or label in DASHES


def _word(grid: Grid, r: int, c: int) -> str:
    return repr(grid.number(r, c, "a time")) if grid.is_number(r, c) else grid.text(r, c)


def _is_unnamed(stations: object) -> bool:
    return not isinstance(stations, list | tuple) or tuple(stations) in (
        (),
        default_stations(len(stations)),
    )


def _order(grid: Grid, stations: Names, own: Any, settings: Settings) -> list[int]:
    """The file's rows: those of the shop's stations by name, or else all, with L/U first."""
    names = stations.texts
    if isinstance(own, list | tuple) and own:
        rows = [_row(stations, str(name)) for name in own]
        if None not in rows:
            if others := ", ".join(quote(name) for a, name in enumerate(names) if a not in rows):
                remark(f"{grid.place}: the shop has no station {others}.")
            return [row for row in rows if row is not None]
        if not _is_unnamed(own):
            name = own[rows.index(None)]
            raise InstanceError(
                f"{grid.place}: station {quote(name)} is not in the travel table. "
                f"{suggest(name, names)}"
            )
    load = _load_row(grid, stations, settings)
    machines = [a for a in range(len(names)) if a != load]
    numbers = [re.fullmatch(r"(?i)(?:m|machine)?[ -]?(\d{1,3})", names[a]) for a in machines]
    by_number = {int(found[1]): a for a, found in zip(machines, numbers, strict=True) if found}
    if len(by_number) == len(machines):
        return [load, *(by_number[number] for number in sorted(by_number))]
    warn(f"{grid.place}: the rows are taken in order as L/U and machines 1, 2 and so on.")
    return [load, *machines]


def _row(stations: Names, name: str) -> int | None:
    """One of identical machines, "Mill 2", has the row of "Mill" if it has none of its own."""
    rows = (stations.find(Name(text, fold(text))) for text in (name, re.sub(r" \d+$", "", name)))
    return next((row for row in rows if row is not None), None)


def _load_row(grid: Grid, stations: Names, settings: Settings) -> int:
    names = stations.texts
    if line := settings.line("load_station"):
        row = stations.find(line.grid.name(line.r, line.c))
        if row is None:
            way_out = suggest(line.text, names)
            raise InstanceError(f"{line.place}: unknown station {quote(line.text)}. {way_out}")
        return row
    row = next((a for a, name in enumerate(names) if is_load_name(name)), 0)
    if row:
        warn(
            f"{grid.place}: {quote(names[row])} is taken as the load/unload station, rather than "
            f"the first row. {as_flag('load-station', names[row])} confirms it, or names another."
        )
    return row
