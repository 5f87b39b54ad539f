"""Rows that give a period, as outages and closures do.

A period has a from and a to. The date may have a column of its own, a duration may end it, and it
may repeat.
"""

import datetime
from collections.abc import Callable, Iterator
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.cells.dates import is_date, time_of_day
from fmsenv.formats.tables.cells.measures import MILLISECONDS
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.cells.weekdays import Repeat, repeat_of, weekdays_in
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments, clock_fit
from fmsenv.formats.tables.headers.time_columns import TimeColumn, time_fit
from fmsenv.shop.notices import remark, warn

Period = tuple[Any, Any]  # each end is ISO text or a Timed; None where the row gives none
_DAY = MILLISECONDS["days"]


class Periods:
    """Takes its columns when it is made. What repeats is listed up to the day `horizon`."""

    def __init__(
        self, columns: Columns, moments: Moments, units: Units, horizon: datetime.date
    ) -> None:
        self._columns, self._moments, self._units, self._horizon = columns, moments, units, horizon
        grid, is_clock = columns.grid, clock_fit(columns)
        self._days: dict[str, int] = {}  # the columns that hold only the day of a from or a to
        for role in ("from", "to"):
            clocks = [c for c in columns.candidates(role) if is_clock(c)]
            others = [c for c in columns.candidates(role) if not is_clock(c)]
            if role == "to" and not self._days:  # "until" ends the repeats
                others = [c for c in others if c not in columns.candidates("last_day")]
            if clocks and others:
                columns.assign(role, clocks[0])
                columns.assign(f"{role} (date)", others[0])
                self._days[role] = others[0]
            else:
                columns.take(role)
        dated = [
            c for c in columns.candidates("date") if not all(map(weekdays_in, columns.values(c)))
        ]
        dated.sort(key=lambda c: not moments.fit(columns)(c))
        if "from" not in self._days and dated:
            columns.assign("date", dated[0])
            self._days["from"] = dated[0]
        columns.take("duration", time_fit(columns))
        columns.take("repeat")
        columns.take("last_day")
        has_dates = bool(self._days) or any(map(is_date, columns.values(columns.get("from"))))
        if has_dates:  # the name of a date's weekday says nothing new
            names = (c for c in columns.unread() if all(map(_is_one_day, columns.values(c))))
            grid.marks.harmless.update(names)
        columns.take_by_cells("repeat", lambda label: _is_repeat(label, has_dates))
        self._durations = None
        if "duration" in columns:
            self._durations = TimeColumn(columns, "duration", Units(units.default))

    def need_start(self) -> bool:
        """Whether there are dates, which cannot be read for want of a start."""
        columns, moments = self._columns, self._moments
        cells = ((r, c) for c in self._days.values() for r in columns.records)
        return not moments.start and (
            any(moments.is_dated(columns, r, c) for r, c in cells)
            or bool(moments.lacks_start(columns, ("from", "to")))
        )

    def of(self, r: int, opening: Callable[[str], str | None] | None = None) -> list[Period]:
        """The row's period, as often as it comes. `opening` gives a date's first working time."""
        columns, repeat = self._columns, self._repeat(r)
        repeats = bool(repeat.days or repeat.months)
        start, end = self._moment(r, "from", repeats), None
        if self._durations and not columns.label(r, "to") and columns.label(r, "duration"):
            start, end = self._lasting(r, start, self._durations.at(r), opening)
        else:
            end = self._moment(r, "to", repeats)
        is_text = isinstance(start, str) and isinstance(end, str)
        has_own_day = "to" in self._days or is_date(columns.label(r, "to"))
        if is_text and not has_own_day and start[:11] < end < start:  # it runs past midnight
            end = _moved(end, 1)
        if not repeats:
            return [(start, end)]
        if not isinstance(start, str) or isinstance(end, Timed):
            raise InstanceError(f"{columns.grid.at(r)}: what repeats needs dates, not shop times.")
        shifts = self._offsets(r, repeat, datetime.date.fromisoformat(start[:10]))
        return [(_moved(start, days), end and _moved(end, days)) for days in shifts]

    def _repeat(self, r: int) -> Repeat:
        label = self._columns.label(r, "repeat")
        repeat = Repeat() if label in BLANKS else repeat_of(label)
        if repeat is None:
            raise InstanceError(
                f"{self._columns.grid.at(r)}: expected how often it comes, such as once, daily, "
                f"Mon-Fri, weekly or every 2 weeks, got {quote(label)}."
            )
        return repeat

    def _offsets(self, r: int, repeat: Repeat, first: datetime.date) -> Iterator[int]:
        """The days from the first time to each time that may touch the plan."""
        columns, last = self._columns, max(self._horizon, first)
        if self._moments.is_blank(columns.label(r, "last_day")):
            remark(
                f"{columns.grid.at(r)}: repeats ({columns.label(r, 'repeat')}) until {last}, "
                'beyond the end of any likely plan. A column "last day" gives another date.'
            )
        else:
            given = self._moments.dates.read(columns.grid, r, columns["last_day"])
            last = min(datetime.date.fromisoformat(given[:10]), last)
        since = datetime.date.fromisoformat((self._moments.start or str(first))[:10])
        for days in range(max(0, (since - first).days - 31), (last - first).days + 1):
            day = first + datetime.timedelta(days)
            if repeat.months:
                months = 12 * (day.year - first.year) + day.month - first.month
                is_last = (day + datetime.timedelta(1)).day == 1 and day.day < first.day
                is_due = months % repeat.months == 0 and (day.day == first.day or is_last)
            else:
                is_due = days % repeat.days == 0 and day.weekday() in repeat.weekdays
            if is_due:
                yield days

    def _moment(self, r: int, role: str, repeats: bool) -> Any:
        columns, grid = self._columns, self._columns.grid
        day = self._days.get(role, self._days.get("from", -1))
        clock = time_of_day(grid, r, columns[role]) if role in columns else None
        if grid.label(r, day) and (clock or not columns.label(r, role)):
            date = self._moments.dates.read(grid, r, day)
            return f"{date[:10]}T{clock}" if clock else date
        if clock and not grid.is_number(r, columns[role]):
            begins = self._moment(r, "from", repeats) if role == "to" else None
            begins = begins or (repeats and self._moments.start)
            if isinstance(begins, str):
                return f"{begins[:10]}T{clock}"
        return self._moments.at(columns, r, role) if role in columns else None

    def _lasting(
        self, r: int, start: Any, duration: Timed, opening: Callable[[str], str | None] | None
    ) -> Period:
        """A duration from a date is on the wall's clock, and from a shop time in working time."""
        grid, units = self._columns.grid, self._units
        if start is None:
            return None, None
        if isinstance(start, Timed) and duration.unit in (None, start.unit):
            return start, units.add(Timed(start.value + duration.value, start.unit), grid, r)
        unit = duration.unit or units.default
        own = start.unit or units.default if isinstance(start, Timed) else unit
        if unit is None or own is None:
            raise InstanceError(
                f"{grid.at(r)}: the beginning or the duration lacks a unit. Put one in the "
                "header, or give --setting time_unit=min."
            )
        length = duration.value * MILLISECONDS[unit]
        if isinstance(start, Timed):
            return start, units.add(Timed(start.value + length / MILLISECONDS[own], own), grid, r)
        if "T" not in start and length < _DAY and opening and (clock := opening(start)):
            warn(
                f"{grid.at(r)}: has a date but no time of day, so it is taken to begin with that "
                f"day's first shift, at {clock[:5]}. Add the time if it begins at another."
            )
            start = f"{start}T{clock}"
        try:
            end = datetime.datetime.fromisoformat(start) + datetime.timedelta(milliseconds=length)
        except (ValueError, OverflowError):
            raise InstanceError(f"{grid.at(r)}: its end is no date. Give `to`.") from None
        return start, end.isoformat()


def _is_one_day(label: str) -> bool:
    return " " not in label and len(weekdays_in(label)) == 1


def _is_repeat(label: str, has_dates: bool) -> bool:
    """Whether a cell under an unknown header says how often its row comes."""
    return (
        len(label) > 2 and repeat_of(label) is not None and not (has_dates and _is_one_day(label))
    )


def _moved(moment: str, days: int) -> str:
    day = datetime.date.fromisoformat(moment[:10]).toordinal() + days
    return f"{datetime.date.fromordinal(min(day, datetime.date.max.toordinal()))}{moment[10:]}"
