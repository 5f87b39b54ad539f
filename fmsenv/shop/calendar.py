"""The calendar, which translates between shop time and the clock on the wall."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from fmsenv.errors import InstanceError
from fmsenv.shop.limits import MAX_CALENDAR_YEARS
from fmsenv.shop.times import from_thousandths, to_thousandths

UNIT_MILLISECONDS = {"ms": 1, "s": 1000, "min": 60_000, "h": 3_600_000, "days": 86_400_000}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# Lengths here are whole microseconds: a thousandth of a unit has as many as the unit has ms.
_MICROSECOND = timedelta(microseconds=1)
_DAY = timedelta(days=1) // _MICROSECOND
_SPAN_DAYS = MAX_CALENDAR_YEARS * 365

Time = TypeVar("Time", bound=float)


class Shift(NamedTuple):
    """`start` and `end` are "HH:MM" or "HH:MM:SS". It belongs to the day on which it starts."""

    days: tuple[str, ...] = WEEKDAYS
    start: str = "00:00"
    end: str = "24:00"


@dataclass(frozen=True)
class Calendar:
    """When the shop works. Shop time t is the moment by which t has been worked since `start`."""

    start: datetime
    closed: tuple[date, ...] = ()
    shifts: tuple[Shift, ...] = (Shift(),)
    unit: str = "min"  # an instance sets it to its own `time_unit`

    def __hash__(self) -> int:
        return hash(self.start)  # every translation looks up the table of days

    @property
    def last_day(self) -> date:
        """The end of the calendar's span."""
        return self.start.date() + timedelta(days=_SPAN_DAYS - 1)

    def time_of(self, moment: datetime) -> float:
        """The working time from `start` to the moment, to three decimals; 0 before `start`."""
        if moment.date() > self.last_day:
            raise InstanceError(f"{moment} is after the calendar's last day, {self.last_day}.")
        days, size = _days_of(self), UNIT_MILLISECONDS[self.unit]
        worked = days.worked_by(max(moment, self.start)) - days.before_start
        return from_thousandths((2 * worked + size) // (2 * size))

    def moment(self, time: float, *, starts: bool = False) -> datetime:
        """The date and time of a shop time. At a break it is before it, unless something `starts`.

        Time 0 is the first working moment.
        """
        days = _days_of(self)
        worked = to_thousandths(time) * UNIT_MILLISECONDS[self.unit] + days.before_start
        if worked >= days.totals[-1]:
            raise InstanceError(f"The time {time} is after the calendar's span, {self.last_day}.")
        if starts or time == 0:
            return days.moment_of(worked)
        return days.moment_of(worked - 1) + _MICROSECOND

    def span(self, start: float, end: float) -> tuple[datetime, datetime]:
        """The moments at which a piece of work is shown to start and to end."""
        return self.moment(start, starts=end > start), self.moment(end)

    def stretches(self) -> Iterator[tuple[float, datetime]]:
        """Each stretch of work between two breaks: when it begins, in shop time and on the wall."""
        days, size, ended = _days_of(self), UNIT_MILLISECONDS[self.unit] * 1000, None
        worked = -days.before_start
        for day, kind in enumerate(days.kinds):
            for start, end in days.hours[kind]:
                if worked + end - start > 0 and (worked <= 0 or ended != day * _DAY + start):
                    wall = timedelta(days=day, microseconds=start - min(worked, 0))
                    yield max(worked, 0) / size, days.midnight + wall
                worked, ended = worked + end - start, day * _DAY + end


class _Days:
    """The working hours of every day of a calendar's span, which begins on the day of `start`."""

    def __init__(self, calendar: Calendar) -> None:
        self.midnight = datetime.combine(calendar.start.date(), time())
        is_open = np.ones(_SPAN_DAYS + 1, dtype=np.int8)  # from the day before
        closed = ((day - self.midnight.date()).days + 1 for day in calendar.closed)
        is_open[[day for day in closed if 0 <= day <= _SPAN_DAYS]] = 0
        weekdays = (np.arange(_SPAN_DAYS) + self.midnight.weekday()) % 7
        self.kinds = (weekdays * 4 + is_open[:-1] * 2 + is_open[1:]).astype(np.int8)
        self.hours = [
            _hours(calendar.shifts, weekday, open_before, open_today)
            for weekday in range(7)
            for open_before in (False, True)
            for open_today in (False, True)
        ]
        lengths = np.array([sum(end - start for start, end in hours) for hours in self.hours])
        self.totals = np.concatenate([[0], np.cumsum(lengths[self.kinds])])  # before each day
        self.before_start = self.worked_by(calendar.start)

    def worked_by(self, moment: datetime) -> int:
        day, clock = divmod((moment - self.midnight) // _MICROSECOND, _DAY)
        today = (min(clock, end) - min(clock, start) for start, end in self.hours[self.kinds[day]])
        return int(self.totals[day]) + sum(today)

    def moment_of(self, worked: int) -> datetime:
        """When the next microsecond of work begins."""
        day = int(self.totals.searchsorted(worked, side="right")) - 1
        left = worked - int(self.totals[day])
        for start, end in self.hours[self.kinds[day]]:
            if left < end - start:
                break
            left -= end - start
        return self.midnight + timedelta(days=day, microseconds=start + left)


_days_of = lru_cache(maxsize=4)(_Days)


def _hours(
    shifts: tuple[Shift, ...], weekday: int, open_before: bool, open_today: bool
) -> list[tuple[int, int]]:
    """A day's separate spells of work, with what the day before runs into it."""
    spells = []
    for shift in shifts:
        start, end = _since_midnight(shift.start), _since_midnight(shift.end)
        end += _DAY if end <= start else 0
        if open_today and WEEKDAYS[weekday] in shift.days:
            spells.append((start, min(end, _DAY)))
        if open_before and WEEKDAYS[weekday - 1] in shift.days:
            spells.append((0, end - _DAY))
    return merged(spells)


def merged(spells: list[tuple[Time, Time]]) -> list[tuple[Time, Time]]:
    """The same time as spells that are in order, not empty, and do not touch."""
    joined: list[tuple[Time, Time]] = []
    for start, end in sorted(spell for spell in spells if spell[0] < spell[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        else:
            joined.append((start, end))
    return joined


def _since_midnight(clock: str) -> int:
    parts = zip(clock.split(":"), (3600, 60, 1), strict=False)
    return sum(int(part) * seconds for part, seconds in parts) * 10**6
