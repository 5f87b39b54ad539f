"""Dates and times of day as cells hold them, as the ISO text that the instance format takes."""

import datetime
import re
from collections.abc import Iterable
from functools import cached_property

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.durations import cell_seconds
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.vocabulary.keywords import MONTHS
from fmsenv.formats.tables.words import position, words

_CLOCK = r"(\d\d?)(?:[:h.](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|h|(?= ?[apu]))(?: ?([ap])\.?m\.?| uhr)?"
_TIME = rf"(?:(?:t|,? ){_CLOCK})?"
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )?"
_YEAR_FIRST = pattern(rf"(?i){_WEEKDAY}(\d{{4}})[-/.年](\d\d?)[-/.月](\d\d?)日?{_TIME}")
_YEAR_LAST = pattern(rf"(?i){_WEEKDAY}(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}")
_DAY_NAME = pattern(
    rf"(?i){_WEEKDAY}(\d\d?)[-/. ]+(?:de )?([^\W\d]+)[-/., ]+(?:de )?(\d{{4}}|\d\d){_TIME}"
)
_NAME_DAY = pattern(rf"(?i){_WEEKDAY}([^\W\d]+)\.? (\d\d?),? (\d{{4}}){_TIME}")
_COMPACT = pattern(r"(20\d\d)(0\d|1[0-2])([0-3]\d)")
_FORMS = (_YEAR_FIRST, _YEAR_LAST, _DAY_NAME, _NAME_DAY)
_SERIALS = (36_526, 73_051)  # a spreadsheet's numbers for the years 2000 to 2099


def is_date(label: str) -> bool:
    """Whether the text has the shape of a date."""
    return len(label) < 60 and any(form.match(label) for form in _FORMS)


def is_day_number(label: str) -> bool:
    """Whether it may be a date that has lost its format, or one written as 20270104."""
    is_serial = re.fullmatch(r"\d{5}(\.\d+)?", label) and _SERIALS[0] <= float(label) < _SERIALS[1]
    return bool(is_serial or _COMPACT.fullmatch(label))


def time_of_day(grid: Grid, r: int, c: int) -> str | None:
    """The cell's time as HH:MM:SS, from 00:00:00 to 24:00:00, or None if it holds none."""
    cell, label = grid.cell(r, c), grid.label(r, c)
    if isinstance(cell, datetime.date) and cell.year <= 1900:  # how a spreadsheet holds 24:00
        cell = cell.time() if isinstance(cell, datetime.datetime) else datetime.time()
    if (length := cell_seconds(cell)) is not None:
        return as_clock(clock_text(round(length)))
    return None if isinstance(cell, float) and not cell.is_integer() else as_clock(label)


def as_clock(text: str) -> str | None:
    """HH:MM:SS from "6", "6:00", "6 am", "06h00", "0600" or "060000"."""
    if digits := re.fullmatch(r"(\d\d?)(\d\d)(\d\d)??(?: ?(?:h|hrs|uhr))?", text, re.IGNORECASE):
        text = ":".join(filter(None, digits.groups()))
    text = {"noon": "12", "midnight": "0"}.get(text.casefold(), text)
    clock = re.fullmatch(f"(?i){_CLOCK}", f"{text}h" if text.isdigit() else text.replace(" h", "h"))
    return _clock(*clock.groups()) if clock else None


def clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


