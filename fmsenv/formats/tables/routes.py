"""The routes table: job, step, station, time."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import warn
from fmsenv.formats.tables.columns import Columns, find_columns
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.matrix import find_station
from fmsenv.formats.tables.names import Name, Names, is_total
from fmsenv.formats.tables.units import Timed, Units, as_unit, words
from fmsenv.limits import MAX_ROUTE_STEPS, MAX_STEPS, MAX_TYPES


class _Step(NamedTuple):
    number: float
    row: int
    station: int
    time: Timed


def route_columns(grid: Grid) -> Columns:
    return find_columns(grid, ("job", "station", "time"), ("step", "unit"))


def read_routes(columns: Columns, stations: Names, units: Units) -> dict[Name, list[list[object]]]:
    """Each job type's route, in the order in which the types first appear."""
    grid = columns.grid
    rows = _step_rows(columns)
    numbers = _step_numbers(columns, rows)
    unit = columns.unit("time")
    routes: dict[str, list[_Step]] = {}
    spellings: dict[str, Counter[str]] = {}
    job: Name | None = None
    for r in rows:
        if grid.text(r, columns["job"]):
            job = grid.name(r, columns["job"])
            spellings.setdefault(job.key, Counter())[job.text] += 1
        elif job is None or numbers[r] < routes[job.key][-1].number:
            raise InstanceError(
                f"{grid.at(r)}: the job is blank, and the row does not continue the steps above."
            )
        columns.refuse_split_number(r, "time")
        station = _machine(grid, r, columns["station"], stations)
        time = units.read(grid, r, columns["time"], row_unit(columns, r, unit))
        route = routes.setdefault(job.key, [])
        route.append(_Step(numbers[r], r, station, time))
        if len(route) > MAX_ROUTE_STEPS:
            raise InstanceError(f"{grid.at(r)}: more than the limit of {MAX_ROUTE_STEPS:,} steps.")
    if not routes:
        raise InstanceError(f"{grid.at(columns.header)}: no route follows the header.")
    names = [Name(spellings[key].most_common(1)[0][0], key) for key in routes]
    is_numbered = any(number != r for r, number in numbers.items())
    for name in names:
        if not is_numbered and len(spellings[name.key]) > 1:
            first, second, *_ = map(quote, spellings[name.key])
            warn(f"{grid.place}: {first} and {second} are taken as one job.")
    return {name: _in_order(grid, name, routes[name.key], is_numbered) for name in names}


def _step_rows(columns: Columns) -> list[int]:
    """The rows that hold steps. Too many are refused before any is read."""
    grid = columns.grid
    if len(grid.filled_rows()) > 2 * MAX_STEPS:
        raise InstanceError(f"{grid.place}: holds more than the limit of {MAX_STEPS:,} steps.")
    rows, jobs = [], {""}
    for r in columns.records():
        if not _is_sum(columns, r):
            rows.append(r)
            jobs.add(grid.text(r, columns["job"]) and grid.name(r, columns["job"]).key)
        if len(jobs) - 1 > MAX_TYPES:
            raise InstanceError(f"{grid.at(r)}: more than the limit of {MAX_TYPES:,} job types.")
    return rows


def _is_sum(columns: Columns, r: int) -> bool:
    """Whether a row holds a total: it says so, and names no station."""
    grid = columns.grid
    job, station = (grid.label(r, columns[role]) for role in ("job", "station"))
    if station and (r, columns["station"]) not in grid.merged:
        return not job and words(station) in ("total", "subtotal", "sum")
    return any(is_total(grid.label(r, c)) for c in grid.filled(r) if c < columns["time"])


def _step_numbers(columns: Columns, rows: list[int]) -> dict[int, float]:
    """Each row's step number. Where there are none, the row's own number serves."""
    grid = columns.grid
    if "step" not in columns:
        return {r: r for r in rows}
    c = columns["step"]
    labelled = {r: re.fullmatch(r"(\D{0,20}?)[ .#-]*(\d{1,9})\.?", grid.text(r, c)) for r in rows}
    if not any(labelled[r] or grid.is_number(r, c) for r in rows):
        header = quote(grid.label(columns.header, c))
        warn(f"{grid.at(columns.header)}: {header} holds no numbers, so steps go by row order.")
        return {r: r for r in rows}
    if len({match[1].casefold() for match in labelled.values() if match}) > 1:
        labelled = dict.fromkeys(rows)  # "Drill 2" and "Mill 1" are not steps 2 and 1
    return {
        r: int(match[2]) if match and match[1] else grid.number(r, c, "a step number")
        for r, match in labelled.items()
    }


def station_of(grid: Grid, r: int, c: int, stations: Names) -> int:
    """The station that a cell names or, where no name could be meant, numbers."""
    if not grid.text(r, c):
        raise InstanceError(f"{grid.at(r)}: the station is blank, in column {c + 1}.")
    name = grid.name(r, c)
    if stations.find(name) is None and re.fullmatch(r"[0-9]{1,3}", name.text):
        index = int(name.text)
        texts = stations.texts
        alike = [i for i, text in enumerate(texts) if re.search(rf"(?<!\d)0*{index}$", text)]
        if index < len(texts) and alike in ([], [index]) and not any(map(str.isdigit, texts)):
            if index and not alike:
                warn(f"{grid.place}: station numbers count the travel table's rows, L/U being 0.")
            return index
    return find_station(name, stations, grid.at(r))


def _machine(grid: Grid, r: int, c: int, stations: Names) -> int:
    station = station_of(grid, r, c, stations)
    if station == 0:
        raise InstanceError(
            f"{grid.at(r)}: {quote(stations.texts[0])} is the first row of the travel table, and "
            "so the load/unload station. A route lists machines only."
        )
    return station


def row_unit(columns: Columns, r: int, unit: str | None) -> str | None:
    """A unit column may hold time units, or others such as pieces and metres."""
    text = columns.grid.label(r, columns["unit"]) if "unit" in columns else ""
    own = as_unit(text)
    if own and unit and own != unit:
        raise InstanceError(f"{columns.grid.at(r)}: the row says {own}, but the header {unit}.")
    return own or unit


def _in_order(grid: Grid, job: Name, steps: list[_Step], is_numbered: bool) -> list[list[object]]:
    steps = sorted(steps)
    for before, step in itertools.pairwise(steps if is_numbered else ()):
        if step.number == before.number:
            raise InstanceError(
                f"{grid.at(step.row)}: duplicate step {step.number} of {quote(job.text)}, already "
                f"in row {before.row + 1}. Renumber it or, if it is an alternative machine, "
                "delete one of the rows."
            )
        if step.number == before.number + 2 and steps[0].number == 1:
            warn(f"{grid.at(step.row)}: {quote(job.text)} has no step {before.number + 1}.")
    return [[step.station, step.time] for step in steps]
