"""The tables of an export. A shop gets the tables and columns of the features that it has."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

from fmsenv.shop.calendar import Calendar
from fmsenv.show.analysis.orders import Order, orders_of
from fmsenv.show.text.dates import date_of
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


class Release(NamedTuple):
    """A line of the release list. What a deadlock prevents is None."""

    job: int
    job_type: str
    entry_date: float | None
    finished: float | None
    due: float | None
    late_by: float | None  # None without a due date


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[Any]

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)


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


def tables_of(schedule: Schedule) -> dict[str, Table]:
    instance, types, stations = schedule.instance, schedule.sequence, schedule.instance.stations

    def on_machines(fields: tuple[str, ...], records: list[Any]) -> Table:
        rows = [
            (job + 1, types[job], step + 1, stations[station], *times)
            for job, step, station, *times in records
        ]
        return Table(("job", "job_type", *fields[1:]), rows)

    trips = [
        (job + 1, types[job], step + 1, vehicle + 1, *(stations[s] for s in (a, b, c)), *times)
        for job, step, vehicle, a, b, c, *times in trips_of(schedule)
    ]
    columns = Release._fields if "due_dates" in instance.features else Release._fields[:-2]
    tables = {
        "releases": Table(columns, [row[: len(columns)] for row in release_list(schedule)]),
        "operations": on_machines(Operation._fields, schedule.operations),
        "trips": Table(("job", "job_type", *Trip._fields[1:]), trips),
    }
    if "setups" in instance.features:
        tables["setups"] = on_machines(Setup._fields, schedule.setups)
    if "breakdowns" in instance.features and schedule.scenario is not None:
        tables["repairs"] = on_machines(Repair._fields, schedule.repairs)
    if instance.features & {"due_dates", "releases"}:
        tables["orders"] = Table(Order._fields, orders_of(schedule))
    if "outages" in instance.features:
        outages = [(stations[station], *span) for station, *span in instance.outages]
        tables["outages"] = Table(("station", "start", "end"), outages)
    if (calendar := instance.calendar) is None:
        return tables
    return {name: _with_dates(table, calendar) for name, table in tables.items()}


def _with_dates(table: Table, calendar: Calendar) -> Table:
    """Each moment gains a column with its date and time: `start_at` for `start`."""
    moments = [column for column in table.columns if column in _ENDS or column in _STARTS]
    date = lru_cache(maxsize=64)(partial(date_of, calendar))  # one thing ends as the next starts

    def dates(record: dict[str, Any]) -> Iterator[Any]:
        for column in moments:
            time = record[column]
            yield date(time, column in _STARTS and time != record.get(_STARTS[column] or ""))

    rows = [(*record.values(), *dates(record)) for record in table.records()]
    return Table((*table.columns, *(f"{column}_at" for column in moments)), rows)
