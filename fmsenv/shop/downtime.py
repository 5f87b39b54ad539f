"""When machines and vehicles are out of service: the outages given, and those from the shifts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fmsenv.shop.calendar import Calendar
from fmsenv.shop.limits import MAX_CALENDAR_YEARS, MAX_REPEATED_OUTAGES
from fmsenv.shop.machines import Outage, VehicleOutage
from fmsenv.shop.spells import Spells, union
from fmsenv.shop.times import to_thousandths

FOREVER = 2**62
_SPAN_DAYS = MAX_CALENDAR_YEARS * 365


class Downtime(NamedTuple):
    """The outages in effect, as arrays of (start, end) rows in whole thousandths of shop time.

    Attributes:
        machines: by station. Rows are in order and do not touch.
        vehicles: likewise, by vehicle, counted from 0.
        until: the outages that repeat are listed up to this time, and cut off there. A schedule
            that ends later is not valid. FOREVER if none repeat.
    """

    machines: list[Spells]
    vehicles: list[Spells]
    until: int = FOREVER


def given_downtime(
    outages: Iterable[Outage | VehicleOutage], stations: int, vehicles: int
) -> Downtime:
    spells: list[list[tuple[int, int]]] = [[] for _ in range(stations + vehicles)]
    for outage in outages:
        index = outage.station if isinstance(outage, Outage) else stations + outage.vehicle - 1
        spells[index].append((to_thousandths(outage.start), to_thousandths(outage.end)))
    none = union()
    joined = [union(own) if own else none for own in spells]
    return Downtime(joined[:stations], joined[stations:])


def with_hours(given: Downtime, calendar: Calendar, until: int, at_most: bool = False) -> Downtime:
    """Adds each machine's time off shift, up to `until`.

    The list ends sooner where the calendar does or, if `at_most`, where it grows too long.
    """
    days = 128
    while True:
        off, reached = calendar.off_shift(days)
        count = sum(len(stations) * len(spells) for stations, spells in off.items())
        is_full = at_most and 2 * count > MAX_REPEATED_OUTAGES
        if reached >= until or days >= _SPAN_DAYS or is_full:
            break
        days *= 2
    until, machines = min(until, reached), list(given.machines)
    for stations, spells in off.items():
        for station in stations:
            machines[station] = union(machines[station], np.minimum(spells, until))
    return Downtime(machines, given.vehicles, until)


def regular_days(calendar: Calendar) -> tuple[int, int]:
    """Days from the start: when the last exception is over, and when every kind of week has been.

    Eight years hold a year of 53 weeks, after which two odd weeks follow each other.
    """
    dates = [calendar.start, *calendar.closed[-1:], *(closure.end for closure in calendar.closures)]
    dates += [day for shift in calendar.shifts for day in (shift.first_day, shift.last_day) if day]
    ahead = (day.toordinal() - calendar.start.toordinal() for day in dates)
    settled = max(days for days in ahead if days < _SPAN_DAYS) + 2
    return settled, settled + (8 * 366 if any(shift.weeks for shift in calendar.shifts) else 21)


def hours_differ(calendar: Calendar | None) -> bool:
    """Whether some machine is ever off shift while another works."""
    if calendar is None or len(calendar.rotas) < 2:
        return False
    return any(map(len, calendar.off_shift(regular_days(calendar)[1])[0].values()))


def horizon_with_hours(calendar: Calendar, horizon: float, operations: int) -> int:
    """In thousandths, a time by which a plan ends that would end by `horizon` with equal hours.

    At worst one job moves at a time, and each operation meets the longest wait for a shift, once
    at first and again after each of the shortest shifts.
    """
    settled, seen = regular_days(calendar)
    regular_from = calendar.off_shift(settled)[1]
    longest_wait, shortest_shift = 0, FOREVER
    for spells in calendar.off_shift(seen)[0].values():
        regular = spells[spells[:, 1] > regular_from].clip(regular_from)
        if len(regular) > 1:  # with one, the machine has no more shifts, and no plan may need it
            longest_wait = max(longest_wait, int(np.diff(regular).max()))
            shortest_shift = min(shortest_shift, int((regular[1:, 0] - regular[:-1, 1]).min()))
    work = to_thousandths(horizon)
    return regular_from + work + longest_wait * (operations + work // shortest_shift + 1) + 1
