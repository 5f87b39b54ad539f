"""A travel table: a matrix, half of one, or a list of trips; of times or of distances."""

import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import DASHES
from fmsenv.formats.options import Options
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import Measure, split_unit, title_unit
from fmsenv.formats.tables.cells.names import Name, Names, as_name, is_total
from fmsenv.formats.tables.cells.units import Timed, Units, is_time
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.time_columns import TimeColumn, time_fit
from fmsenv.formats.tables.readers.distances import Speed, cell_length, distance_sign, length_in
from fmsenv.formats.tables.readers.matrix import (
    check_size,
    find_corner,
    find_matrix,
    refuse_transposed,
)
from fmsenv.formats.tables.readers.settings import Settings
from fmsenv.formats.tables.readers.stations import listed_names
from fmsenv.shop.limits import MAX_MACHINES
from fmsenv.shop.notices import remark, warn

Times = list[list[Timed]]
Cells = dict[tuple[int, int], tuple[int, int]]  # a trip's row and column, by its two stations
Read = Callable[[int, int], Timed]


class Travel(NamedTuple):
    names: Names
    rows: list[int]  # where each station is first named
    times: Times
    loaded: Times | None = None  # from a second column of a list


def is_travel(grid: Grid, options: Options) -> bool:
    try:
        if _list_columns(grid, options):
            return True
        check_size(grid)
        header, left = find_corner(grid)
    except InstanceError:
        return False
    down = {grid.label(r, left) for r in grid.filled_rows(header + 1)}
    return len(down & {*grid.labels[header]} - {""}) > max(1, len(down) / 2)


def read_travel_table(
    grid: Grid, options: Options, settings: Settings, units: Units, unit: str | None = None
) -> Travel:
    """`unit` is for a matrix that states none."""
    columns = _list_columns(grid, options)
    if columns:
        return _from_list(columns, settings, units)
    names, header, left, rows, across = find_matrix(grid)
    corner = " ".join(filter(None, (grid.label(header, c) for c in range(left + 1))))
    not_units = r"(?i:\b(from|to)\b|(?<=station)\(s\))| [A-Z]$"  # as in "Hall D"
    stated = split_unit(f"of {re.sub(not_units, '', corner)}")[1] or title_unit(grid, header)
    measures = {c: Measure(own or stated or unit) for c, own in across}
    cells = {(a, b): (r, c) for a, r in enumerate(rows) for b, (c, _) in enumerate(across)}
    has_unit = bool(stated or any(own for _, own in across))
    speed = _speed(grid, header, [corner], cells, has_unit, settings, units)

    def read(r: int, c: int) -> Timed:
        return speed.time(grid, r, c) if speed else units.read(grid, r, c, measures[c])

    zero = Timed(0, measures[across[0][0]].unit)
    times = _fill(grid, names, _without_empty_half(grid, cells, settings), read, zero)
    if times != [list(column) for column in zip(*times, strict=True)]:
        refuse_transposed(grid, header, left)
    return Travel(names, rows, times)


def without_travel(routes: Columns, settings: Settings, exit_given: object) -> Travel:
    """For a shop with no travel table: L/U and the stations that the routes name, no time apart."""
    grid = routes.grid
    names: dict[str, Name] = {}
    ends = [line and line.text for line in map(settings.line, ("load_station", "exit_station"))]
    found = [*routes.candidates("station")[:1], *routes.candidates("alternative")[:1]]
    cells = (grid.label(r, c) for r in routes.body for c in found if not is_total(grid.label(r, c)))
    listed = (text for cell in dict.fromkeys(cells) for text in listed_names(cell))
    for text in filter(
        None, (ends[0] or "L/U", *listed, exit_given if isinstance(exit_given, str) else ends[1])
    ):
        name = as_name(text, grid.place)
        names.setdefault(name.key, name)
        if len(names) > MAX_MACHINES + 1:
            raise InstanceError(f"{grid.place}: more than the limit of {MAX_MACHINES} machines.")
    zeros = [[Timed(0, None)] * len(names) for _ in names]
    return Travel(Names(list(names.values())), [], zeros)


def _list_columns(grid: Grid, options: Options) -> Columns | None:
    """Those of a list. A matrix may have the words from and to as well, or stations so named."""
    first, second = (*grid.filled_rows(), -1, -1)[:2]
    if grid.label(first, 1) == grid.label(second, 0) != "" and grid.label(second, 1) == "0":
        return None  # the usual matrix, told quickly
    columns = Columns(grid, "travel", options)
    starts, ends = columns.candidates("from"), columns.candidates("to")
    if not starts or not ends or columns.title(ends[0]) in columns.values(starts[0]):
        return None
    return columns


