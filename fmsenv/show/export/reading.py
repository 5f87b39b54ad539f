"""From a plan's file back to a schedule. The file may be an export, or written by anyone."""

import contextlib
import dataclasses
import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fmsenv.checker import ScheduleError, check
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop import fields
from fmsenv.shop.chance import as_scenario
from fmsenv.shop.instance import KEYS, Instance
from fmsenv.shop.jobs import JobType
from fmsenv.shop.notices import collecting
from fmsenv.show.analysis.comparison import check_related
from fmsenv.show.export.implied_shop import implied_shop
from fmsenv.show.export.plan_file import PlanFile, Row, read_plan_file
from fmsenv.show.text.wording import cost_text, listed
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.schedule import Operation, Repair, Schedule, Setup, Trip, blocked_spells

# A quoted name is matched only so that nothing inside it is.
_JOB_OR_NAME = re.compile(r'"(?:[^"\\]|\\.)*"|\bjob (\d+)(?= \(")')
_Key = tuple[int, int]  # a job's number in the file, and a step counted from 0


class PlanMismatch(InstanceError):
    """A plan that can be read, but that cannot be carried out in the shop."""


def read_plan(path: str | os.PathLike[str], instance: Instance | None = None) -> Schedule:
    """Returns the schedule in a .json, .xlsx or .csv file, or raises InstanceError.

    With `instance`, it is a schedule of that shop and has passed the checker. Without, its shop is
    the one that the export holds. An export without one gets a stand-in, whose types, dates and
    machines are those that the plan shows: enough to keep or to compare it, but not to play it.
    """
    file = read_plan_file(Path(path))
    if instance is None:
        return _Reader(file, _own_shop(file)).schedule()
    try:
        return _Reader(file, instance).checked_schedule()
    except PlanMismatch as error:
        raise PlanMismatch(f"{error}{_differences(file, instance)}") from None


def read_plan_to_keep(path: Path, instance: Instance) -> Schedule:
    """Returns a plan that was made before the shop became `instance`, or raises InstanceError."""
    file = read_plan_file(path)
    if not file.summary.has("shop"):
        with contextlib.suppress(PlanMismatch):  # the shop has changed, so it needs a stand-in
            return _Reader(file, instance).checked_schedule()
    schedule = _Reader(file, _own_shop(file)).schedule()
    check_related(schedule.instance, instance, str(path))
    return schedule


def _own_shop(file: PlanFile) -> Instance:
    data = file.summary.cells.get("shop") or implied_shop(file)
    try:
        with collecting():  # its warnings were given when the plan was made
            return Instance.from_dict(data)
    except InstanceError as error:
        raise InstanceError(f"{file.path}, shop: {error}") from None


def _differences(file: PlanFile, instance: Instance) -> str:
    """A sentence on how the shop that an export was made for differs from this one, if it does."""
    own, given = file.summary.cells.get("shop"), instance.to_dict(dates=True)
    if not isinstance(own, dict):
        return ""
    keys = [key for key in KEYS if own.get(key) != given.get(key) and key not in ("name", "rule")]
    return f" The plan was made for a shop that differs in {listed(keys, 8)}." if keys else ""


