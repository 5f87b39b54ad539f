"""What all the checks share. Times are whole thousandths; what never happens, happens at NEVER."""

from collections.abc import Iterable
from math import inf, isfinite

from fmsenv.errors import quote
from fmsenv.shop.instance import Instance

NEVER = inf
Span = tuple[float, float, int]  # from when, until just before when, and the job


class ScheduleError(ValueError):
    """A schedule that could not have happened in its shop."""

    __module__ = "fmsenv.checker"


def exact(time: float | None) -> float:
    if type(time) is int and time >= 0:  # the usual case, and much quicker
        return time * 1000
    if time is None:
        return NEVER
    if not isfinite(time) or time < 0 or abs(round(time * 1000) / 1000 - time) > 1e-9:
        raise ScheduleError(f"{time} is not a time: expected 0 or more, with up to 3 decimals.")
    return round(time * 1000)


def shown(thousandths: float) -> str:
    return "no time" if thousandths == NEVER else f"{thousandths / 1000:.15g}"


def station_name(instance: Instance, station: int) -> str:
    known = 0 <= station < len(instance.stations)
    return quote(instance.stations[station]) if known else f"the unknown station {station}"


def first_overflow(spans: Iterable[Span], capacity: int | None) -> tuple[float, list[int]] | None:
    """When the spans first exceed the capacity, and the jobs then inside, the newcomer last.

    At an instant, jobs may leave first, then pass through one by one, then come to stay.
    """
    if capacity is None:
        return None
    events = []
    for start, end, job in spans:
        if start < end:
            events += [(start, 1, job), (end, -1, job)]
        elif start < NEVER:
            events.append((start, 0, job))
    inside: list[int] = []
    for time, change, job in sorted(events):
        if change < 0:
            inside.remove(job)
        elif len(inside) == capacity:
            return time, [*inside, job]
        elif change:
            inside.append(job)
    return None
