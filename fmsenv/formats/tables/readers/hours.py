"""Hours that come again each week, and what is left of a shift without its breaks."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fmsenv.formats.tables.cells.dates import clock_text
from fmsenv.shop.calendar import WEEKDAYS

DAY = 86_400
_OTHER_WEEKS = {"odd": "even", "even": "odd"}


class Hours(NamedTuple):
    """A shift or a break. `start` and `end` are seconds from the midnight that begins its day."""

    place: str
    start: int
    end: int
    days: tuple[int, ...] = tuple(range(7))
    stations: tuple[str, ...] | None = None
    first_day: datetime.date | None = None
    last_day: datetime.date | None = None
    weeks: str | None = None
    midnight: str = "24:00:00"  # how an end at midnight is written

    def holds_on(self, day: datetime.date) -> bool:
        is_within = (self.first_day or day) <= day <= (self.last_day or day)
        parity = "odd" if day.isocalendar().week % 2 else "even"
        return is_within and day.weekday() in self.days and self.weeks in (None, parity)

    def as_shifts(self) -> list[dict[str, Any]]:
        """In the instance format, where what begins after midnight belongs to the next day."""
        if self.start >= DAY:
            first, last = (x and x + datetime.timedelta(1) for x in (self.first_day, self.last_day))
            later = self._replace(
                start=self.start - DAY, end=self.end - DAY, first_day=first, last_day=last
            )
            same_week = later._replace(days=tuple(day + 1 for day in self.days if day < 6))
            monday = later._replace(
                days=(0,) * (6 in self.days), weeks=_OTHER_WEEKS.get(self.weeks or "")
            )
            return [
                shift for part in (same_week, monday) if part.days for shift in part.as_shifts()
            ]
        end = self.midnight if self.end == DAY else clock_text(self.end % DAY)
        keys = {key: getattr(self, key) for key in ("stations", "first_day", "last_day", "weeks")}
        shift = {
            "days": [WEEKDAYS[day] for day in self.days],
            "from": clock_text(self.start),
            "to": end,
        }
        return [shift | {key: value for key, value in keys.items() if value}]


def without_break(shift: Hours, pause: Hours, machines: Sequence[str]) -> Iterator[Hours]:
    """The parts of a shift that are worked. A night shift's break goes by the shift's day."""
    start = pause.start + DAY * (pause.end <= shift.start)
    end = start + pause.end - pause.start
    own = shift.stations or tuple(machines)
    days = tuple(day for day in shift.days if day in pause.days)
    stations = tuple(name for name in own if name in (pause.stations or own))
    is_other_week = pause.weeks and shift.weeks not in (None, pause.weeks)
    if start >= shift.end or end <= shift.start or not days or not stations or is_other_week:
        yield shift
        return
    if others := tuple(day for day in shift.days if day not in days):
        yield shift._replace(days=others)
    shift = shift._replace(days=days)
    if stations != own:
        yield shift._replace(stations=tuple(name for name in own if name not in stations))
        shift = shift._replace(stations=stations)
    if pause.weeks and not shift.weeks:
        yield shift._replace(weeks=_OTHER_WEEKS[pause.weeks])
        shift = shift._replace(weeks=pause.weeks)
    if shift.start < start:
        yield shift._replace(end=start)
    if end < shift.end:
        yield shift._replace(start=end)


def opening_time(shifts: Sequence[Hours], station: str | None, date: str) -> str | None:
    """When the first shift of that date begins, for a machine or, with None, for any."""
    day = datetime.date.fromisoformat(date)
    own = (x for x in shifts if not (station and x.stations) or station in x.stations)
    starts = [shift.start for shift in own if shift.holds_on(day) and shift.start < DAY]
    return clock_text(min(starts)) if starts else None
