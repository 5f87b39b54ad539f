"""Shop times as the wall shows them, where the shop has a calendar."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import takewhile

from fmsenv.errors import InstanceError
from fmsenv.shop.calendar import UNIT_MILLISECONDS, WEEKDAYS, Calendar
from fmsenv.shop.instance import Instance
from fmsenv.show.text.wording import time_text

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


def moment_text(time: float, instance: Instance, starts: bool = False) -> str:
    """Such as "Mon 2027-01-04 06:30" or, without a calendar, the number."""
    date = instance.calendar and date_of(instance.calendar, time, starts)
    return f"{WEEKDAYS[date.weekday()]} {date.date()} {_hour(date)}" if date else time_text(time)


def _hour(date: datetime) -> str:
    return date.time().isoformat("seconds" if date.second else "minutes")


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
            time, date = _next_at_work(stretches, wall, unit)
            if time <= end and all(abs(taken - time) >= 0.9 * gap for taken in dates):
                dates[time] = date
            wall += ((date - wall) // each + 1) * each
    labels, day = {}, None
    for time, date in sorted(dates.items()):
        named = f"{WEEKDAYS[date.weekday()]} {_hour(date)}\n{date.date()}"
        labels[time], day = _hour(date) if date.date() == day else named, date.date()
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
