"""The key `jobs`."""

from collections.abc import Mapping
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields, limits
from fmsenv.shop.jobs import JOB_KEYS, TEXT_LABELS, JobType, Option, Step
from fmsenv.shop.serialising import plain
from fmsenv.validation.context import Setting
from fmsenv.validation.dates import as_moment, is_date


def as_jobs(value: Any, setting: Setting) -> tuple[JobType, ...]:
    listed = fields.as_list(value, "jobs", "job types", limits.MAX_TYPES)
    jobs = tuple(_job(job, f"jobs[{k}]", setting) for k, job in enumerate(listed))
    fields.refuse_duplicates([job.name for job in jobs], "jobs")
    total = sum(job.count for job in jobs)
    if total == 0:
        raise InstanceError("jobs: the order book is empty. Give some job a count of at least 1.")
    wide = [step for job in jobs for step in job.route if isinstance(step, Step)]
    steps = sum(len(job.route) for job in jobs)
    families = {step.family for step in wide} | {job.family for job in jobs}
    for found, most, what in (
        (total, limits.MAX_JOBS, "jobs"),
        (steps, limits.MAX_STEPS, "route steps"),
        (sum(job.count * len(job.route) for job in jobs), limits.MAX_OPERATIONS, "operations"),
        (steps + sum(len(step.options) - 1 for step in wide), limits.MAX_OPTIONS, "options"),
        (len(families - {None}), limits.MAX_FAMILIES, "families"),
    ):
        if found > most:
            raise InstanceError(f"jobs: {found:,} {what} are more than the limit of {most:,}.")
    return jobs


def _job(value: Any, place: str, setting: Setting) -> JobType:
    given = value._asdict() if isinstance(value, JobType) else value
    job = fields.as_table(given, place, JOB_KEYS, required=("name", "route"))
    name = fields.as_name(job["name"], f"{place}.name")
    place = f"{place} ({quote(name)})"
    steps = fields.as_list(job["route"], f"{place}, route", "steps", limits.MAX_ROUTE_STEPS)
    waits_at = job.get("waits_at")
    if waits_at is not None:
        way_out = "Name the machine beside which the jobs lie, or leave the key out."
        waits_at = setting.machine(waits_at, f"{place}, waits_at", way_out)
    elif len(steps) == 0:
        raise InstanceError(f"{place}: the route is empty. Give it a [station, time] step.")
    route = tuple(_step(step, f"{place}, route[{s}]", setting) for s, step in enumerate(steps))
    count = fields.as_whole(job.get("count", 1), f"{place}, count", 0, limits.MAX_JOBS)
    extras = _dates(job, place, setting) | _labels(job, place, len(route))
    return JobType(name, route, count, family=_family(job, place), waits_at=waits_at, **extras)


def _labels(job: Mapping[str, Any], place: str, steps: int) -> dict[str, Any]:
    labels: dict[str, Any] = {}
    for key in TEXT_LABELS:
        if (
            job.get(key) is not None
            and (text := fields.as_label(job[key], f"{place}, {key}")).strip()
        ):
            labels[key] = text
    if job.get("operations") is not None:
        place = f"{place}, operations"
        listed = fields.as_list(job["operations"], place, "labels", limits.MAX_ROUTE_STEPS)
        if len(listed) != steps:
            raise InstanceError(
                f"{place}: {len(listed)} labels for the {steps} steps of the route. Give one each."
            )
        texts = tuple(fields.as_label(text, f"{place}[{s}]") for s, text in enumerate(listed))
        labels["operations"] = texts or None
    return labels


def _dates(job: Mapping[str, Any], place: str, setting: Setting) -> dict[str, float]:
    dates = {
        key: setting.shop_time(job[key], f"{place}, {key}", ends=key == "due", signed=key == "due")
        for key in ("release", "due")
        if job.get(key) is not None
    }
    due, calendar = job.get("due"), setting.calendar
    if calendar and is_date(due) and as_moment(due, place, ends=True) < calendar.start:
        setting.warnings.append(
            f"{place}, due: {due} is before the calendar's start, {calendar.start:%Y-%m-%d %H:%M}. "
            "The order is overdue, and its lateness counts from that date."
        )
    if job.get("weight") is not None:
        dates["weight"] = fields.as_weight(job["weight"], f"{place}, weight")
        if due is None:
            setting.warnings.append(weight_warning(place))
    return dates


def weight_warning(place: str) -> str:
    return f"{place}: its weight has no effect without a due date. Give `due`, or drop `weight`."


def _family(table: Mapping[str, Any], place: str) -> str | None:
    family = table.get("family")
    return None if family is None else fields.as_name(family, f"{place}, family")


def _step(value: Any, place: str, setting: Setting) -> tuple[int, float] | Step:
    if fields.is_list(value) or not isinstance(value, Step | Mapping):
        option = _option(value, place, setting)
        return Step((Option(*option),)) if option[2] else option[:2]
    if isinstance(value, Step):
        value = {"machines": plain(value.options), "family": value.family}
    table = fields.as_table(value, place, ("machines", "family"), ("machines",))
    listed = fields.as_list(table["machines"], f"{place}, machines", "options", limits.MAX_MACHINES)
    if len(listed) == 0:
        raise InstanceError(f"{place}: machines is empty. Give it a [station, time] option.")
    options: dict[int, Option] = {}
    for index, item in enumerate(listed):
        option = Option(*_option(item, f"{place}, machines[{index}]", setting))
        if option.station in options:
            raise InstanceError(
                f"{place}, machines[{index}]: station {quote(setting.stations[option.station])} "
                "is listed twice. A step's options are on different stations."
            )
        options[option.station] = option
    family = _family(table, place)
    if len(options) == 1 and family is None and not option[2]:
        return option[:2]
    return Step(tuple(options.values()), family)


def _option(value: Any, place: str, setting: Setting) -> tuple[int, float, float]:
    if not fields.is_list(value) or len(value) not in (2, 3):
        raise InstanceError(
            f"{place}: expected [station, time] or [station, time, setup], got {quote(value)}."
        )
    way_out = "A route lists machines only, and they are numbered from 1."
    station = setting.machine(value[0], place, way_out)
    setup = setting.length(value[2], f"{place}, setup") if len(value) == 3 else 0
    return station, setting.length(value[1], place), setup
