"""The outages table: a station or a vehicle, and a period."""

import datetime
import re
from functools import partial
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import Entry
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.readers.hours import Hours, opening_time
from fmsenv.formats.tables.readers.periods import Periods
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.vocabulary.keywords import DISABLED, VEHICLES
from fmsenv.formats.tables.words import has_word, words
from fmsenv.shop.limits import MAX_OUTAGES
from fmsenv.shop.notices import remark

_VEHICLE = rf"(?:(?:{VEHICLES.replace(' ', '|')}|v) ?(?:no |nr |# )?)"


def is_outages(columns: Columns) -> bool:
    roles = ("station", "vehicle", "from", "to", "date", "duration")
    has = {role for role in roles if columns.candidates(role)}
    has_period = "date" in has or ("from" in has and not has.isdisjoint(("to", "duration")))
    return has_period and not has.isdisjoint(("station", "vehicle"))


def read_outages(
    columns: Columns,
    stations: Stations,
    moments: Moments,
    units: Units,
    shifts: list[Hours],
    horizon: datetime.date,
) -> list[Entry]:
    grid = columns.grid
    if columns.take("vehicle") is None or columns.candidates("station"):
        columns.take("station", columns.mostly(lambda r, c: stations.is_in(grid, r, c)))
    periods = Periods(columns, moments, units, horizon)
    columns.require()
    columns.take("status")
    if periods.need_start():
        moments.ask_for_start(grid.place, f"the outages table {quote(grid.title)}", columns)
        return []
    entries: list[Entry] = []
    for r in columns.records:
        if has_word(status := columns.label(r, "status"), DISABLED):
            remark(f"{grid.at(r)}: is {quote(status)}, so it is no outage.")
            continue
        idle = _out_of_service(columns, r, stations)
        for start, end in periods.of(r, partial(opening_time, shifts, idle[0].get("station"))):
            if start is None or end is None:
                raise InstanceError(f"{grid.at(r)}: an outage needs both a beginning and an end.")
            entries += [(grid.at(r), which | {"from": start, "to": end}) for which in idle]
            if len(entries) > MAX_OUTAGES:
                raise InstanceError(
                    f"{grid.at(r)}: more than the limit of {MAX_OUTAGES:,} outages."
                )
    return entries


def _out_of_service(columns: Columns, r: int, stations: Stations) -> list[dict[str, Any]]:
    """The row's machines or its vehicle, as keys of an outage. "AGV 2" may stand as a station."""
    grid, station, vehicle = columns.grid, columns.label(r, "station"), columns.label(r, "vehicle")
    if vehicle not in BLANKS or "station" not in columns:
        number = re.fullmatch(rf"{_VEHICLE}?(\d{{1,9}})", words(vehicle))
        if station not in BLANKS:
            raise InstanceError(
                f"{grid.at(r)}: has both a station and a vehicle. Make it two rows."
            )
        if number is None:
            raise InstanceError(
                f"{grid.at(r)}: expected a vehicle's number, from 1, got {quote(vehicle)}."
            )
        return [{"vehicle": int(number[1])}]
    if station not in stations and (number := re.fullmatch(rf"{_VEHICLE}(\d+)", words(station))):
        return [{"vehicle": int(number[1])}]
    is_all = station and stations.means_all(station)
    machines = (
        tuple(stations.visits) or stations.machines
        if is_all
        else stations.at(grid, r, columns["station"])
    )
    return [{"station": name} for name in machines]
