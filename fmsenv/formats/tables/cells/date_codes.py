"""Dates that look like numbers or lack a part: 270301, 202710, "15.03", "KW 10"."""

import datetime
import re
from collections.abc import Collection

from fmsenv.formats.tables.vocabulary.keywords import MONTHS, WEEKS
from fmsenv.formats.tables.words import position, words

_MONTH, _DAY = r"(?P<m>0[1-9]|1[0-2])", r"(?P<d>0[1-9]|[12]\d|3[01])"
_WEEK, _YEAR = r"(?P<w>0[1-9]|[1-4]\d|5[0-3])", r"(?P<y>20\d\d)"
_NAMED_WEEK = rf"(?:{WEEKS.replace(' ', '|')})\.? ?(?P<w>\d\d?)"
_PAIR = r"(?P<a>[0-3]?\d)(?P<b>[0-3]\d)"  # a day and a month, either way round
_FORMS = [
    ("yymmdd", rf"1?(?P<y>\d\d){_MONTH}{_DAY}"),
    ("year and week", rf"{_YEAR}[-/.]?{_WEEK}"),
    ("year and week", rf"{_WEEK}[-/.]{_YEAR}"),
    ("year and week", rf"{_YEAR}[-/ ]?{_NAMED_WEEK}"),
    ("weeks", rf"{_NAMED_WEEK}(?:[-/. ]+(?P<y>(?:20)?\d\d))?"),
    ("day, month and year", rf"{_PAIR}(?P<y>(?:20)?\d\d)"),
    ("year and day", rf"{_YEAR}(?P<j>[0-3]\d\d)"),
    ("yyyymmddhhmm", rf"{_YEAR}{_MONTH}{_DAY}(?P<h>[0-2]\d)(?P<min>[0-5]\d)(?:\d\d)?"),
    ("day and month, with no year", r"(?P<a>[0-3]?\d)[./,-](?P<b>[0-3]?\d)\.?"),
    ("day and month, with no year", r"(?P<d>[0-3]?\d)[-. ]+(?P<name>[^\W\d]{3,10})\.?"),
    ("day and month, with no year", r"(?P<name>[^\W\d]{3,10})\.? (?P<d>[0-3]?\d)"),
]
_YEARS = range(-1, 4)  # from the start's, in which such a date is believed


def decode_dates(
    labels: Collection[str], start: datetime.date, order: str | None, ends: bool
) -> tuple[str, dict[str, str]] | None:
    """The name of the first form that all the labels have, and each label's date as ISO text.

    A week is its Monday, or its Sunday for something that `ends`. Without `order` (dmy or mdy),
    the day comes first unless that gives no date.
    """
    for name, form in _FORMS:
        found = {label: re.fullmatch(form, label, re.IGNORECASE) for label in labels}
        for first in [order] if order else ["dmy", "mdy"]:
            try:
                if all(found.values()):
                    parts = {label: own.groupdict() for label, own in found.items() if own}
                    return name, {x: _date(parts[x], start, first, ends) for x in labels}
            except ValueError:
                continue
    return None


def _date(parts: dict[str, str], start: datetime.date, order: str, ends: bool) -> str:
    """Raises ValueError if the parts give no date near the start."""
    numbers = {key: int(text) for key, text in parts.items() if text and key != "name"}
    if "a" in numbers:
        numbers["d"], numbers["m"] = (numbers[key] for key in ("ab" if order == "dmy" else "ba"))
    if "name" in parts:
        month = position(words(parts["name"]), MONTHS, 3)
        numbers["m"] = 0 if month is None else month + 1

    def in_year(year: int) -> datetime.date:
        if "w" in numbers:
            return datetime.date.fromisocalendar(year, numbers["w"], 7 if ends else 1)
        if "j" in numbers:
            return datetime.date(year, 1, 1) + datetime.timedelta(numbers["j"] - 1)
        return datetime.date(year, numbers["m"], numbers["d"])

    day = in_year(2000 + numbers["y"] % 100 if "y" in numbers else start.year)
    if "y" not in numbers and abs((day - start).days) > 183:
        day = in_year(start.year + (1 if day < start else -((day - start).days > 270)))
    if day.year - start.year not in _YEARS:
        raise ValueError
    return f"{day}T{parts['h']}:{parts['min']}:00" if "h" in numbers else str(day)