def _from_list(columns: Columns, settings: Settings, units: Units) -> Travel:
    grid = columns.grid
    for role in ("from", "to", "loaded", "time"):
        columns.take(role, None if role in ("from", "to") else time_fit(columns))
    columns.require()
    others = columns.candidates("time")  # the distances from which the times were worked out
    grid.marks.harmless.update(c for c in others if distance_sign([columns.title(c)]))
    found: dict[str, tuple[int, Name, int]] = {}
    trips: dict[tuple[int, int], int] = {}
    start = None
    for r in columns.records:
        if not columns.label(r, "to") and is_total(columns.label(r, "from")):
            continue
        start = grid.name(r, columns["from"]) if columns.label(r, "from") or not start else start
        ends = (start, grid.name(r, columns["to"]))
        a, b = (found.setdefault(name.key, (len(found), name, r))[0] for name in ends)
        if len(found) > MAX_MACHINES + 1:
            raise InstanceError(f"{grid.at(r)}: more than the limit of {MAX_MACHINES} machines.")
        first = trips.setdefault((a, b), r)
        if any(columns.label(r, role) != columns.label(first, role) for role in ("time", "loaded")):
            raise InstanceError(
                f"{grid.at(r)}: the trip from {quote(ends[0].text)} to {quote(ends[1].text)} is "
                f"already in row {first + 1}, with another time. Keep one."
            )
    if not trips:
        raise InstanceError(f"{grid.at(columns.header)}: no trip follows the header.")
    names = Names([name for _, name, _ in found.values()])
    if one_way := [(a, b) for a, b in trips if (b, a) not in trips]:
        here, there = (quote(names.texts[station]) for station in one_way[0])
        said = f"{grid.place}: a trip that is listed in one direction only, such as {here} to "
        tell = remark if all((b, a) not in trips or a == b for a, b in trips) else warn
        tell(f"{said}{there}, takes as long in the other.")

    def times(role: str) -> Times:
        c = columns[role]
        cells = {trip: (r, c) for trip, r in trips.items()}
        beside = {grid.label(r, c + 1) for r in trips.values()}
        length = length_in(sorted(beside)) if len(beside) == 1 else None
        captions = [columns.title(c), *(beside if length else ())]
        column = None if length_in(captions) else TimeColumn(columns, role, units)
        has_unit = bool(column and column.has_unit)
        speed = _speed(grid, columns.header, captions, cells, has_unit, settings, units)

        if speed:
            return _fill(grid, names, cells, lambda r, c: speed.time(grid, r, c), Timed(0, None))
        timed = column or TimeColumn(columns, role, units)
        return _fill(grid, names, cells, lambda r, _: timed.at(r), Timed(0, timed.measure.unit))

    rows = [r for _, _, r in found.values()]
    return Travel(names, rows, times("time"), times("loaded") if "loaded" in columns else None)


def _speed(
    grid: Grid,
    header: int,
    captions: list[str],
    cells: Cells,
    has_unit: bool,
    settings: Settings,
    units: Units,
) -> Speed | None:
    """The speed, if the table holds distances."""
    line = settings.line("speed")
    titles = [grid.label(r, c) for r in range(header) for c in grid.filled(r)]
    captions = [*captions, *titles, grid.title]
    filled = [cell for (a, b), cell in cells.items() if a != b and grid.label(*cell)][:20]
    lengths = [length for cell in filled if (length := cell_length(grid, *cell)[1])]
    has_unit = has_unit or (not lengths and any(is_time(grid.label(*cell)) for cell in filled))
    if has_unit and line:
        warn(f"{line.place}: the speed is not used, since {grid.place} holds times.", "the speed")
    if has_unit:
        return None
    if line:
        return Speed(line, length_in([*lengths, *captions]), units)
    if sign := distance_sign([*lengths, *captions]):
        raise InstanceError(
            f"{grid.at(header)}: {quote(sign)} suggests distances, not times. Give the vehicles' "
            'speed, as in --speed "1.2 m/s", or as the setting speed. If these are times, label '
            "them with s, min or h, or give --speed 1."
        )
    return None


def _without_empty_half(grid: Grid, cells: Cells, settings: Settings) -> Cells:
    """The cells of a matrix, less a triangle that only stands for the other one."""
    upper = [(a, b) for a, b in cells if a < b]
    lower = [(b, a) for a, b in upper]
    symmetric = settings.is_on("symmetric")
    for half, other, side in ((lower, upper, "below"), (upper, lower, "above")):
        if not all(_is_nothing(grid.label(*cells[trip])) for trip in half):
            continue
        is_blank = all(grid.label(*cells[trip]) in DASHES for trip in half)
        nothings = sum(_is_nothing(grid.label(*cells[trip])) for trip in other)
        if symmetric is False or not half or (not is_blank and 2 * nothings >= len(other)):
            continue
        said = (
            f"{grid.place}: the half {side} the diagonal is {'blank' if is_blank else 'all zero'}"
        )
        if is_blank or symmetric:
            remark(f"{said}, so each trip takes as long in both directions.")
        elif len(half) == 1:
            continue
        else:
            warn(
                f"{said}, so it is taken to mirror the other half. --setting symmetric=yes "
                "confirms that, and symmetric=no keeps the zeros."
            )
        empty = set(half)
        return {trip: cell for trip, cell in cells.items() if trip not in empty}
    return cells


def _is_nothing(label: str) -> bool:
    return label in DASHES or bool(re.fullmatch(r"0[0.,:]*( ?[^\W\d]+)?", label))


def _fill(grid: Grid, names: Names, cells: Cells, read: Read, zero: Timed) -> Times:
    """A trip that has no cell takes as long as the way back."""
    size = len(names.texts)
    times = [[zero] * size for _ in range(size)]
    for a, b in itertools.product(range(size), repeat=2):
        cell = cells.get((a, b)) or cells.get((b, a))
        if a == b and (cell is None or grid.label(*cell) in DASHES):
            continue
        if cell is None:
            raise InstanceError(
                f"{grid.place}: has no trip between {quote(names.texts[a])} and "
                f"{quote(names.texts[b])}. Add one: every two stations need a time."
            )
        times[a][b] = time = read(*cell)
        if a == b and time.value:
            raise InstanceError(
                f"{grid.at(cell[0])}: the time from a station to itself, in column {cell[1] + 1}, "
                f"must be 0, blank or a dash, got {time.value}."
            )
    return times
