"""The keys `time_unit` and `calendar`."""

import re
from collections.abc import Iterable, Mapping
from datetime import time
from typing import Any

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop import fields, limits
from fmsenv.shop.calendar import UNIT_MILLISECONDS, Calendar
from fmsenv.shop.jobs import JobType
from fmsenv.shop.serialising import plain
from fmsenv.shop.shifts import WEEKDAYS, Closure, Shift
from fmsenv.validation.context import Setting
from fmsenv.validation.dates import as_day, as_moment

_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?|24:00(?::00)?", re.ASCII)
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LAST_YEAR = 9998 - limits.MAX_CALENDAR_YEARS


def as_unit(value: Any) -> str | None:
    if value is not None and not (isinstance(value, str) and value in UNIT_MILLISECONDS):
        raise InstanceError(
            f"time_unit: unknown unit {quote(value)}. {suggest(value, UNIT_MILLISECONDS)}"
        )
    return value


def as_calendar(value: Any, unit: str | None, setting: Setting) -> Calendar | None:
    if value is None:
        return None
    if unit is None:
        raise InstanceError(f"calendar: needs a time_unit. {suggest(None, UNIT_MILLISECONDS)}")
    given = plain(value) if isinstance(value, Calendar) else value
    table = fields.as_table(given, "calendar", ("start", "closed", "shifts"), ("start",))
    start = as_moment(table["start"], "calendar.start")
    if start.year > _LAST_YEAR:
        raise InstanceError(f"calendar.start: {start} is after the year {_LAST_YEAR}.")
    closed, closures = set(), []
    most = limits.MAX_CLOSED_DAYS
    for i, entry in enumerate(
        fields.as_entries(table.get("closed"), "calendar.closed", "dates", most)
    ):
        if isinstance(entry, Mapping | Closure):
            closures.append(_closure(plain(entry), f"calendar.closed[{i}]", setting))
        else:
            closed.add(as_day(entry, f"calendar.closed[{i}]"))
    shifts = (Shift(),) if table.get("shifts") is None else _shifts(table["shifts"], setting)
    names_any = any(x.stations for x in shifts) or any(x.stations for x in closures)
    machines = setting.machines if names_any else ()
    calendar = Calendar(start, tuple(sorted(closed)), shifts, unit, tuple(closures), machines)
    return value if isinstance(value, Calendar) and value == calendar else calendar


def _shifts(value: Any, setting: Setting) -> tuple[Shift, ...]:
    listed = fields.as_list(value, "calendar.shifts", "shifts", limits.MAX_SHIFTS)
    if len(listed) == 0:
        raise InstanceError(
            "calendar.shifts: the calendar has no working time. List a shift, or leave the key "
            "out to work round the clock."
        )
    return tuple(_shift(x, f"calendar.shifts[{i}]", setting) for i, x in enumerate(listed))


def refuse_steps_without_shifts(jobs: Iterable[JobType], setting: Setting) -> None:
    """Every step needs a machine whose shifts go on, or a plan could be left unfinished."""
    shifts = setting.calendar.shifts if setting.calendar else (Shift(),)
    lasting = [shift.stations for shift in shifts if shift.last_day is None]
    if None in lasting:
        return
    staffed = {station for stations in lasting for station in stations or ()}
    for k, job in enumerate(jobs):
        for s, step in enumerate(job.steps):
            if staffed.isdisjoint(option.station for option in step.options):
                names = " or ".join(quote(setting.stations[x.station]) for x in step.options[:5])
                raise InstanceError(
                    f"calendar.shifts: no shift without a last_day holds for {names}, so the work "
                    f"of jobs[{k}] ({quote(job.name)}), route[{s}] might never be done. Add one."
                )


def _closure(value: Any, place: str, setting: Setting) -> Closure:
    table = fields.as_table(value, place, ("from", "to", "stations"), ("from", "to"))
    start = as_moment(table["from"], f"{place}.from")
    end = as_moment(table["to"], f"{place}.to", ends=True)
    if end < start:
        raise InstanceError(f"{place}: ends at {table['to']}, before it begins at {table['from']}.")
    return Closure(start, end, _machines(table, place, setting))


def _machines(table: Mapping[str, Any], place: str, setting: Setting) -> tuple[int, ...] | None:
    if table.get("stations") is None:
        return None
    place = f"{place}.stations"
    listed = fields.as_list(table["stations"], place, "stations", limits.MAX_MACHINES)
    if len(listed) == 0:
        raise InstanceError(f"{place}: is empty. Leave the key out to mean every machine.")
    way_out = "It has no machine, and is open whenever any machine works."
    return tuple(sorted({setting.machine(station, place, way_out) for station in listed}))


def _shift(value: Any, place: str, setting: Setting) -> Shift:
    given = plain(value) if isinstance(value, Shift) else value
    table = fields.as_table(given, place, ("days", "from", "to", *Shift._EXTRAS), ("from", "to"))
    listed = WEEKDAYS if table.get("days") is None else table["days"]
    days = {
        _weekday(day, f"{place}.days")
        for day in fields.as_list(listed, f"{place}.days", "days", 99)
    }
    if not days:
        raise InstanceError(
            f"{place}.days: the shift has no working time. List its days, or leave the key out "
            "for every day."
        )
    start, end = (_clock(table[key], f"{place}.{key}") for key in ("from", "to"))
    first, last = (
        None if table.get(key) is None else as_day(table[key], f"{place}.{key}")
        for key in ("first_day", "last_day")
    )
    if first and last and last < first:
        raise InstanceError(f"{place}: its last_day, {last}, is before its first_day, {first}.")
    return Shift(
        tuple(day for day in WEEKDAYS if day in days),
        start,
        end,
        stations=_machines(table, place, setting),
        first_day=first,
        last_day=last,
        weeks=_weeks(table.get("weeks"), f"{place}.weeks"),
    )


def _weeks(value: Any, place: str) -> str | None:
    if value is not None and not (isinstance(value, str) and fields.fold(value) in ("odd", "even")):
        raise InstanceError(f'{place}: expected "odd" or "even", got {quote(value)}.')
    return value and fields.fold(value)


def _weekday(value: Any, place: str) -> str:
    for short, name in zip(WEEKDAYS, _DAY_NAMES, strict=True):
        if isinstance(value, str) and fields.fold(value) in (name, name[:3]):
            return short
    raise InstanceError(f"{place}: unknown day {quote(value)}. {suggest(value, WEEKDAYS)}")


def _clock(value: Any, place: str) -> str:
    text = value.isoformat() if isinstance(value, time) else value
    match = _CLOCK.fullmatch(text.strip()) if isinstance(text, str) else None
    if match is None:
        raise InstanceError(
            f'{place}: expected a time of day from "00:00" to "24:00", got {quote(text)}.'
        )
    hours, minutes, seconds = match.groups()
    if hours is None:
        return "24:00"
    return f"{hours:0>2}:{minutes}" + ("" if seconds in (None, "00") else f":{seconds}")
