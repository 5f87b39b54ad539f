"""The whole instance, and the keys that describe its stations and vehicles."""

from collections.abc import Mapping
from typing import Any

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop import fields, limits
from fmsenv.shop.rules import RULES
from fmsenv.validation.calendar import as_calendar, as_unit, refuse_steps_without_shifts
from fmsenv.validation.context import Setting
from fmsenv.validation.jobs import as_jobs
from fmsenv.validation.machines import (
    as_breakdowns,
    as_changeovers,
    as_outages,
    as_set_up_for,
    as_variability,
)
from fmsenv.validation.overflow import check_totals
from fmsenv.validation.warnings import doubts

Matrix = tuple[tuple[float, ...], ...]
Capacity = int | tuple[int | None, ...] | None


def normalise(
    given: Mapping[str, Any], before: Mapping[str, Any] | None = None
) -> tuple[dict[str, Any], list[str]]:
    """Every field, checked, immutable and with stations as numbers; and the warnings.

    `before` is the fields of a valid shop that `given` is a change to. Its long lists are not
    checked again unless what they depend on has changed, and its warnings are not repeated.
    """

    def same(*keys: str) -> bool:
        return before is not None and all(given[key] is before[key] for key in keys)

    rounded: list[str] = []
    travel = (
        given["travel"] if same("travel") else _matrix(given["travel"], "travel", None, rounded)
    )
    loaded = given["loaded_travel"]
    stations = _stations(given["stations"], len(travel))
    exit_station = fields.as_station(given["exit_station"], "exit_station", stations)
    unit = as_unit(given["time_unit"])
    vehicles = fields.as_whole(given["vehicles"], "vehicles", 1, limits.MAX_VEHICLES)
    setting = Setting(stations, exit_station, vehicles, rounded)
    setting.calendar = as_calendar(given["calendar"], unit, setting)
    same_machines = same("travel", "exit_station")
    same_jobs = same_machines and same("jobs", "calendar", "time_unit")
    same_changeovers = same_machines and same("changeovers")
    normal: dict[str, Any] = {
        "travel": travel,
        "loaded_travel": (
            None if loaded is None else _matrix(loaded, "loaded_travel", len(travel), rounded)
        ),
        "stations": stations,
        "jobs": given["jobs"] if same_jobs else as_jobs(given["jobs"], setting),
        "max_jobs": fields.as_capacity(given["max_jobs"], "max_jobs"),
        "rule": as_rule(given["rule"]),
        "vehicles": vehicles,
        "vehicle_start": fields.as_station(given["vehicle_start"], "vehicle_start", stations),
        "name": None if given["name"] is None else fields.as_name(given["name"], "name"),
        "exit_station": exit_station,
        "changeovers": (
            given["changeovers"]
            if same_changeovers
            else as_changeovers(given["changeovers"], setting)
        ),
        "time_unit": unit,
        "calendar": setting.calendar,
        "variability": as_variability(given["variability"]),
        "breakdowns": as_breakdowns(given["breakdowns"], setting),
        "stay_at_station": fields.as_flag(given["stay_at_station"], "stay_at_station"),
        "set_up_for": as_set_up_for(given["set_up_for"], setting),
    }
    normal["outages"], normal["outages_in_breaks"] = as_outages(given["outages"], setting)
    refuse_steps_without_shifts(normal["jobs"], setting)
    for key in ("load_time", "unload_time"):
        normal[key] = fields.as_time(given[key], key, rounded)
    for key in ("input_capacity", "output_capacity"):
        normal[key] = _capacities(given[key], key, len(travel) - 1)
    check_totals(normal)
    if rounded:
        more = f" (and {len(rounded) - 1:,} more)" if len(rounded) > 1 else ""
        setting.warnings.append(f"Times are rounded to three decimals. {rounded[0]}{more}.")
    doubted = () if same("jobs", "changeovers", "breakdowns", "set_up_for") else doubts(normal)
    messages = dict.fromkeys([*setting.warnings, *doubted])
    said = set(doubts(before)) if before and messages else ()
    return normal, [message for message in messages if message not in said]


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