class Dates:
    """Reads a file's dates. Those that can be read one way only show how the others are meant."""

    def __init__(self, grids: Iterable[Grid], order: str | None) -> None:
        self._grids, self.order = list(grids), order
        self._has_times: dict[int, bool] = {}

    def read(self, grid: Grid, r: int, c: int, text: str | None = None) -> str:
        """The cell's date, or that of the text if part of the cell is given."""
        cell = grid.cell(r, c)
        if text is None and isinstance(cell, datetime.date) and cell.year > 1900:
            return self._of_cell(cell, grid, r, c)
        text = grid.text(r, c) if text is None else text
        try:
            return self._of_text(text, grid.at(r), grid.epoch)
        except InstanceError:
            raise
        except ValueError:
            found = quote(text) if text else "an empty cell"
            raise InstanceError(
                f"{grid.at(r)}: expected a date such as 2027-01-04 or 2027-01-04 06:00, without "
                f"a time zone, got {found}."
            ) from None

    def _of_cell(self, cell: datetime.date, grid: Grid, r: int, c: int) -> str:
        """Midnight is a whole day, unless the cell shows its hour and others have one."""
        if _has_time(cell):
            return (cell + datetime.timedelta(seconds=0.5)).isoformat()[:19]
        if id(grid) not in self._has_times:
            cells = (other for row in grid.rows for other in row)
            self._has_times[id(grid)] = any(map(_has_time, cells))
        is_midnight = self._has_times[id(grid)] and "h" in grid.formats.get((r, c), "")
        return cell.isoformat()[:10] + "T00:00:00" * is_midnight

    def _of_text(self, text: str, place: str, epoch: datetime.datetime) -> str:
        if compact := _COMPACT.fullmatch(text):
            text = "-".join(compact.groups())
        elif is_day_number(text):
            since = datetime.timedelta(seconds=round(float(text) * 86_400))
            text = str(epoch + since).removesuffix(" 00:00:00")
        if match := _YEAR_FIRST.fullmatch(text):
            year, month, day, *clock = match.groups()
        elif match := _YEAR_LAST.fullmatch(text):
            day, mark, month, year, *clock = match.groups()
            if not self._is_day_first(int(day), int(month), mark, text, place):
                day, month = month, day
        elif match := _DAY_NAME.fullmatch(text):
            day, month, year, *clock = match.groups()
        elif match := _NAME_DAY.fullmatch(text):
            month, day, year, *clock = match.groups()
        else:
            raise ValueError
        number = int(month) - 1 if month.isdigit() else position(words(month), MONTHS, 3)
        if number is None:
            raise ValueError
        date = datetime.date(int(year) + 2000 * (len(year) == 2), number + 1, int(day))
        if clock[0] is None:
            return date.isoformat()
        if (time := _clock(*clock)) is None:
            raise ValueError
        return f"{date}T{time}"

    def _is_day_first(self, first: int, second: int, mark: str, text: str, place: str) -> bool:
        if self.order:
            return self.order == "dmy"
        if first == second or max(first, second) > 12:
            return second <= 12
        shown = self._orders_shown or ({"dmy"} if mark == "." else set())  # 3.4. is April's
        if len(shown) != 1:
            raise InstanceError(
                f"{place}: {quote(text)} is ambiguous: the file does not show which is the day. "
                "Say --setting date_order=dmy or --setting date_order=mdy."
            )
        return shown == {"dmy"}

    @cached_property
    def _orders_shown(self) -> set[str]:
        labels = {label for grid in self._grids for row in grid.labels for label in row}
        found = (re.findall(r"(?<![\d./-])(\d\d?)([-/.])(\d\d?)\2\d\d", x[:2000]) for x in labels)
        pairs = {(int(first), int(second)) for each in found for first, _, second in each}
        return {"dmy" if a > b else "mdy" for a, b in pairs if 0 < min(a, b) <= 12 < max(a, b) < 32}


def _has_time(cell: object) -> bool:
    return isinstance(cell, datetime.datetime) and cell.time() != datetime.time()


def _clock(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> str | None:
    hour = int(hours)
    if half and not 0 < hour <= 12:
        return None
    if half:
        hour = hour % 12 + 12 * (half.lower() == "p")
    text = f"{hour:02}:{minutes or '00'}:{seconds or '00'}"
    return text if re.fullmatch(r"([01]\d|2[0-3])(:[0-5]\d){2}|24:00:00", text) else None
