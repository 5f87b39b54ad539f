"""The calendar, which translates between shop time and the clock on the wall."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np

from fmsenv.errors import InstanceError
from fmsenv.shop.limits import MAX_CALENDAR_YEARS
from fmsenv.shop.shifts import DAY, WEEKDAYS, Closure, Rota, Shift, moment_at, wall_time
from fmsenv.shop.spells import Spells, time_before, union, without
from fmsenv.shop.times import from_thousandths, to_thousandths

__all__ = ["UNIT_MILLISECONDS", "WEEKDAYS", "Calendar", "Closure", "Shift"]

# A thousandth of a unit has as many microseconds as the unit has milliseconds.
UNIT_MILLISECONDS = {"ms": 1, "s": 1000, "min": 60_000, "h": 3_600_000, "days": 86_400_000}
SPAN_DAYS = MAX_CALENDAR_YEARS * 365
_TABLE_DAYS = (*(128 * 4**k for k in range(6)), SPAN_DAYS)  # the shortest that will do is built

Whole = TypeVar("Whole", int, Spells)


@dataclass(frozen=True)
class Calendar:
    """When the shop works. Shop time t is the moment by which t has been worked since `start`.

    The shop's clock runs while any machine has a shift.

    Attributes:
        closed: days whose shifts are dropped.
        closures: the entries of the key `closed` that have a `from` and a `to`.
        unit: an instance sets it to its own `time_unit`.
        machines: an instance sets it to its machines' stations, if a shift or closure names any.
    """

    start: datetime
    closed: tuple[date, ...] = ()
    shifts: tuple[Shift, ...] = (Shift(),)
    unit: str = "min"
    closures: tuple[Closure, ...] = ()
    machines: tuple[int, ...] = ()

    def __hash__(self) -> int:
        return hash(self.start)  # every translation looks up a timetable

    @property
    def last_day(self) -> date:
        """The end of the calendar's span."""
        return self.start.date() + timedelta(days=SPAN_DAYS - 1)

    def time_of(self, moment: datetime, *, signed: bool = False) -> float:
        """The working time from `start` to the moment, to three decimals.

        Before `start` it is 0 or, if `signed`, minus the working time between them.
        """
        days = (moment.date() - self.start.date()).days
        if days >= SPAN_DAYS:
            raise InstanceError(f"{moment} is after the calendar's last day, {self.last_day}.")
        if moment < self.start and not signed:
            return 0
        if days <= -SPAN_DAYS:
            raise InstanceError(f"{moment} is over {MAX_CALENDAR_YEARS:,} years before the start.")
        reach = next(size for size in _TABLE_DAYS if size > abs(days))
        if moment >= self.start:
            return from_thousandths(self._rounded(_timetable(self, reach).worked_by(moment)))
        past = _timetable(self, -reach)
        return from_thousandths(-self._rounded(past.total - past.worked_by(moment)))

    def moment(self, time: float, *, starts: bool = False) -> datetime:
        """The date and time of a shop time. At a break it is before it, unless something `starts`.

        Time 0 is the first working moment, and a negative time lies before `start`.
        """
        worked = to_thousandths(time) * UNIT_MILLISECONDS[self.unit]
        for reach in _TABLE_DAYS:
            table = _timetable(self, reach if time >= 0 else -reach)
            if abs(worked) < table.total:
                return table.moment_of(worked % table.total, starts or time == 0)
        raise InstanceError(f"The time {time} is outside the calendar's span, to {self.last_day}.")

    def span(self, start: float, end: float) -> tuple[datetime, datetime]:
        """The moments at which a piece of work is shown to start and to end."""
        return self.moment(start, starts=end > start), self.moment(end)

    def stretches(self) -> Iterator[tuple[float, datetime]]:
        """Each stretch of work between two breaks: when it begins, in shop time and on the wall."""
        size, given = UNIT_MILLISECONDS[self.unit] * 1000, 0
        for reach in _TABLE_DAYS:
            table = _timetable(self, reach)
            for worked, wall in zip(table.before[given:], table.starts[given:], strict=False):
                yield int(worked) / size, moment_at(int(wall))
            given = len(table.starts)

    def hours_of(self, station: int, first: date, last: date) -> list[tuple[datetime, datetime]]:
        """When the station's machine works, from the first day's 00:00 to the last day's 24:00."""
        days = range(first.toordinal(), last.toordinal() + 1)
        spells = self._rota_of(station).spells(self.closed, days)
        return [(moment_at(start), moment_at(end)) for start, end in spells.tolist()]

    @cached_property
    def rotas(self) -> dict[Rota, tuple[int, ...]]:
        """The different sets of shifts and closures, each with the stations that follow it."""
        stations = defaultdict(list)
        for station in self.machines:
            stations[self._rota_of(station)].append(station)
        return {rota: tuple(own) for rota, own in stations.items()} or {self._rota_of(0): ()}

    def off_shift(self, days: int) -> tuple[dict[tuple[int, ...], Spells], int]:
        """When the shop's clock runs and machines have no shift, in the first so many days.

        Returns the spells for each group of stations, and the shop time at the end of those days,
        all in thousandths.
        """
        table = _timetable(self, min(days, SPAN_DAYS))
        spells = {}
        for rota, stations in self.rotas.items():
            idle = without(table.spells, rota.spells(self.closed, table.days))
            spells[stations] = union(self._rounded(time_before(table.spells, idle)))
        return spells, self._rounded(table.total)

    def _rota_of(self, station: int) -> Rota:
        shifts = (x for x in self.shifts if x.stations is None or station in x.stations)
        closures = (x for x in self.closures if x.stations is None or station in x.stations)
        return Rota(
            frozenset(shift._replace(stations=None) for shift in shifts),
            frozenset(Closure(start, end) for start, end, _ in closures),
        )

    def _rounded(self, microseconds: Whole) -> Whole:
        """In thousandths of the unit."""
        size = UNIT_MILLISECONDS[self.unit]
        return (2 * microseconds + size) // (2 * size)


class _Timetable:
    """When the shop's clock runs in so many days from `start`, or if negative before it."""

    def __init__(self, calendar: Calendar, reach: int) -> None:
        today, now = calendar.start.toordinal(), wall_time(calendar.start)
        self.days = range(today, today + reach)
        cut = now, self.days.stop * DAY
        if reach < 0:
            self.days, cut = range(max(today + reach, 1), today + 1), (0, now)
        shifts: dict[frozenset[Closure], frozenset[Shift]] = defaultdict(frozenset)
        for rota in calendar.rotas:  # machines with the same closures can be taken together
            shifts[rota.closures] |= rota.shifts
        spells = union()
        for closures, own in shifts.items():
            spells = union(
                spells, Rota(own, closures).spells(calendar.closed, self.days).clip(*cut)
            )
        self.spells = spells
        self.starts, self.ends = spells.T.copy()
        self.before = np.r_[0, np.cumsum(self.ends - self.starts)]  # worked before each spell
        self.total = int(self.before[-1])

    def worked_by(self, moment: datetime) -> int:
        wall = wall_time(moment)
        begun = self.starts.searchsorted(wall)
        return int(self.before[begun] - max(self.ends[begun - 1] - wall, 0)) if begun else 0

    def moment_of(self, worked: int, starts: bool) -> datetime:
        spell = self.before.searchsorted(worked, side="right" if starts else "left") - 1
        return moment_at(int(self.starts[spell] + worked - self.before[spell]))


_timetable = lru_cache(maxsize=24)(_Timetable)
