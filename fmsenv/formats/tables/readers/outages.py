"""The outages table: station, from, to. A date may have its own column, and a duration end it."""

import datetime
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import Entry
from fmsenv.formats.tables.cells.dates import time_of_day
from fmsenv.formats.tables.cells.measures import MILLISECONDS
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.headers.time_columns import TimeColumn, time_fit
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.shop.limits import MAX_OUTAGES


def is_outages(columns: Columns) -> bool:
    has = {
        role for role in ("station", "from", "to", "date", "duration") if columns.candidates(role)
    }
    return "station" in has and ("date" in has or ("from" in has and len(has) > 2))


def read_outages(
    columns: Columns, stations: Stations, moments: Moments, units: Units
) -> list[Entry]:
    grid = columns.grid
    days = _take_columns(columns, stations)
    dated = [
        c for c in days.values() if any(moments.is_dated(columns, r, c) for r in columns.records)
    ]
    if not moments.has_start and (dated or moments.lacks_start(columns, ("from", "to"))):
        moments.ask_for_start(grid.place, f"the outages table {quote(grid.title)}", columns)
        return []
    durations = (
        TimeColumn(columns, "duration", Units(units.default)) if "duration" in columns else None
    )
    entries: list[Entry] = []
    for r in columns.records:
        start = _moment(columns, r, "from", days.get("from"), moments)
        end = None
        if durations and not columns.label(r, "to"):
            end = _after(start, durations.at(r), units, columns, r)
        elif "to" in columns or days:
            end = _moment(columns, r, "to", days.get("to", days.get("from")), moments)
        if start is None or end is None:
            raise InstanceError(f"{grid.at(r)}: an outage needs both a beginning and an end.")
        is_one_day = "from" in days and "to" not in days
        if (
            is_one_day
            and isinstance(start, str)
            and isinstance(end, str)
            and start[:11] < end < start
        ):
            end = f"{datetime.date.fromisoformat(end[:10]) + datetime.timedelta(1)}{end[10:]}"
        label = columns.label(r, "station")
        if label and stations.means_all(label):
            machines = tuple(stations.visits)
        else:
            machines = stations.at(grid, r, columns["station"])
        entries += [(grid.at(r), {"station": name, "from": start, "to": end}) for name in machines]
        if len(entries) > MAX_OUTAGES:
            raise InstanceError(f"{grid.at(r)}: more than the limit of {MAX_OUTAGES:,} outages.")
    return entries


def _take_columns(columns: Columns, stations: Stations) -> dict[str, int]:
    """Returns the columns that hold only the day of a "from" or a "to"."""
    grid = columns.grid
    columns.take("station", columns.mostly(lambda r, c: stations.is_in(grid, r, c)))
    is_clock = columns.mostly(lambda r, c: not grid.is_number(r, c) and time_of_day(grid, r, c))
    days: dict[str, int] = {}
    for role in ("from", "to"):
        found = columns.candidates(role)
        if len(found) > 1 and is_clock(found[0]) and not is_clock(found[1]):
            days[role] = found[1]
            grid.marks.columns[found[1]] = f"{role} (date)"
        columns.take(role)
    if "from" not in days and (c := columns.take("date")) is not None:
        days["from"] = c
    columns.take("duration", time_fit(columns))
    columns.require()
    return days


def _moment(columns: Columns, r: int, role: str, day: int | None, moments: Moments) -> Any:
    grid = columns.grid
    if day is not None and grid.label(r, day):
        clock = time_of_day(grid, r, columns[role]) if role in columns else None
        if clock or not columns.label(r, role):
            date = moments.dates.read(grid, r, day)
            return f"{date[:10]}T{clock}" if clock else date
    return moments.at(columns, r, role) if role in columns else None


def _after(start: Any, duration: Timed, units: Units, columns: Columns, r: int) -> Any:
    """A duration from a date is on the wall's clock, and from a shop time in working time."""
    grid, unit = columns.grid, duration.unit or units.default
    if isinstance(start, Timed) and duration.unit in (None, start.unit):
        return units.add(Timed(start.value + duration.value, start.unit), grid, r)
    own = start.unit or units.default if isinstance(start, Timed) else unit
    if start is None:
        return None
    if unit is None or own is None:
        raise InstanceError(
            f"{grid.at(r)}: the outage's beginning or its duration lacks a unit. Put one in the "
            "header, or give --setting time_unit=min."
        )
    length = duration.value * MILLISECONDS[unit]
    if isinstance(start, Timed):
        return units.add(Timed(start.value + length / MILLISECONDS[own], own), grid, r)
    try:
        moment = datetime.datetime.fromisoformat(start) + datetime.timedelta(milliseconds=length)
    except (ValueError, OverflowError):
        raise InstanceError(f"{grid.at(r)}: the outage's end is no date. Give `to`.") from None
    return moment.isoformat()
