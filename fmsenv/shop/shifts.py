"""Shifts and closures, and the spells of work that they give on a range of days."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.errors import InstanceError
from fmsenv.shop.limits import MAX_WORKING_SPELLS
from fmsenv.shop.records import WithExtras
from fmsenv.shop.spells import Spells, union, without

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# Wall time is in whole microseconds, counted so that a day's midnight is its ordinal × DAY.
_MICROSECOND = timedelta(microseconds=1)
DAY = timedelta(days=1) // _MICROSECOND
_NUMPY_EPOCH = date(1970, 1, 1).toordinal()


class _Hours(NamedTuple):
    days: tuple[str, ...] = WEEKDAYS
    start: str = "00:00"
    end: str = "24:00"


class Shift(WithExtras, _Hours):
    """It unpacks as (days, start, end), and belongs to the day on which it starts.

    Attributes:
        start, end: "HH:MM" or "HH:MM:SS".
        stations: the machines that work it; None for all.
        first_day, last_day: the dates between which it is worked, both included; None for no limit.
        weeks: "odd" or "even", by ISO number; None for every week.
    """

    stations: tuple[int, ...] | None = None
    first_day: date | None = None
    last_day: date | None = None
    weeks: str | None = None
    _EXTRAS: ClassVar = dict.fromkeys(("stations", "first_day", "last_day", "weeks"))


class Closure(NamedTuple):
    """Time that is taken out of the shifts of some machines, or with no `stations` of all."""

    start: datetime
    end: datetime
    stations: tuple[int, ...] | None = None


class Rota(NamedTuple):
    """The shifts and closures that hold for a machine, without their `stations`."""

    shifts: frozenset[Shift]
    closures: frozenset[Closure]

    def spells(self, closed: Iterable[date], days: range) -> Spells:
        """Its working time on the days with these ordinals, in wall time."""
        open_days = np.arange(days.start - 1, days.stop)  # a night shift runs into the next day
        open_days = open_days[np.isin(open_days, [day.toordinal() for day in closed], invert=True)]
        parts, count = [], 0
        for shift in self.shifts:
            parts.append(_spells_of(shift, open_days))
            if (count := count + len(parts[-1])) > MAX_WORKING_SPELLS:
                raise InstanceError(
                    f"calendar.shifts: the work or a date lies more than {MAX_WORKING_SPELLS:,} "
                    "shifts from the start. Check time_unit, or join some shifts."
                )
        worked = union(np.concatenate(parts or [union()]).clip(days.start * DAY, days.stop * DAY))
        closures = [(wall_time(start), wall_time(end)) for start, end, _ in self.closures]
        return without(worked, union(closures))


def wall_time(moment: datetime) -> int:
    return (moment - datetime.min) // _MICROSECOND + DAY


def moment_at(wall: int) -> datetime:
    return datetime.min + timedelta(microseconds=wall - DAY)


def _spells_of(shift: Shift, days: NDArray[np.int64]) -> NDArray[np.int64]:
    first, last = shift.first_day or date.min, shift.last_day or date.max
    days = days[days.searchsorted(first.toordinal()) : days.searchsorted(last.toordinal() + 1)]
    days = days[np.array([name in shift.days for name in WEEKDAYS])[(days - 1) % 7]]
    if shift.weeks:
        days = days[_iso_weeks(days) % 2 == (shift.weeks == "odd")]
    start, end = _since_midnight(shift.start), _since_midnight(shift.end)
    return days[:, None] * DAY + np.array([start, end if end > start else end + DAY])


def _iso_weeks(days: NDArray[np.int64]) -> NDArray[np.int64]:
    """A week has the number that its Thursday has among the Thursdays of that year."""
    thursdays = (days - (days - 1) % 7 + 3 - _NUMPY_EPOCH).astype("datetime64[D]")
    return (thursdays - thursdays.astype("datetime64[Y]")).astype(np.int64) // 7 + 1


def _since_midnight(clock: str) -> int:
    parts = zip(clock.split(":"), (3600, 60, 1), strict=False)
    return sum(int(part) * seconds for part, seconds in parts) * 10**6
