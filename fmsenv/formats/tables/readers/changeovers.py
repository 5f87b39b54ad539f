"""The changeovers table: a list of from, to, time and perhaps station; or matrices of families."""

import re
from collections.abc import Iterator

from fmsenv.errors import InstanceError
from fmsenv.formats.draft import Entry
from fmsenv.formats.numerals import DASHES, is_numeral
from fmsenv.formats.options import Options
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import Measure, split_unit, title_unit
from fmsenv.formats.tables.cells.names import Families
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.time_columns import TimeColumn, holds_time, time_fit
from fmsenv.formats.tables.readers.matrix import refuse_transposed
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_CHANGEOVERS

_Cell = tuple[int, tuple[str | None, ...], str, str, Timed]  # row, machines, from, to, time


def is_changeovers(grid: Grid, options: Options) -> bool:
    return Columns(grid, "changeovers", options).is_complete or bool(_corners(grid))


def read_changeovers(
    grid: Grid, options: Options, stations: Stations, units: Units, families: Families
) -> list[Entry]:
    columns = Columns(grid, "changeovers", options)
    corners = [] if columns.is_complete else _corners(grid)
    cells = (
        _from_matrices(grid, corners, stations, units, families)
        if corners
        else _from_list(columns, stations, units, families)
    )
    entries: list[Entry] = []
    for r, machines, before, after, time in cells:
        if before != after or time.value:
            entry = {"from": before, "to": after, "time": time}
            entries += [(grid.at(r), {"station": machine} | entry) for machine in machines]
        if len(entries) > MAX_CHANGEOVERS:
            raise InstanceError(
                f"{grid.at(r)}: more than the limit of {MAX_CHANGEOVERS:,} changeovers."
            )
    return entries


def _from_list(
    columns: Columns, stations: Stations, units: Units, families: Families
) -> Iterator[_Cell]:
    grid = columns.grid
    for role in ("from", "to", "station"):
        columns.take(role)
    columns.take("time", time_fit(columns))
    columns.require()
    times = TimeColumn(columns, "time", units)
    captions = [] if "station" in columns else [*_above(grid, columns.header, -1), grid.title]
    usual = _named_in(captions, stations)
    for r in columns.records:
        machines = usual
        if not stations.means_all(columns.label(r, "station")):
            machines = stations.at(grid, r, columns["station"])
        before, after = (families.of(grid.name(r, columns[role])) for role in ("from", "to"))
        yield r, machines, before, after, times.at(r)


def _corners(grid: Grid) -> list[tuple[int, int]]:
    """Each matrix's: a cell with the same two names or more to its right and below it."""
    rows = grid.filled_rows()
    below: list[dict[str, int]] = [{}, {}, {}, {}]  # the last row of each name, by column
    for r in rows:
        for left, names in enumerate(below):
            names[fold(grid.label(r, left))] = r
    corners: list[tuple[int, int]] = []
    for r in rows:
        for left, names in enumerate(below):
            across = [fold(label) for label in grid.labels[r][left + 1 :] if label not in DASHES]
            shared = {label for label in across if names.get(label, -1) > r}
            is_text = not all(map(is_numeral, shared)) or not corners
            if len(shared) > 1 and 2 * len(shared) > len(across) and is_text:
                corners.append((r, left))
                break
    return corners


def _from_matrices(
    grid: Grid,
    corners: list[tuple[int, int]],
    stations: Stations,
    units: Units,
    families: Families,
) -> Iterator[_Cell]:
    """A matrix's machine is named in a column before the families, its corner, or a title."""
    marks, last = grid.marks, -1
    marks.header = corners[0][0]
    ends = [*(r for r, _ in corners[1:]), len(grid.rows)]
    for (header, left), end in zip(corners, ends, strict=True):
        corner = [grid.label(header, c) for c in range(left + 1)]
        machines = _named_in([*corner, *_above(grid, header, last), grid.title], stations)
        unit = split_unit(f"of {corner[-1]}")[1] or title_unit(grid, marks.header)
        across = [c for c in grid.filled(header) if c > left]
        rows = [r for r in grid.filled_rows(header + 1) if r < end]
        rows = [r for r in rows if any(holds_time(grid, r, c) for c in across)]
        across = [c for c in across if any(holds_time(grid, r, c) for r in rows)]
        marks.columns.update(dict.fromkeys([*range(left + 1), *across], ""))
        marks.rows.update([*range(last + 1, header + 1), *rows])
        if (header, left) == corners[0]:
            refuse_transposed(grid, header, left)
        for r in rows:
            if grid.label(r, left - 1):
                machines = stations.at_or_all(grid, r, left - 1)
            before = families.of(grid.name(r, left))
            for c in across:
                if grid.label(r, c) not in DASHES:
                    time = units.read(grid, r, c, Measure(unit))
                    yield r, machines, before, families.of(grid.name(header, c)), time
        last = max(rows, default=header)


def _above(grid: Grid, header: int, last: int) -> list[str]:
    return [label for r in range(last + 1, header) for label in grid.labels[r] if label]


def _named_in(captions: list[str], stations: Stations) -> tuple[str | None, ...]:
    """The machines that the first caption to name any names, or else None for all of them."""
    bare = (re.sub(r"(?i)from\W+to", "", split_unit(caption)[0]) for caption in captions)
    return next(filter(None, map(stations.named_in, bare)), (None,))