class _Reader:
    """Makes a schedule's records of the file's rows, and works out the columns that it lacks."""

    def __init__(self, file: PlanFile, instance: Instance) -> None:
        self.file, self.instance = file, instance
        self.stations = {name: number for number, name in enumerate(instance.stations)}
        self.types = self._job_types()
        self.numbers = sorted(self.types)  # in the file, of the jobs in their order of entry

    def checked_schedule(self) -> Schedule:
        schedule = self.schedule()
        try:
            check(schedule)
        except ScheduleError as error:
            raise PlanMismatch(f"{self.file.path}: {self._renumbered(str(error))}") from None
        summary, cost = self.file.summary, schedule.cost or 0
        claimed = summary.number("cost") if summary.has("cost") else cost
        if type(claimed) not in (int, float) or not math.isclose(claimed, cost, abs_tol=1e-6):
            raise PlanMismatch(
                f"{self.file.path}: cost: is {quote(claimed)}, but in this shop the plan costs "
                f"{cost_text(cost, self.instance)}."
            )
        return schedule

    def schedule(self) -> Schedule:
        summary, tables = self.file.summary, self.file.tables
        operations = {key: self._operation(key, row) for key, row in self._keyed("operations")}
        for job, job_type in self.types.items():
            for step in (s for s in range(len(job_type.route)) if (job, s) not in operations):
                raise PlanMismatch(
                    f"{self.file.path}: job {job} ({quote(job_type.name)}) has no operation for "
                    f"step {step + 1} of its route."
                )
        trips = self._trips(operations)
        entered = {job: float(job_type.release) for job, job_type in self.types.items()}
        entered |= {trip.job: trip.load_end for trip in trips if trip.step == 0}
        free = summary.flag("free_trips", default=not summary.has("rule"))
        if free:
            self.numbers.sort(key=entered.__getitem__)
        returns = any(trip.step == len(self.types[trip.job].route) for trip in trips)
        place = {number: index for index, number in enumerate(self.numbers)}

        def in_sequence(records: Any) -> list[Any]:
            return sorted(type(each)(place[each.job], *each[1:]) for each in records)

        done = in_sequence(operations.values())
        stated = {
            r.whole("job"): r.time("entry_date") for r in tables["releases"] if r.has("entry_date")
        }
        schedule = Schedule(
            instance=self.instance,
            sequence=[self.types[number].name for number in self.numbers],
            makespan=None,
            entry_dates=[stated.get(number, entered[number]) for number in self.numbers],
            trips=in_sequence(trips),
            operations=done,
            blocked=blocked_spells(done),
            deadlock=[],
            setups=in_sequence(Setup(*self._spell(*each)) for each in self._keyed("setups")),
            repairs=in_sequence(Repair(*self._spell(*each)) for each in self._keyed("repairs")),
            scenario=_scenario(summary),
            free=free,
            no_return=summary.flag("no_return", default=free and not returns),
            plan=self._plan(),
        )
        last = max((time for time in schedule.completions if time is not None), default=0)
        return dataclasses.replace(schedule, makespan=summary.time("makespan", default=last))

    def _renumbered(self, message: str) -> str:
        """The checker numbers jobs in order of entry. This gives them the file's numbers."""

        def job(found: re.Match[str]) -> str:
            return f"job {self.numbers[int(found[1]) - 1]}" if found[1] else found[0]

        return _JOB_OR_NAME.sub(job, message)

    def _plan(self) -> Plan | None:
        summary = self.file.summary
        try:
            return Plan.from_dict(summary.cells["plan"]) if summary.has("plan") else None
        except InstanceError as error:
            raise InstanceError(f"{self.file.path}, {error}") from None

    def _job_types(self) -> dict[int, JobType]:
        """The type of each job, by its number. If none is named, jobs go as the shop lists them."""
        by_name = {job.name: job for job in self.instance.jobs}
        in_book = dict(enumerate((job for job in by_name.values() for _ in range(job.count)), 1))
        rows = [
            row for name in ("releases", "operations", "trips") for row in self.file.tables[name]
        ]
        types: dict[int, JobType] = {}
        for row in (row for row in rows if row.has("job_type")):
            job, name = row.whole("job"), row.text("job_type")
            if name not in by_name:  # letter case and stray spaces count only between two types
                alike = [each for each in by_name if fields.fold(each) == fields.fold(name)]
                name = alike[0] if len(alike) == 1 else name
            if name not in by_name:
                raise PlanMismatch(
                    f"{row.place}: the shop has no job type {quote(name)}, so this is a plan of "
                    f"another shop or order book. {suggest(name, by_name)}"
                )
            if types.setdefault(job, by_name[name]).name != name:
                raise InstanceError(
                    f"{row.place}: job {job} is a {quote(name)} here, and a "
                    f"{quote(types[job].name)} in an earlier row."
                )
        counts = Counter(job.name for job in (types or in_book).values())
        for wanted in (job for job in by_name.values() if job.count != counts[job.name]):
            raise PlanMismatch(
                f"{self.file.path}: makes {counts[wanted.name]:,} of {quote(wanted.name)}, but the "
                f"shop's order book has {wanted.count:,}."
            )
        return types or in_book

    def _keyed(self, table: str) -> Iterator[tuple[_Key, Row]]:
        """The table's rows, each with its job and step."""
        seen: set[_Key] = set()
        for row in self.file.tables[table]:
            job, step = key = row.whole("job"), row.whole("step") - 1
            if job not in self.types:
                raise PlanMismatch(f"{row.place}: job {job} is none of the order book's.")
            name, steps = self.types[job].name, len(self.types[job].route)
            if step >= steps + (table == "trips"):
                raise PlanMismatch(
                    f"{row.place}: the route of {quote(name)} has no step {step + 1}."
                )
            if key in seen:
                raise PlanMismatch(f"{row.place}: step {step + 1} of job {job} is listed twice.")
            seen.add(key)
            yield key, row

    def _station(self, row: Row, column: str, default: int | None = None) -> int:
        if type(name := row.cells.get(column)) is str and name in self.stations:
            return self.stations[name]
        if default is not None and not row.has(column):
            return default
        stations, value = self.instance.stations, row.number(column)
        if isinstance(value, str) or row.text(column) in stations:
            value = row.text(column)
        try:
            return fields.as_station(value, f"{row.place}, {column}", stations)
        except InstanceError as error:
            raise PlanMismatch(f"{error} Is this a plan of another shop?") from None

    def _operation(self, key: _Key, row: Row) -> Operation:
        station, end = self._station(row, "station"), row.time("end")
        return Operation(*key, station, row.time("start"), end, row.time("ready", default=end))

    def _spell(self, key: _Key, row: Row) -> tuple[int, int, int, float, float, float]:
        start, end = row.time("start"), row.time("end")
        return (
            *key,
            self._station(row, "station"),
            start,
            end,
            row.time("time", default=end - start),
        )

    def _trips(self, operations: dict[_Key, Operation]) -> list[Trip]:
        """A trip needs its vehicle and the start of its loading. The rest follows from the shop."""
        shop, trips = self.instance, []
        loaded_travel = shop.loaded_travel or shop.travel
        positions = [shop.vehicle_start] * shop.vehicles
        for (job, step), row in sorted(self._keyed("trips"), key=lambda e: e[1].time("load_start")):
            if (vehicle := row.whole("vehicle") - 1) >= shop.vehicles:
                raise PlanMismatch(
                    f"{row.place}: uses vehicle {vehicle + 1}, but the shop has {shop.vehicles}. "
                    "--vehicles changes that."
                )
            before, after = operations.get((job, step - 1)), operations.get((job, step))
            origin = self._station(row, "origin", positions[vehicle])
            waits_at = self.types[job].waits_at or 0
            source = self._station(row, "source", before.station if before else waits_at)
            target = self._station(row, "target", after.station if after else shop.exit_station)
            load_start = row.time("load_start")
            sent = row.time("sent", max(load_start - shop.travel[origin][source], 0))
            load_end = row.time("load_end", load_start + shop.load_time)
            unload_start = row.time("unload_start", load_end + loaded_travel[source][target])
            unload_end = row.time("unload_end", unload_start + shop.unload_time)
            times = sent, load_start, load_end, unload_start, unload_end
            trips.append(Trip(job, step, vehicle, origin, source, target, *times))
            positions[vehicle] = target
        return trips


def _scenario(summary: Row) -> int | None:
    if not summary.has("scenario"):
        return None
    text = summary.text("scenario")
    return as_scenario(int(text) if re.fullmatch(r"[0-9]{1,30}", text) else text)
