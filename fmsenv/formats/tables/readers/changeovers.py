"""The changeovers table: a list of from, to, time and perhaps station; or matrices of families."""

import itertools
import re
from collections.abc import Iterator, Sequence

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import Entry
from fmsenv.formats.numerals import DASHES, is_numeral
from fmsenv.formats.options import Options
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import Measure, split_unit, title_unit
from fmsenv.formats.tables.cells.names import Families, Name, is_any_family, is_total
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.time_columns import TimeColumn, holds_time, time_fit
from fmsenv.formats.tables.readers.matrix import refuse_transposed
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_CHANGEOVERS
from fmsenv.shop.notices import remark, warn

_Cell = tuple[int, tuple[str | None, ...], Name, Name, Timed]  # row, machines, from, to, time


def is_changeovers(grid: Grid, options: Options) -> bool:
    return Columns(grid, "changeovers", options).is_complete or bool(_corners(grid))


def read_changeovers(
    grids: Sequence[Grid],
    options: Options,
    stations: Stations,
    units: Units,
    families: Families,
    usual: Sequence[Name],
    symmetric: bool | None,
) -> list[Entry]:
    """`usual` are the families that "*" or "any" stands for, where no entry names the pair."""
    entries: list[Entry] = []
    wildcards: list[tuple[str, _Cell]] = []
    known = {name.key for name in usual}

    def is_any(name: Name) -> bool:
        return is_any_family(name.text) and name.key not in known and name.key[0] != "\0"

    def add(place: str, machine: str | None, before: str, after: str, time: Timed) -> None:
        entries.append((place, {"station": machine, "from": before, "to": after, "time": time}))
        if len(entries) > MAX_CHANGEOVERS:
            raise InstanceError(f"{place}: more than the limit of {MAX_CHANGEOVERS:,} changeovers.")

    for grid in grids:
        for cell in _cells(grid, options, stations, units, symmetric):
            r, machines, before, after, time = cell
            if is_any(before) or is_any(after):
                wildcards.append((grid.at(r), cell))
            elif families.of(before) != families.of(after) or time.value:
                for machine in machines:
                    add(grid.at(r), machine, families.of(before), families.of(after), time)
    given = {(x["station"], x["from"], x["to"]) for _, x in entries} if wildcards else set()
    wildcards.sort(key=lambda pair: is_any(pair[1][2]) and is_any(pair[1][3]))
    for place, (_, machines, *ends, time) in wildcards:
        remark(f"{place}: {quote(next(filter(is_any, ends)).text)} stands for every family.")
        sides = ([*map(families.of, usual if is_any(end) else [end])] for end in ends)
        for machine, (first, second) in itertools.product(machines, itertools.product(*sides)):
            if first != second and (machine, first, second) not in given:
                given.add((machine, first, second))
                add(place, machine, first, second, time)
    return entries


def _cells(
    grid: Grid, options: Options, stations: Stations, units: Units, symmetric: bool | None
) -> Iterator[_Cell]:
    columns = Columns(grid, "changeovers", options)
    if corners := [] if columns.is_complete else _corners(grid):
        return _from_matrices(grid, corners, stations, units, symmetric)
    return _from_list(columns, stations, units)


def _from_list(columns: Columns, stations: Stations, units: Units) -> Iterator[_Cell]:
    grid = columns.grid
    for role in ("from", "to", "station"):
        columns.take(role)
    columns.take("time", time_fit(columns))
    columns.require()
    times = TimeColumn(columns, "time", units)
    captions = [] if "station" in columns else [*_above(grid, columns.header, -1), grid.title]
    usual = _named_in(captions, stations)
    for r in columns.records:
        if not columns.label(r, "to") and any(map(is_total, grid.labels[r])):
            continue
        machines = usual
        if not stations.means_all(columns.label(r, "station")):
            machines = stations.at(grid, r, columns["station"])
        before, after = (grid.name(r, columns[role]) for role in ("from", "to"))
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
    symmetric: bool | None,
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
        order = [fold(grid.label(header, c)) for c in across]
        across = [c for c in across if any(holds_time(grid, r, c) for r in rows)]
        marks.columns.update(dict.fromkeys([*range(left + 1), *across], ""))
        marks.rows.update([*range(last + 1, header + 1), *rows])
        if (header, left) == corners[0]:
            refuse_transposed(grid, header, left)
        cells = []
        for r in rows:
            if grid.label(r, left - 1):
                machines = stations.at_or_all(grid, r, left - 1)
            for c in across:
                if grid.label(r, c) not in DASHES:
                    time = units.read(grid, r, c, Measure(unit))
                    cells.append((r, machines, grid.name(r, left), grid.name(header, c), time))
        yield from cells
        for _, own in (
            itertools.groupby(cells, lambda cell: cell[1]) if symmetric is not False else ()
        ):
            yield from _other_half(grid, list(own), order, is_sure=bool(symmetric))
        last = max(rows, default=header)


def _other_half(grid: Grid, cells: list[_Cell], order: list[str], is_sure: bool) -> list[_Cell]:
    """The mirror image of a matrix that has one half filled and the other blank, or else none."""
    index = {key: k for k, key in enumerate(order)}
    pairs = [
        (index.get(a.key, -1), index.get(b.key, -1)) for *_, a, b, _ in cells if a.key != b.key
    ]
    is_half = len(pairs) == len(order) * (len(order) - 1) // 2 and -1 not in itertools.chain(*pairs)
    if not is_half or len({a < b for a, b in pairs}) != 1:
        return []
    (remark if is_sure else warn)(
        f"{grid.at(cells[0][0])}: half of the matrix is blank, so it is taken to mirror the other "
        "half. --setting symmetric=yes confirms that, and symmetric=no leaves it blank."
    )
    return [(r, machines, b, a, time) for r, machines, a, b, time in cells if a.key != b.key]


def _above(grid: Grid, header: int, last: int) -> list[str]:
    return [label for r in range(last + 1, header) for label in grid.labels[r] if label]


def _named_in(captions: list[str], stations: Stations) -> tuple[str | None, ...]:
    """The machines that the first caption to name any names, or else None for all of them."""
    bare = (re.sub(r"(?i)from\W+to", "", split_unit(caption)[0]) for caption in captions)
    return next(filter(None, map(stations.named_in, bare)), (None,))
