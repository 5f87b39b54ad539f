"""Shop times as the wall shows them, where the shop has a calendar."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import takewhile

import numpy as np

from fmsenv.errors import InstanceError
from fmsenv.shop.calendar import UNIT_MILLISECONDS, WEEKDAYS, Calendar
from fmsenv.shop.instance import Instance
from fmsenv.shop.times import Dated
from fmsenv.show.text.wording import length_text, time_text

Stretch = tuple[float, datetime]  # when work resumes, in shop time and on the wall

_DAY = timedelta(days=1)
_STEPS = [
    *(timedelta(seconds=n) for n in (1, 5, 15, 60, 300, 900, 1800)),
    *(timedelta(hours=n) for n in (1, 2, 4, 6)),
    *(timedelta(days=n) for n in (1, 2, 7, 14, 28, 91, 364, 1820, 18200)),
]


def date_of(calendar: Calendar, time: float | None, starts: bool = False) -> datetime | None:
    """To the nearest second. None for no time, and for one past the calendar's span."""
    try:
        moment = None if time is None else calendar.moment(time, starts=starts)
    except InstanceError:
        return None
    return moment and (moment + timedelta(milliseconds=500)).replace(microsecond=0)


def due_date_of(calendar: Calendar, due: float | None) -> datetime | None:
    """A due date as it was given. A bare date is the end of that day's work, if it has any."""
    worked = date_of(calendar, due)
    if not isinstance(due, Dated):
        return worked
    if isinstance(due.given, datetime):
        return due.given
    if worked and timedelta() <= due.moment - worked < _DAY:
        return worked
    return due.moment - timedelta(minutes=1)


class WallClock:
    """`date_of` for many shop times at once. It is quick for those from 0 to `end`."""

    def __init__(self, calendar: Calendar, end: float) -> None:
        self._calendar, self._unit = calendar, UNIT_MILLISECONDS[calendar.unit]
        self._end = end if date_of(calendar, end) else -1
        stretches = list(stretches_before(calendar, self._end))
        self._worked = np.rint([time * 1000 * self._unit for time, _ in stretches]).astype(np.int64)
        self._walls = np.array([wall for _, wall in stretches], dtype="datetime64[us]")

    def dates(self, times: Sequence[float | None], starts: Sequence[bool]) -> list[datetime | None]:
        numbers = np.array(times, dtype=float)
        is_near = (numbers >= 0) & (numbers <= self._end)
        worked = np.rint(numbers[is_near] * 1000).astype(np.int64) * self._unit  # microseconds
        ends = ~np.array(starts, dtype=bool)[is_near] & (worked > 0)
        stretch = self._worked.searchsorted(worked - ends, side="right") - 1
        since = (worked - self._worked[stretch] + 500_000).astype("timedelta64[us]")
        walls = np.full(len(numbers), "NaT", dtype="datetime64[s]")
        walls[is_near] = self._walls[stretch] + since
        dates = walls.tolist()
        for index in np.flatnonzero(~is_near).tolist():
            dates[index] = date_of(self._calendar, times[index], starts[index])
        return dates


def moment_text(time: float, instance: Instance, starts: bool = False, exact: bool = False) -> str:
    """Such as "Mon 2027-01-04 06:30" or, without a calendar, the number.

    It has seconds only if it is to be `exact`, or the shop counts in them.
    """
    moment = instance.calendar and date_of(instance.calendar, time, starts)
    if not moment:
        return time_text(time)
    return _date_text(moment if exact or instance.time_unit in ("s", "ms") else to_minute(moment))


def on_text(time: float, instance: Instance) -> str:
    """Such as "on Mon 2027-01-04 06:30" or "at time 30 min"."""
    if instance.calendar and date_of(instance.calendar, time):
        return f"on {moment_text(time, instance)}"
    return f"at time {length_text(time, instance)}"


def due_text(due: float, instance: Instance) -> str:
    """As `moment_text`, but a due date that was given as a date keeps that date."""
    moment = instance.calendar and due_date_of(instance.calendar, due)
    return _date_text(moment) if moment else time_text(due)


def day_text(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()]} {day}"


def to_minute(moment: datetime) -> datetime:
    """The nearest whole minute."""
    return (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)


def _date_text(moment: datetime) -> str:
    return f"{day_text(moment.date())} {_hour(moment)}"


def _hour(moment: datetime) -> str:
    return moment.time().isoformat("seconds" if moment.second else "minutes")


def stretches_before(calendar: Calendar, end: float) -> Iterator[Stretch]:
    return takewhile(lambda stretch: stretch[0] <= end, calendar.stretches())


def date_ticks(calendar: Calendar, end: float, most: int) -> dict[float, str]:
    """Labels for an axis of shop time: the start of days, and round hours where there is room."""
    first, last = date_of(calendar, 0), date_of(calendar, end)
    if first is None or last is None:
        return {}
    gap, unit = end / most, timedelta(milliseconds=UNIT_MILLISECONDS[calendar.unit])
    least = gap * unit
    fitting = (s for s in _STEPS if (s >= least if s < _DAY else (last - first) / s <= 1.4 * most))
    step = next(fitting, _STEPS[-1])
    monday = datetime.combine(first.date(), datetime.min.time()) - first.weekday() * _DAY
    stretches = list(stretches_before(calendar, end))
    dates: dict[float, datetime] = {}
    for each in dict.fromkeys([max(step, _DAY), step]):
        wall = first - (first - monday) % each
        while wall <= last:
            time, moment = _next_at_work(stretches, wall, unit)
            if time <= end and all(abs(taken - time) >= 0.9 * gap for taken in dates):
                dates[time] = moment
            wall += ((moment - wall) // each + 1) * each
    labels, day = {}, None
    for time, moment in sorted(dates.items()):
        named = f"{WEEKDAYS[moment.weekday()]} {_hour(moment)}\n{moment.date()}"
        labels[time], day = _hour(moment) if moment.date() == day else named, moment.date()
    return labels


def _next_at_work(stretches: list[Stretch], wall: datetime, unit: timedelta) -> Stretch:
    """The first working moment from `wall` on."""
    following = bisect_right(stretches, wall, key=lambda stretch: stretch[1])
    if following == 0:
        return stretches[0]
    start, since = stretches[following - 1]
    time = start + (wall - since) / unit
    in_break = following < len(stretches) and time >= stretches[following][0] - 1e-9
    return stretches[following] if in_break else (time, wall)
