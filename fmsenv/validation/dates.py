"""Dates, and the shop times that they stand for."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields, limits
from fmsenv.shop.calendar import Calendar
from fmsenv.shop.times import Dated, dated

_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?", re.ASCII)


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


def as_day(value: Any, place: str) -> date:
    moment = as_moment(value, place)
    if moment.time() != time():
        raise InstanceError(f"{place}: stands for a whole day, so give {moment.date()} no time.")
    return moment.date()


def as_shop_time(
    value: Any,
    place: str,
    calendar: Calendar | None,
    rounded: list[str],
    ends: bool = False,
    signed: bool = False,
) -> float:
    """A number, or with a calendar a date, which the result remembers.

    Only a `signed` time can be negative. For any other, a date before the start is 0.
    """
    most = limits.MAX_TOTAL_TIME
    least = -most if signed else 0
    if calendar and isinstance(value, Dated):  # the calendar may be another one by now
        value = value.given if as_moment(value.given, place, ends) == value.moment else value.moment
    if not (is_date(value) or (calendar and isinstance(value, str))):
        return fields.as_time(value, place, rounded, most, least)
    if calendar is None:
        raise InstanceError(
            f"{place}: the date {quote(str(value))} needs a calendar with a start. Give one, "
            "or give a number, in shop time."
        )
    moment = as_moment(value, place, ends)
    days = (moment.date() - calendar.start.date()).days
    if (abs(days) if signed else days) >= 365 * limits.MAX_CALENDAR_YEARS:
        raise InstanceError(
            f"{place}: {quote(str(value))} is past the limit of {limits.MAX_CALENDAR_YEARS:,} "
            "years from the calendar's start."
        )
    number = fields.as_time(calendar.time_of(moment, signed=signed), place, rounded, most, least)
    text = str(value).strip()
    return dated(number, moment if ":" in text else date.fromisoformat(text), moment)
