"""The rules of the instance format, applied once, when an instance is built."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fmsenv import fields, limits
from fmsenv.errors import InstanceError, InstanceWarning, quote, suggest

RULES = ("FIFO", "STT", "SPT", "MOQS")

Matrix = tuple[tuple[float, ...], ...]
Capacity = int | tuple[int | None, ...] | None


class JobType(NamedTuple):
    """A kind of job: its (station, processing time) steps, and how many are ordered."""

    name: str
    route: tuple[tuple[int, float], ...]
    count: int = 1  # type: ignore[assignment]


def normalise(given: Mapping[str, Any]) -> dict[str, Any]:
    """Every field of an instance, checked, immutable and with stations as numbers."""
    rounded: list[str] = []
    travel = _matrix(given["travel"], "travel", None, rounded)
    loaded = given["loaded_travel"]
    stations = _stations(given["stations"], len(travel))
    normal: dict[str, Any] = {
        "travel": travel,
        "loaded_travel": (
            None if loaded is None else _matrix(loaded, "loaded_travel", len(travel), rounded)
        ),
        "stations": stations,
        "jobs": _jobs(given["jobs"], stations, rounded),
        "max_jobs": fields.as_capacity(given["max_jobs"], "max_jobs"),
        "rule": as_rule(given["rule"]),
        "vehicles": fields.as_whole(given["vehicles"], "vehicles", 1, limits.MAX_VEHICLES),
        "vehicle_start": fields.as_station(given["vehicle_start"], "vehicle_start", stations),
        "name": None if given["name"] is None else fields.as_name(given["name"], "name"),
    }
    for key in ("load_time", "unload_time"):
        normal[key] = fields.as_time(given[key], key, rounded)
    for key in ("input_capacity", "output_capacity"):
        normal[key] = _capacities(given[key], key, len(travel) - 1)
    _check_total_time(normal)
    if rounded:
        more = f" (and {len(rounded) - 1:,} more)" if len(rounded) > 1 else ""
        message = f"Times are rounded to three decimals. {rounded[0]}{more}."
        warnings.warn(message, InstanceWarning, stacklevel=2)
    return normal


def as_rule(value: Any) -> str:
    if not isinstance(value, str) or value.strip().upper() not in RULES:
        raise InstanceError(f"rule: unknown rule {quote(value)}. {suggest(value, RULES)}")
    return value.strip().upper()


def default_stations(size: int) -> tuple[str, ...]:
    return ("L/U", *(f"M{number}" for number in range(1, size)))


def _matrix(value: Any, key: str, size: int | None, rounded: list[str]) -> Matrix:
    if fields.is_list(value) and len(value) > limits.MAX_MACHINES + 1:
        raise InstanceError(
            f"{key}: {len(value) - 1:,} machines are more than the limit of {limits.MAX_MACHINES}."
        )
    rows = fields.as_list(value, key, "rows", limits.MAX_MACHINES + 1)
    if size is not None and len(rows) != size:
        raise InstanceError(f"{key}: has {len(rows)} rows, but travel has {size}.")
    if len(rows) < 2:
        raise InstanceError(f"{key}: needs a row for L/U and one for each machine, at least two.")
    matrix = []
    for a, row in enumerate(rows):
        if not fields.is_list(row) or len(row) != len(rows):
            raise InstanceError(
                f"{key}[{a}]: expected a list of {len(rows)} times, one per station, "
                f"got {quote(row)}."
            )
        times = tuple(fields.as_time(t, f"{key}[{a}][{b}]", rounded) for b, t in enumerate(row))
        if times[a] != 0:
            raise InstanceError(f"{key}[{a}][{a}]: the diagonal must be 0, got {times[a]}.")
        matrix.append(times)
    return tuple(matrix)


def _stations(value: Any, size: int) -> tuple[str, ...]:
    if value is None or (isinstance(value, tuple) and not value):
        return default_stations(size)
    listed = fields.as_list(value, "stations", "names", limits.MAX_MACHINES + 1)
    if len(listed) != size:
        raise InstanceError(
            f"stations: {len(listed)} names for the {size} rows of travel. List L/U first."
        )
    names = tuple(fields.as_name(name, f"stations[{i}]") for i, name in enumerate(listed))
    fields.refuse_duplicates(names, "stations")
    return names


def _capacities(value: Any, key: str, machines: int) -> Capacity:
    if not fields.is_list(value):
        return fields.as_capacity(value, key)
    if len(value) != machines:
        raise InstanceError(
            f"{key}: {len(value)} values for {machines} machines. "
            "Give one value, or one per machine (none for L/U)."
        )
    each = tuple(fields.as_capacity(item, f"{key}[{i}]") for i, item in enumerate(value))
    return each[0] if len(set(each)) == 1 else each


def _jobs(value: Any, stations: Sequence[str], rounded: list[str]) -> tuple[JobType, ...]:
    listed = fields.as_list(value, "jobs", "job types", limits.MAX_TYPES)
    jobs = tuple(_job(job, f"jobs[{k}]", stations, rounded) for k, job in enumerate(listed))
    fields.refuse_duplicates([job.name for job in jobs], "jobs")
    total = sum(job.count for job in jobs)
    if total == 0:
        raise InstanceError("jobs: the order book is empty. Give some job a count of at least 1.")
    operations = sum(job.count * len(job.route) for job in jobs)
    for found, most, what in (
        (total, limits.MAX_JOBS, "jobs"),
        (sum(len(job.route) for job in jobs), limits.MAX_STEPS, "route steps"),
        (operations, limits.MAX_OPERATIONS, "operations"),
    ):
        if found > most:
            raise InstanceError(f"jobs: {found:,} {what} are more than the limit of {most:,}.")
    return jobs


def _job(value: Any, place: str, stations: Sequence[str], rounded: list[str]) -> JobType:
    given = value._asdict() if isinstance(value, JobType) else value
    job = fields.as_table(given, place, JobType._fields, required=("name", "route"))
    name = fields.as_name(job["name"], f"{place}.name")
    place = f"{place} ({quote(name)})"
    steps = fields.as_list(job["route"], f"{place}, route", "steps", limits.MAX_ROUTE_STEPS)
    if len(steps) == 0:
        raise InstanceError(f"{place}: the route is empty. Give it a [station, time] step.")
    route = []
    for index, step in enumerate(steps):
        at = f"{place}, route[{index}]"
        if not fields.is_list(step) or len(step) != 2:
            raise InstanceError(f"{at}: expected [station, time], got {quote(step)}.")
        station = fields.as_station(step[0], at, stations)
        if station == 0:
            raise InstanceError(
                f"{at}: station {quote(stations[0])} is the load/unload station. A route lists "
                "machines only, and they are numbered from 1."
            )
        route.append((station, fields.as_time(step[1], at, rounded)))
    count = fields.as_whole(job.get("count", 1), f"{place}, count", 0, limits.MAX_JOBS)
    return JobType(name, tuple(route), count)


def _check_total_time(normal: Mapping[str, Any]) -> None:
    longest_trip = normal["load_time"] + normal["unload_time"]
    for matrix in (normal["travel"], normal["loaded_travel"] or normal["travel"]):
        longest_trip += max(map(max, matrix))
    total = sum(
        job.count * (longest_trip * (len(job.route) + 1) + sum(time for _, time in job.route))
        for job in normal["jobs"]
    )
    if total > limits.MAX_TOTAL_TIME:
        raise InstanceError(
            f"jobs: the times can add up to {total:.3g}, more than the limit of "
            f"{limits.MAX_TOTAL_TIME:.0e}. Use a larger time unit."
        )
