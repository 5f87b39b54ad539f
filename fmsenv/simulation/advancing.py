"""The shop at a later moment, if a schedule is followed until then."""

import dataclasses
import re
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from itertools import count
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.shop.calendar import Calendar
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType, Step
from fmsenv.shop.limits import MAX_NAME_LENGTH
from fmsenv.shop.machines import Outage, SetUpFor, VehicleOutage
from fmsenv.shop.notices import collecting
from fmsenv.shop.times import Dated, from_thousandths, to_thousandths
from fmsenv.simulation.schedule import Operation, Schedule
from fmsenv.validation.dates import as_shop_time

_EARLIER_PLACE = re.compile(r" at (?:(?! at ).)* with \d+ steps? left(?: #\d+)?$")


class _Place(NamedTuple):
    """Where a job that has entered is, the first step that it has left, and when it is free."""

    step: int
    station: int
    release: float


class _Clock:
    """The moment that becomes time 0, in the old shop's time and, with a calendar, on the wall."""

    def __init__(self, calendar: Calendar | None, t: float | date | str) -> None:
        self.now = as_shop_time(t, "advance", calendar, [])
        self.wall: datetime | None = None
        if calendar and isinstance(self.now, Dated) and not isinstance(t, Dated):
            self.wall = self.now.moment
            if self.wall < calendar.start:
                raise InstanceError(
                    f"advance: {self.wall:%Y-%m-%d %H:%M} is before the plan's start, "
                    f"{calendar.start:%Y-%m-%d %H:%M}."
                )
        elif calendar:
            self.wall = calendar.moment(self.now, starts=True) if self.now else calendar.start

    def has_begun(self, start: float, end: float) -> bool:
        """What starts just now has not, unless it is already over. At time 0 nothing has."""
        return start < self.now or (end <= self.now and self.now > 0)

    def since(self, time: float) -> float:
        return from_thousandths(to_thousandths(time) - to_thousandths(self.now))

    def kept(self, time: float) -> float:
        """The same moment in the new shop. A date stays that date."""
        return time if isinstance(time, Dated) else self.since(time)

    def kept_or_now(self, time: float) -> float:
        if self.wall and isinstance(time, Dated):
            return time if time.moment > self.wall else 0
        return max(0, self.since(time))


def advance(schedule: Schedule, t: float | date | str) -> Instance:
    """The instance that is left if the schedule is followed until `t`, which becomes its time 0.

    Complete jobs are gone. Those that have entered become types of their own, which wait at a
    machine with the rest of their route and keep their order's name as the label `order`.

    Args:
        t: a shop time or, with a calendar, a date and time. A bare date is its 00:00.

    Raises:
        InstanceError: if no job is left by then.
    """
    if not isinstance(schedule, Schedule):
        raise InstanceError(f"advance: expected a schedule, got {quote(schedule)}.")
    shop, clock = schedule.instance, _Clock(schedule.instance.calendar, t)
    begun = _operations_begun(schedule, clock)
    families = _Families(shop)
    jobs = list(_job_types(schedule, _places(schedule, clock, begun), clock, families))
    if not any(job.count for job in jobs):
        raise InstanceError(
            f"advance: by {t} every job is complete or on its way to the exit, so nothing is "
            "left to plan."
        )
    set_up_for = dict(shop.set_up_for) | {
        done.station: families.of(schedule.job_types[done.job], done.step) for done in begun
    }
    busy = [Outage(o.station, 0, clock.since(o.end)) for o in begun if o.end > clock.now]
    with collecting():  # the old shop has had its warnings
        return shop.replace(
            jobs=jobs,
            set_up_for=[SetUpFor(*entry) for entry in sorted(set_up_for.items())],
            outages=[*_outages_left(shop, clock), *busy],
            calendar=_calendar(shop, clock, jobs),
        )


def _operations_begun(schedule: Schedule, clock: _Clock) -> list[Operation]:
    """Those whose machines have taken the job, in the order of taking."""
    set_up_from = {setup[:2]: setup.start for setup in schedule.setups}
    arrivals = {trip[:2]: trip.unload_end for trip in schedule.trips}

    def turn(done: Operation) -> tuple[float, float, float]:
        return set_up_from.get(done[:2], done.start), done.end, arrivals.get(done[:2], 0)

    return sorted((o for o in schedule.operations if clock.has_begun(*turn(o)[:2])), key=turn)


