"""The keys `time_unit` and `calendar`, and the dates that a calendar allows."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop import fields, limits
from fmsenv.shop.calendar import UNIT_MILLISECONDS, WEEKDAYS, Calendar, Shift
from fmsenv.shop.serialising import plain

_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?", re.ASCII)
_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?|24:00(?::00)?", re.ASCII)
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LAST_YEAR = 9998 - limits.MAX_CALENDAR_YEARS


def as_unit(value: Any) -> str | None:
    if value is not None and not (isinstance(value, str) and value in UNIT_MILLISECONDS):
        raise InstanceError(
            f"time_unit: unknown unit {quote(value)}. {suggest(value, UNIT_MILLISECONDS)}"
        )
    return value


def as_calendar(value: Any, unit: str | None) -> Calendar | None:
    if value is None:
        return None
    if unit is None:
        raise InstanceError(f"calendar: needs a time_unit. {suggest(None, UNIT_MILLISECONDS)}")
    given = plain(value) if isinstance(value, Calendar) else value
    table = fields.as_table(given, "calendar", ("start", "closed", "shifts"), ("start",))
    start = as_moment(table["start"], "calendar.start")
    if start.year > _LAST_YEAR:
        raise InstanceError(f"calendar.start: {start} is after the year {_LAST_YEAR}.")
    days = fields.as_entries(
        table.get("closed"), "calendar.closed", "dates", limits.MAX_CLOSED_DAYS
    )
    closed = {_day(day, f"calendar.closed[{i}]") for i, day in enumerate(days)}
    if table.get("shifts") is None:
        return Calendar(start, tuple(sorted(closed)), unit=unit)
    listed = fields.as_list(table["shifts"], "calendar.shifts", "shifts", limits.MAX_SHIFTS)
    if len(listed) == 0:
        raise InstanceError(
            "calendar.shifts: the calendar has no working time. List a shift, or leave the key "
            "out to work round the clock."
        )
    shifts = tuple(_shift(shift, f"calendar.shifts[{i}]") for i, shift in enumerate(listed))
    return Calendar(start, tuple(sorted(closed)), shifts, unit)


def is_date(value: Any) -> bool:
    """Whether the value is meant as a date. It may still be a wrong one."""
    return isinstance(value, date) or (
        isinstance(value, str) and _DATE.match(value.strip()) is not None
    )


def as_moment(value: Any, place: str, ends: bool = False) -> datetime:
    """A date and time. A bare date is its 00:00, or its 24:00 for something that `ends`."""
    text = value.isoformat() if isinstance(value, date) else value
    match = _DATE.fullmatch(text.strip()) if isinstance(text, str) else None
    try:
        if match is None:
            raise ValueError
        day, clock = match.groups()
        if clock in ("24:00", "24:00:00") or (clock is None and ends):
            return datetime.fromisoformat(day) + timedelta(days=1)
        return datetime.fromisoformat(f"{day}T{clock or '00:00'}")
    except OverflowError:
        return datetime.max
    except ValueError:
        raise InstanceError(
            f'{place}: expected a date such as "2027-01-04" or "2027-01-04T06:00", without a '
            f"time zone, got {quote(text)}."
        ) from None


def as_shop_time(
    value: Any, place: str, calendar: Calendar | None, rounded: list[str], ends: bool = False
) -> float:
    """A number, or with a calendar a date."""
    if not (is_date(value) or (calendar and isinstance(value, str))):
        return fields.as_time(value, place, rounded, limits.MAX_TOTAL_TIME)
    if calendar is None:
        raise InstanceError(
            f"{place}: the date {quote(str(value))} needs a calendar with a start. Give one, "
            "or give a number, in shop time."
        )
    moment = as_moment(value, place, ends)
    if moment.date() > calendar.last_day:
        raise InstanceError(
            f"{place}: {quote(str(value))} is past the limit of {limits.MAX_CALENDAR_YEARS:,} "
            "years from the calendar's start."
        )
    return fields.as_time(calendar.time_of(moment), place, rounded, limits.MAX_TOTAL_TIME)


def _day(value: Any, place: str) -> date:
    moment = as_moment(value, place)
    if moment.time() != time():
        raise InstanceError(f"{place}: a whole day is closed, so give {moment.date()} no time.")
    return moment.date()


def _shift(value: Any, place: str) -> Shift:
    given = plain(value) if isinstance(value, Shift) else value
    table = fields.as_table(given, place, ("days", "from", "to"), ("from", "to"))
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
    return Shift(tuple(day for day in WEEKDAYS if day in days), start, end)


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
