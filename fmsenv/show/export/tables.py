"""The tables of an export. To add one, write a function that returns it, and name it in `TABLES`.

Every format then has it, with the labels of its job types and the dates of its moments.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from fmsenv.shop.downtime import given_downtime
from fmsenv.shop.jobs import LABELS, TEXT_LABELS
from fmsenv.shop.spells import without
from fmsenv.shop.times import from_thousandths
from fmsenv.show.analysis.lanes import end_of, machines_of
from fmsenv.show.analysis.machine_lists import machine_lists
from fmsenv.show.analysis.orders import Order, orders_of
from fmsenv.show.text.dates import WallClock, due_date_of
from fmsenv.simulation.schedule import Operation, Repair, Schedule, Setup, Trip

# The columns that hold moments. What starts at a break is shown after it, unless it ends there too.
_ENDS = ("entry_date", "finished", "due", "end", "ready", "load_end", "unload_end")
_STARTS = {
    "release": None,
    "start": "end",
    "sent": "unload_end",
    "load_start": "load_end",
    "unload_start": "unload_end",
}
_ROWS_AT_ONCE = 10_000

Columns = Mapping[str, Sequence[Any]]


class Table(NamedTuple):
    """Jobs, steps and vehicles count from 1, and stations go by name.

    Attributes:
        rows: they may be made as they are read, and so be there only once.
        labels: those to add after the column `job_type`, where the shop has any.
    """

    columns: tuple[str, ...]
    rows: Iterable[Sequence[Any]]
    labels: tuple[str, ...] = ()

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)


class Release(NamedTuple):
    """A line of the release list. What a deadlock prevents is None."""

    job: int
    job_type: str
    entry_date: float | None
    finished: float | None
    due: float | None
    late_by: float | None  # None without a due date


def release_list(schedule: Schedule) -> list[Release]:
    entered = dict(enumerate(schedule.entry_dates))
    dues = {job.name: job.due for job in schedule.instance.jobs}
    jobs = zip(schedule.sequence, schedule.completions, schedule.lateness, strict=True)
    return [
        Release(job + 1, name, entered.get(job), finished, due, None if due is None else late)
        for job, (name, finished, late) in enumerate(jobs)
        for due in [dues[name]]
    ]


def trips_of(schedule: Schedule) -> list[Trip]:
    """Free trips are for a fleet manager to follow, so they go by vehicle and by time."""
    if not schedule.free:
        return schedule.trips
    return sorted(schedule.trips, key=lambda trip: (trip.vehicle, trip.sent, trip.unload_end))


def _releases(schedule: Schedule) -> Table:
    columns = Release._fields if "due_dates" in schedule.instance.features else Release._fields[:-2]
    rows = (row[: len(columns)] for row in release_list(schedule))
    return Table(columns, rows, TEXT_LABELS)


def _operations(schedule: Schedule) -> Table:
    return _on_machines(schedule, Operation._fields, schedule.operations)


def _trips(schedule: Schedule) -> Table:
    types, stations = schedule.sequence, schedule.instance.stations
    rows = (
        (job + 1, types[job], step + 1, vehicle + 1, stations[a], stations[b], stations[c], *times)
        for job, step, vehicle, a, b, c, *times in trips_of(schedule)
    )
    return Table(("job", "job_type", *Trip._fields[1:]), rows, ("order",))


def _setups(schedule: Schedule) -> Table | None:
    if "setups" not in schedule.instance.features:
        return None
    return _on_machines(schedule, Setup._fields, schedule.setups)


def _repairs(schedule: Schedule) -> Table | None:
    if "breakdowns" not in schedule.instance.features or schedule.scenario is None:
        return None
    return _on_machines(schedule, Repair._fields, schedule.repairs)


def _on_machines(schedule: Schedule, fields: tuple[str, ...], records: list[Any]) -> Table:
    types, stations = schedule.sequence, schedule.instance.stations
    rows = (
        (job + 1, types[job], step + 1, stations[station], *times)
        for job, step, station, *times in records
    )
    return Table(("job", "job_type", *fields[1:]), rows, ("order", "operation"))


def _orders(schedule: Schedule) -> Table | None:
    instance = schedule.instance
    if instance.features & {"due_dates", "releases"} or any(job.order for job in instance.jobs):
        return Table(Order._fields, orders_of(schedule))
    return None


def _outages(schedule: Schedule) -> Table | None:
    instance = schedule.instance
    if not instance.outages:
        return None
    columns = ("station", "start", "end", *["vehicle"] * ("vehicle_outages" in instance.features))
    rows = (
        (instance.stations[o.station] if o.station else None, o.start, o.end, o.vehicle)
        for o in instance.outages
    )
    return Table(columns, (row[: len(columns)] for row in rows))


def _off_shifts(schedule: Schedule) -> Table | None:
    """When a machine has no shift while others work, outside its outages."""
    instance = schedule.instance
    if "hours" not in instance.features:
        return None
    stopped = instance.downtime(end_of(schedule)).machines
    given = given_downtime(instance.outages, len(instance.stations), instance.vehicles).machines
    rows = (
        (instance.stations[station], *map(from_thousandths, spell))
        for station in machines_of(instance)
        for spell in without(stopped[station], given[station]).tolist()
    )
    return Table(("station", "start", "end"), rows)


def _machine_lists(schedule: Schedule) -> Table:
    def rows() -> Iterator[tuple[Any, ...]]:
        for run in machine_lists(schedule):
            job, station = run.job_type, schedule.instance.stations[run.station]
            work = job.order_name, job.name, run.step + 1, run.family
            yield station, *work, run.pieces, run.setup, run.start, run.end

    columns = "station", "order", "job_type", "step", "family", "pieces", "setup", "start", "end"
    return Table(columns, rows(), ("product", "customer", "operation"))


# A function returns None for a shop that has no use for its table.
TABLES: dict[str, Callable[[Schedule], Table | None]] = {
    "releases": _releases,
    "operations": _operations,
    "trips": _trips,
    "setups": _setups,
    "repairs": _repairs,
    "orders": _orders,
    "outages": _outages,
    "off_shifts": _off_shifts,
    "machine_lists": _machine_lists,
}


def tables_of(schedule: Schedule) -> dict[str, Table]:
    """The tables that the shop has, each with its labels and dates."""
    extras = _ExtraColumns(schedule)
    tables = {name: make(schedule) for name, make in TABLES.items()}
    return {name: extras.added_to(table) for name, table in tables.items() if table}


class _ExtraColumns:
    """Adds the columns that follow from others: labels, and `start_at` for `start`."""

    def __init__(self, schedule: Schedule) -> None:
        jobs, calendar = schedule.instance.jobs, schedule.instance.calendar
        self._types = {job.name: job for job in jobs}
        self._labels = {key for job in jobs for key in LABELS if getattr(job, key)}
        self._labels |= {"operation"} if "operations" in self._labels else set()
        self._clock = calendar and WallClock(calendar, end_of(schedule))
        self._due_dates = {job.name: calendar and due_date_of(calendar, job.due) for job in jobs}

    def added_to(self, table: Table) -> Table:
        def rows() -> Iterator[Sequence[Any]]:
            left = iter(table.rows)
            while batch := list(islice(left, _ROWS_AT_ONCE)):
                columns = dict(zip(table.columns, zip(*batch, strict=True), strict=True))
                yield from zip(*self._completed(columns, table.labels).values(), strict=True)

        header = self._completed(dict.fromkeys(table.columns, ()), table.labels)
        return Table(tuple(header), rows())

    def _completed(self, given: Columns, labels: tuple[str, ...]) -> Columns:
        columns: dict[str, Sequence[Any]] = {}
        for name, values in given.items():
            columns[name] = values
            for label in filter(self._labels.__contains__, labels if name == "job_type" else ()):
                columns[label] = self._label_column(given, label)
        if self._clock:
            moments = (name for name in given if name in _ENDS or name in _STARTS)
            columns |= {f"{name}_at": self._date_column(given, name) for name in moments}
        return columns

    def _label_column(self, given: Columns, label: str) -> list[str | None]:
        types = map(self._types.__getitem__, given["job_type"])
        if label != "operation":
            return [getattr(job, "order_name" if label == "order" else label) for job in types]
        steps = zip(types, given["step"], strict=True)
        return [job.operations[step - 1] if job.operations else None for job, step in steps]

    def _date_column(self, given: Columns, name: str) -> list[Any]:
        assert self._clock
        times = given[name]
        if name == "due":
            return [self._due_dates[job_type] for job_type in given["job_type"]]
        ends = given.get(_STARTS.get(name) or "", [None] * len(times))
        starts = [name in _STARTS and time != end for time, end in zip(times, ends, strict=True)]
        return self._clock.dates(times, starts)