def _places(schedule: Schedule, clock: _Clock, begun: list[Operation]) -> dict[int, _Place | None]:
    """By position in the sequence, for the jobs that have entered. None for a complete one."""
    progress: dict[int, tuple[int, bool, int, float]] = {}  # by the step left, operations first
    reached = [
        (trip.job, (trip.step, True, trip.target, trip.unload_end))
        for trip in schedule.trips
        if clock.has_begun(trip.load_start, trip.unload_end)
    ]
    reached += [(done.job, (done.step + 1, False, done.station, done.end)) for done in begun]
    for job, stage in reached:
        progress[job] = max(stage, progress.get(job, stage))
    places: dict[int, _Place | None] = {
        job: _Place(step, station, max(0, clock.since(end)))
        for job, (step, _, station, end) in progress.items()
    }
    for job, end in enumerate(schedule.completions):
        is_leaving = job in progress and progress[job][2] == schedule.instance.exit_station
        if is_leaving or (end is not None and clock.has_begun(end, end)):
            places[job] = None
    return places


def _job_types(
    schedule: Schedule, places: dict[int, _Place | None], clock: _Clock, families: "_Families"
) -> Iterator[JobType]:
    """For each type, its jobs that have entered, the furthest first, and then the others."""
    shop = schedule.instance
    entered: dict[str, Counter[_Place | None]] = {job.name: Counter() for job in shop.jobs}
    for position, place in places.items():
        entered[schedule.sequence[position]][place] += 1
    names = {
        job.name for job in shop.jobs if job.count > entered[job.name].total() or not job.count
    }
    for old in shop.jobs:
        own, due = entered[old.name], None if old.due is None else clock.kept(old.due)
        job = old._replace(release=clock.kept_or_now(old.release), due=due)
        if own:
            route = [Step(x.options, families.of(old, s)) for s, x in enumerate(old.steps)]
            job = job._replace(route=old.route if old.family else route, order=old.order_name)
        for place in sorted(filter(None, own), key=lambda place: (-place.step, *place[1:])):
            left = len(job.route) - place.step
            where = (
                f" at {shop.stations[place.station][:60]} with {left} step{'s' * (left != 1)} left"
            )
            yield job._replace(
                name=_new_name(_EARLIER_PLACE.sub("", job.name), where, names),
                count=own[place],
                route=job.route[place.step :],
                operations=job.operations and job.operations[place.step :],
                waits_at=place.station,
                release=place.release,
            )
        if job.count > own.total() or not own:
            yield job._replace(count=job.count - own.total())


class _Families:
    """Gives a name to each family that has none, so that other types and machines can share it."""

    def __init__(self, shop: Instance) -> None:
        self._taken = {step.family or "" for job in shop.jobs for step in job.steps}
        self._taken.update(family for entry in shop.changeovers for family in entry[1:3])
        self._taken.update(entry.family for entry in shop.set_up_for)
        self._names: dict[tuple[str, int], str] = {}

    def of(self, job: JobType, step: int) -> str:
        if family := job.steps[step].family:
            return family
        if (job.name, step) not in self._names:
            self._names[job.name, step] = _new_name(job.name, f" step {step + 1}", self._taken)
        return self._names[job.name, step]


def _new_name(stem: str, ending: str, taken: set[str]) -> str:
    """A name that is not yet taken, and now is."""
    endings = (f"{ending} #{number}" if number > 1 else ending for number in count(1))
    names = (stem[: MAX_NAME_LENGTH - len(each)] + each for each in endings)
    name = next(name for name in names if name not in taken)
    taken.add(name)
    return name


def _outages_left(shop: Instance, clock: _Clock) -> Iterator[Outage | VehicleOutage]:
    for outage in (*shop.outages, *shop.outages_in_breaks):
        end = clock.kept_or_now(outage.end)
        start = clock.kept(outage.start) if end else 0
        if isinstance(outage, Outage):
            yield Outage(outage.station, max(start, 0), end)
        else:
            yield VehicleOutage(outage.vehicle, max(start, 0), end)


def _calendar(shop: Instance, clock: _Clock, jobs: list[JobType]) -> Calendar | None:
    """It keeps as much of the past as an overdue order's lateness is counted through."""
    if shop.calendar is None or clock.wall is None:
        return None
    moved = dataclasses.replace(shop.calendar, start=clock.wall)
    dues = [job.due for job in jobs if job.due is not None]
    moments = [due.moment for due in dues if isinstance(due, Dated)]
    moments += [moved.moment(due) for due in dues if due < 0 and not isinstance(due, Dated)]
    first = min([clock.wall, *moments]).toordinal() - 1  # a night shift of the day before counts
    shifts = (x for x in moved.shifts if (x.last_day or date.max).toordinal() >= first)
    return dataclasses.replace(
        moved,
        closed=tuple(day for day in moved.closed if day.toordinal() >= first),
        closures=tuple(x for x in moved.closures if x.end.toordinal() >= first),
        shifts=tuple(shifts) or moved.shifts,
    )
