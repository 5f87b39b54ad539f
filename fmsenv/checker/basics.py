"""What all the checks share. Times are whole thousandths; what never happens, happens at NEVER."""

from collections.abc import Iterable
from math import inf, isfinite

NEVER = inf


class ScheduleError(ValueError):
    """A schedule that could not have happened in its shop."""

    __module__ = "fmsenv.checker"


def exact(time: float | None) -> float:
    if time is None:
        return NEVER
    if type(time) is int and time >= 0:  # the usual case, and much quicker
        return time * 1000
    if not isfinite(time) or time < 0 or abs(round(time * 1000) / 1000 - time) > 1e-9:
        raise ScheduleError(f"{time} is not a time: expected 0 or more, with up to 3 decimals.")
    return round(time * 1000)


def check_room(place: str, stays: Iterable[tuple[float, float]], capacity: int | None) -> None:
    """At an instant, jobs may leave first, then pass through one by one, then come to stay."""
    if capacity is None:
        return
    events = []
    for start, end in stays:
        if start < end:
            events += [(start, 1), (end, -1)]
        elif start < NEVER:
            events.append((start, 0))
    held = 0
    for time, change in sorted(events):
        if change >= 0 and held == capacity:
            raise ScheduleError(f"{place}: has more than {capacity} job(s) at time {time / 1000}.")
        held += change
