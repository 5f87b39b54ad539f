"""A travel matrix in a file of its own: bare numbers, or a table with station names."""

import re
from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path
from statistics import fmean
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.fields import fold
from fmsenv.formats.csv_files import as_grid
from fmsenv.formats.draft import warn
from fmsenv.formats.lines import Line, as_matrix
from fmsenv.formats.numerals import DASHES, is_numeral
from fmsenv.formats.tables.catalogue import find_tables
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.matrix import check_size, doubt_first_row, find_station, read_matrix
from fmsenv.formats.tables.names import Name, Names
from fmsenv.formats.tables.units import Units
from fmsenv.formats.text import read_text
from fmsenv.validation import default_stations


def read_travel(path: Path, shop: Mapping[str, Any], unit: str | None) -> dict[str, Any]:
    """The keys that the file gives to a shop, whose times are in the unit if that is known."""
    grid = _grid(path)
    check_size(grid)
    units = Units()
    stations = None
    if lines := _bare_lines(grid):
        matrix = as_matrix(lines)
    else:
        stations, timed = read_matrix(grid, units)
        matrix = units.convert(timed, into=unit)
    own = shop.get("travel")
    if isinstance(own, list | tuple) and len(own) != len(matrix):
        raise InstanceError(
            f"{path}: has {len(matrix)} rows, but the shop has {len(own)} stations, L/U included."
        )
    if stations is None:
        return {"travel": matrix}
    order = _order(grid, stations, shop.get("stations"))
    matrix = [[matrix[a][b] for b in order] for a in order]
    names = shop.get("stations") or [stations.texts[a] for a in order]
    return {"travel": matrix, "stations": names}


def _grid(path: Path) -> Grid:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from fmsenv.formats.workbook import read_sheets

        def choose(names: list[str]) -> dict[str, str]:
            found = find_tables({name: name for name in names}, str(path))
            if "travel" not in found and len(names) != 1:
                raise InstanceError(f'{path}: has no sheet "travel". Rename the matrix\'s sheet.')
            return {"travel": found.get("travel", names[0])}

        return read_sheets(path, choose)["travel"]
    text = read_text(path)
    grid = as_grid(text, path)
    check_size(grid)
    has_columns = any(
        c and grid.is_number(r, c) for r in grid.filled_rows() for c in grid.filled(r)
    )
    if has_columns and not re.search(r"(?m)^ *+[\d.]++ ++\d[^,;\n]*+$", text):
        return grid
    return as_grid(re.sub(r"(?m)^[^\S\n]+", "", text).replace("\t", " "), path, separator=" ")


def _bare_lines(grid: Grid) -> list[Line]:
    """The rows of a matrix that has no names, or else none."""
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


def _order(grid: Grid, stations: Names, own: object) -> list[int]:
    """For each station of the shop, its row in the file."""
    names = stations.texts
    if isinstance(own, list | tuple) and own:
        given = [Name(str(name), fold(str(name))) for name in own]
        rows = [stations.find(name) for name in given]
        if None not in rows or tuple(own) != default_stations(len(own)):
            return [find_station(name, stations, grid.place) for name in given]
    doubt_first_row(grid, stations)
    numbers = [re.fullmatch(r"(?i)(?:m|machine)? ?(\d{1,3})", name) for name in names[1:]]
    if all(numbers):
        by_number = {int(number[1]): row for row, number in enumerate(numbers, 1) if number}
        if len(by_number) == len(numbers):
            return [0, *(by_number[number] for number in sorted(by_number))]
    warn(f"{grid.place}: the rows are taken in order as L/U and machines 1, 2 and so on.")
    return list(range(len(names)))
