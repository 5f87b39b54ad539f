"""A square table: station names across and down, matched by name. A row is where a trip starts."""

import re
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.numerals import DASHES, is_numeral
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import split_unit
from fmsenv.formats.tables.cells.names import Name, Names, is_total
from fmsenv.formats.tables.headers.time_columns import holds_time
from fmsenv.formats.tables.words import words
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_MACHINES

_REACH = 4 * MAX_MACHINES  # rows and columns: room for margins, gaps and notes
_LOAD_UNLOAD = ("l u", "lu", "load unload")
_TRANSPOSED = pattern(r"\b(rows? (are |is )?to|columns? (are |is )?from)\b")
_TO_FROM = pattern(r"\b(to from|nach von|vers de|hasta desde|a da)\b")


class Matrix(NamedTuple):
    names: Names
    header: int
    left: int  # the column of names
    rows: list[int]  # each station's
    columns: list[tuple[int, str | None]]  # each station's, with the unit that its header gives


def find_matrix(grid: Grid) -> Matrix:
    check_size(grid)
    header, left = find_corner(grid)
    rows = _rows(grid, header, left)
    names = Names(list(rows.values()))
    columns = _columns(grid, header, left, rows, names)
    grid.marks.header = header
    grid.marks.rows.update(rows)
    grid.marks.columns.update(dict.fromkeys([left, *(c for c, _ in columns)], ""))
    return Matrix(names, header, left, list(rows), columns)


def check_size(grid: Grid) -> None:
    """A quick refusal of what is far too large for a travel table."""
    rows = grid.filled_rows()
    if len(rows) > _REACH or any(len(grid.filled(r)) > _REACH for r in rows):
        raise InstanceError(f"{grid.place}: holds more than the limit of {MAX_MACHINES} machines.")


def find_corner(grid: Grid) -> tuple[int, int]:
    """The cell that has the most names both to its right and below it."""
    rows = grid.filled_rows()
    cells = {r: {c: fold(grid.label(r, c)) for c in grid.filled(r)} for r in rows}
    lefts = sorted({c for row in cells.values() for c in list(row)[:3]})[:10]
    best, corner = (False, 0), None
    for position, header in enumerate(rows[:50]):
        spellings = {c: (text, split_unit(text)[0]) for c, text in cells[header].items()}
        for left in lefts:
            across = {text for c, both in spellings.items() if c > left for text in both}
            shared = across & {cells[r].get(left) for r in rows[position + 1 :]}
            names = [text for text in shared if text and text not in DASHES]
            score = (not all(map(is_numeral, names)), len(names))  # times repeat by chance
            if score > best:
                best, corner = score, (header, left)
    if corner is None or grid.is_number(*corner):
        raise InstanceError(
            f"{grid.at(rows[0] if rows else 0)}: expected a travel table, with the same station "
            "names across the top and down the side, and L/U in the first row."
        )
    return corner


def _rows(grid: Grid, header: int, left: int) -> dict[int, Name]:
    """Each station's row. Notes and sums under the table are left out."""
    across = {fold(grid.label(header, c)): c for c in grid.filled(header) if c > left}
    across = {split_unit(text)[0]: c for text, c in across.items()} | across
    rows: dict[int, Name] = {}
    seen: dict[str, int] = {}
    for r in grid.filled_rows(header + 1):
        label = grid.label(r, left)
        own = [c for c in grid.filled(r) if c > left and (r, c) not in grid.merged]
        if is_total(label):
            grid.marks.rows.add(r)
        if fold(label) not in across and (
            is_total(label) or not any(holds_time(grid, r, c) for c in own)
        ):
            continue
        if is_total(label) and grid.label(r, across[fold(label)]) not in ("0", *DASHES):
            continue  # the sum of sums, where a station would have its diagonal
        if (r, left) in grid.merged and not own:
            continue
        if not label:
            raise InstanceError(f"{grid.at(r)}: has times, but no station's name before them.")
        rows[r] = name = grid.name(r, left)
        if seen.setdefault(name.key, r) != r:
            raise InstanceError(
                f"{grid.at(r)}: duplicate station {quote(name.text)}, already in row "
                f"{seen[name.key] + 1}. Letter case and spaces don't count. Rename one of them."
            )
        if len(rows) > MAX_MACHINES + 1:
            raise InstanceError(f"{grid.at(r)}: more than the limit of {MAX_MACHINES} machines.")
    return rows


def _columns(
    grid: Grid, header: int, left: int, rows: dict[int, Name], names: Names
) -> list[tuple[int, str | None]]:
    """Each station's column, and the unit that its header gives."""
    found: dict[int, tuple[int, str | None]] = {}
    extra = []
    for c in sorted({c for r in (header, *rows) for c in grid.filled(r) if c > left}):
        label = grid.label(header, c)
        if all((r, c) in grid.merged or not grid.label(r, c) for r in rows) and (
            (header, c) in grid.merged
        ):
            continue
        index, unit = names.find(grid.name(header, c)) if 0 < len(label) < 1300 else None, None
        if index is None:
            bare, unit = split_unit(label)
            index = names.find(Name(bare, fold(bare)))
        if index in found:
            raise InstanceError(f"{grid.at(header)}: duplicate station {quote(label)}.")
        if index is not None:
            found[index] = c, unit
        elif is_total(label):
            grid.marks.columns[c] = ""
        elif any(holds_time(grid, r, c) for r in rows):
            extra.append(c)
    for index, (r, name) in enumerate(rows.items()):
        if index not in found:
            headers = [grid.label(header, c) for c in extra or grid.filled(header)]
            raise InstanceError(
                f"{grid.at(r)}: station {quote(name.text)} has no column in row {header + 1}. "
                f"{suggest(name.text, filter(None, headers))}"
            )
    for c in extra:
        _check_extra_column(grid, header, c, list(rows), max(c for c, _ in found.values()))
    return [found[index] for index in range(len(rows))]


def _check_extra_column(grid: Grid, header: int, c: int, rows: list[int], last: int) -> None:
    """Numbers outside the matrix may mean a lost row, or cells that have slipped."""
    label = grid.label(header, c)
    if not label:
        r = next(r for r in rows if holds_time(grid, r, c))
        raise InstanceError(
            f"{grid.at(r)}: column {c + 1} has a time, but no station's name in row {header + 1}. "
            "Check that no cell has slipped, and that no unquoted number has a comma."
        )
    message = f"{grid.at(header)}: {quote(label)} has a column of numbers but no row"
    stem = re.sub(r"\d+", "", label)
    is_like_a_station = stem == re.sub(r"\d+", "", grid.label(header, last))
    if c < last or is_like_a_station or words(label) in _LOAD_UNLOAD:
        raise InstanceError(f"{message}. Add its row, or delete the column.")


def refuse_transposed(grid: Grid, header: int, left: int) -> None:
    """People write "to/from" for either way round, so it is not taken at its word."""
    for r in grid.filled_rows():
        for c in grid.filled(r):
            if r > header and c >= left:
                break
            text = words(grid.label(r, c))
            is_corner = r == header and c <= left
            is_axis = (text == "from" and r < header and c > left) or (text == "to" and r > header)
            is_title = r < header or is_corner
            if (
                is_axis
                or (is_title and _TRANSPOSED.search(text))
                or (is_corner and _TO_FROM.search(text))
            ):
                raise InstanceError(
                    f"{grid.at(r)}: {quote(grid.label(r, c))} suggests that a row is where a trip "
                    "ends. A row must be where it starts: transpose the table if need be, and "
                    'label it "from \\ to".'
                )
