"""When machines and vehicles are out of service: the outages given, and those from the shifts."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fmsenv.shop.calendar import SPAN_DAYS, Calendar
from fmsenv.shop.limits import MAX_REPEATED_OUTAGES
from fmsenv.shop.machines import Outage, VehicleOutage
from fmsenv.shop.spells import Spells, union
from fmsenv.shop.times import to_thousandths

FOREVER = 2**62


class Downtime(NamedTuple):
    """The outages in effect, as arrays of (start, end) rows in whole thousandths of shop time.

    Attributes:
        machines: by station. Rows are in order and do not touch.
        vehicles: likewise, by vehicle, counted from 0.
        until: the outages that repeat are listed up to this time, and no further. A schedule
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
    for off, reached in _ever_longer(calendar, SPAN_DAYS):
        count = sum(len(stations) * len(spells) for stations, spells in off.items())
        if reached >= until or (at_most and 2 * count > MAX_REPEATED_OUTAGES):
            break
    until, machines = min(until, reached), list(given.machines)
    for stations, spells in off.items():
        for station in stations:
            machines[station] = union(machines[station], np.minimum(spells, until))
    return Downtime(machines, given.vehicles, until)


def with_last_shifts(downtime: Downtime, calendar: Calendar, never: int) -> Downtime:
    """Keeps the machines whose shifts come to an end down until `never`, far past `until`.

    A plan that leaves work on one then costs more than any that can be carried out.
    """
    machines = list(downtime.machines)
    for rota, stations in calendar.rotas.items():
        if all(shift.last_day for shift in rota.shifts):
            for station in stations:
                machines[station] = union(machines[station], (downtime.until, never))
    return downtime._replace(machines=machines)


def hours_differ(calendar: Calendar | None) -> bool:
    """Whether some machine is ever off shift while another works."""
    if calendar is None or len(calendar.rotas) < 2:
        return False
    views = _ever_longer(calendar, _regular_days(calendar)[1])
    return any(len(spells) for off, _ in views for spells in off.values())


def horizon_with_hours(calendar: Calendar, horizon: float, operations: int) -> int:
    """In thousandths, a time by which a plan ends that would end by `horizon` with equal hours."""
    work, (settled, seen) = to_thousandths(horizon), _regular_days(calendar)
    for off, reached in _ever_longer(calendar, settled):
        if (end := _slowest(list(off.values()), work, operations)) <= reached:
            return end
    regular = [x[x[:, 1] > reached].clip(reached) for x in calendar.off_shift(seen)[0].values()]
    # With a single spell, the machine has no more shifts, and no plan may need it.
    return reached + _slowest([spells for spells in regular if len(spells) > 1], work, operations)


def _slowest(off_shift: list[Spells], work: int, operations: int) -> int:
    """The time that the work takes at worst: when one job moves at a time, and each operation meets
    the longest wait for a shift, once at first and again after each of the shortest shifts."""
    wait = max((np.diff(spells).max(initial=0) for spells in off_shift), default=0)
    shifts = (spells[1:, 0] - spells[:-1, 1] for spells in off_shift)
    shift = min((lengths.min(initial=FOREVER) for lengths in shifts), default=FOREVER)
    return work + int(wait) * (operations + work // int(shift) + 1)


def _regular_days(calendar: Calendar) -> tuple[int, int]:
    """Days from the start: when the last exception is over, and when every kind of week has been.

    Eight years hold a year of 53 weeks, after which two odd weeks follow each other.
    """
    dates = [calendar.start, *calendar.closed]
    dates += [moment for closure in calendar.closures for moment in closure[:2]]
    dates += [day for shift in calendar.shifts for day in (shift.first_day, shift.last_day) if day]
    ahead = (day.toordinal() - calendar.start.toordinal() for day in dates)
    settled = max(days for days in ahead if days < SPAN_DAYS) + 2
    return settled, settled + (8 * 366 if any(shift.weeks for shift in calendar.shifts) else 21)


def _ever_longer(
    calendar: Calendar, most_days: int
) -> Iterator[tuple[dict[tuple[int, ...], Spells], int]]:
    """`Calendar.off_shift` for twice as many days each time, as most callers can stop early."""
    days = 128
    while days < most_days:
        yield calendar.off_shift(days)
        days *= 2
    yield calendar.off_shift(most_days)
