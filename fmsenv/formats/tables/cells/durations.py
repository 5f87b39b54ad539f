"""Lengths of time that are written in parts, or held by a spreadsheet as a clock time."""

import datetime
import re

from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.measures import MILLISECONDS, as_unit

_NUMBER = r"\d{1,9}(?:[.,]\d{1,9})?"
_PART = rf"({_NUMBER}) ?([^\W\d]+)\.?,? ?"
_ISO = pattern(
    rf"(?i)P(?=.*\d)(?:0+Y)?(?:0+M)?(?:({_NUMBER})D)?"
    rf"(?:T(?:({_NUMBER})H)?(?:({_NUMBER})M)?(?:({_NUMBER})S)?)?"
)
_DAYS_AND_CLOCK = pattern(
    r"(\d{1,5})(?:\.| | ?([^\W\d]+),? )(\d\d?):([0-5]\d):([0-5]\d(?:[.,]\d+)?)"
)


def seconds_in(text: str) -> float | None:
    """The seconds in "1 h 15 min", "1h15", ISO 8601's "PT75M" or Python's "0 days 01:15:00"."""
    text = text[:60]
    if iso := _ISO.fullmatch(text):
        return _seconds(*iso.groups("0"))
    if (found := _DAYS_AND_CLOCK.fullmatch(text)) and as_unit(found[2] or "d") == "days":
        return _seconds(*found.group(1, 3, 4, 5))
    text = re.sub(r"^(\d+ ?h ?\d\d)$", r"\1min", text.lower())
    if not re.fullmatch(f"(?:{_PART}){{2,4}}", text):
        return None
    parts = [(n, as_unit("min" if unit == "m" else unit)) for n, unit in re.findall(_PART, text)]
    sizes = [float(n.replace(",", ".")) * MILLISECONDS[unit] / 1000 for n, unit in parts if unit]
    return sum(sizes) if len(sizes) == len(parts) else None


def cell_seconds(cell: object) -> float | None:
    """The seconds in a spreadsheet's time cell. From 24:00 on, Excel holds a date in 1900."""
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    elif isinstance(cell, datetime.date) and cell < type(cell)(1900, 2, 1):
        cell = cell - type(cell)(1899, 12, 31)
    return round(cell.total_seconds(), 3) if isinstance(cell, datetime.timedelta) else None


def _seconds(*days_to_seconds: str) -> float:
    parts = zip(days_to_seconds, (86_400, 3600, 60, 1), strict=True)
    return sum(float(number.replace(",", ".")) * size for number, size in parts)
