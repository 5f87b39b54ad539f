"""A moment on the command line: a shop time, a length of working time, a date or a weekday."""

import math
import re
from datetime import datetime, timedelta

from fmsenv.errors import InstanceError, quote
from fmsenv.shop.calendar import UNIT_MILLISECONDS, WEEKDAYS
from fmsenv.shop.instance import Instance
from fmsenv.validation.dates import as_moment

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LENGTH = re.compile(r"(\d+(?:\.\d+)?) ?(ms|s|min|h)(?![a-z]) ?")
_DATE = re.compile(
    r"(?P<weekday>[a-z]{3,9})?,? ?(?P<day>\d{4}-\d\d-\d\d)?[ t]?(?P<clock>\d\d?:\d\d(?::\d\d)?)?"
)


def time_or_date(text: str, instance: Instance, flag: str) -> float | datetime:
    """Returns a shop time of 0 or more, or a date and time that is not before the shop's start.

    A weekday alone is the first such day, and a time of day alone the first such time.
    """
    tidy = " ".join(text.lower().split())
    try:
        time: float | datetime | None = float(tidy)
    except ValueError:
        is_length = tidy and not _LENGTH.sub("", tidy)
        time = _length(tidy, instance, flag) if is_length else _date(tidy, instance, flag)
    if time is None or (isinstance(time, float) and not 0 <= time < math.inf):
        raise InstanceError(
            f'{flag}: expected a time of 0 or more, such as 960 or "16 h", or a date such as '
            f'"2027-01-05 06:00" or "Tue 06:00", got {quote(text)}.'
        )
    return time


def shop_time(text: str, instance: Instance, flag: str) -> float:
    """As `time_or_date`, but a date is turned into shop time."""
    time = time_or_date(text, instance, flag)
    if isinstance(time, datetime):
        assert instance.calendar
        return instance.calendar.time_of(time)
    return time


def _length(text: str, instance: Instance, flag: str) -> float:
    if instance.time_unit not in UNIT_MILLISECONDS:
        raise InstanceError(f"{flag}: the shop has no time_unit, so give a number without a unit.")
    total = sum(float(number) * UNIT_MILLISECONDS[unit] for number, unit in _LENGTH.findall(text))
    return round(total / UNIT_MILLISECONDS[instance.time_unit], 3)


def _date(text: str, instance: Instance, flag: str) -> datetime | None:
    found = _DATE.fullmatch(text)
    if not found or not any(found.groups()):
        return None
    name, day, clock = found.groups()
    weekdays = [n for n, full in enumerate(_DAY_NAMES) if full.startswith(name or "")]
    if not weekdays:
        return None
    if instance.calendar is None:
        raise InstanceError(
            f"{flag}: the shop has no calendar, so give a number in place of a date."
        )
    start = instance.calendar.start
    clock = (clock or "00:00").zfill(8 if (clock or "").count(":") == 2 else 5)
    for ahead in range(1 if day else 8):
        date = as_moment(day, flag).date() if day else start.date() + timedelta(days=ahead)
        moment = as_moment(f"{date}T{clock}", flag)
        if date.weekday() in weekdays and moment >= start:
            return moment
    if date.weekday() not in weekdays:
        raise InstanceError(
            f"{flag}: {day} is a {WEEKDAYS[date.weekday()]}, and no {name.title()}."
        )
    raise InstanceError(
        f"{flag}: {moment:%Y-%m-%d %H:%M} is before the shop's start, {start:%Y-%m-%d %H:%M}."
    )
