"""`fms check`: a shop as it was understood."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

import fmsenv
from fmscli.options import InstanceName, Json, Literature, LoadFlags, takes_load_flags
from fmscli.terminal import print_json, say
from fmsenv.errors import quote
from fmsenv.formats.draft import Reading
from fmsenv.formats.loading import understand
from fmsenv.shop.calendar import UNIT_MILLISECONDS, WEEKDAYS, Shift
from fmsenv.shop.jobs import TEXT_LABELS, JobType, Step
from fmsenv.shop.notices import collecting, tell
from fmsenv.shop.times import date_of, to_thousandths
from fmsenv.show.text.columns import table_lines
from fmsenv.show.text.wording import describe_shop, length_text, time_text

_MOST_LISTED = 200  # changeovers, outages and closed days


@takes_load_flags
def check(
    source: InstanceName, as_json: Json = False, literature: Literature = False, *, flags: LoadFlags
) -> None:
    """Show a shop as it was understood, and all that was left out, without solving it."""
    try:
        with collecting() as held:  # they are a part of the answer, if there is one
            instance, readings = understand(source, literature=literature, **flags.keywords())
    except fmsenv.InstanceError:
        tell(held)
        raise
    if as_json:
        print_json(_as_json(instance, readings))
        return
    say(f"{instance.name or source}: {describe_shop(instance)}")
    notices = instance.notices
    for title, lines in (
        ("Read from", _readings(readings)),
        ("The shop", _shop(instance)),
        ("Hours in the first week, less outages", _hours_table(instance)),
        ("Totals", _totals(instance)),
        ("Routes", (line for job in instance.jobs for line in _job(job, instance))),
        ("Changeovers", _changeovers(instance)),
        ("Outages", _outages(instance)),
        ("Left out", (n.message for n in notices if n.left_out)),
        ("Other warnings", (n.message for n in notices if not (n.left_out or n.quiet))),
        ("Notes", (n.message for n in notices if n.quiet)),
    ):
        for number, line in enumerate(lines):
            if number == 0:
                say("")
                say(title)
            say(f"  {line}")
    if not any(notice.left_out for notice in notices):
        say("")
        say("Nothing that may change the plan was left out.")


def _readings(readings: Sequence[Reading]) -> Iterator[str]:
    for part, place, columns in readings:
        yield _field(part, place)
        if columns:
            yield _field("", ", ".join(f"{role} = {quote(title)}" for role, title in columns))


def _shop(instance: fmsenv.Instance) -> Iterator[str]:
    names, calendar = instance.stations, instance.calendar
    yield _field("time unit", instance.time_unit or "not stated: all times are taken to share one")
    yield _field("stations", ", ".join(names))
    yield _field("jobs", f"enter at {names[0]}, and leave at {names[instance.exit_station]}")
    for key in ("travel", "loaded_travel"):
        if times := getattr(instance, key):
            trips = [time for a, row in enumerate(times) for b, time in enumerate(row) if a != b]
            span = f"{time_text(min(trips))} to {length_text(max(trips), instance)}"
            yield _field(key.replace("_", " "), f"{span} a trip")
    load, unload = (
        length_text(time, instance) for time in (instance.load_time, instance.unload_time)
    )
    yield _field("handling", f"{load} to load, {unload} to unload")
    for side in ("input", "output"):
        places = getattr(instance, f"{side}_capacity")
        if isinstance(places, tuple):
            each = zip(names[1:], places, strict=True)
            places = ", ".join(f"{name}: {own}" for name, own in each if own)
        yield _field(f"{side} places", str(places or "unlimited"))
    yield _field("vehicles", f"{instance.vehicles}, starting at {names[instance.vehicle_start]}")
    if instance.variability:
        processing, travel = instance.variability
        yield _field("variability", f"{processing} of processing, {travel} of travel")
    for at, *means in instance.breakdowns:
        mtbf, mttr = (length_text(mean, instance) for mean in means)
        where = "any machine" if at is None else names[at]
        yield _field("breakdowns", f"{where}: mtbf {mtbf}, mttr {mttr}")
    if instance.stay_at_station:
        yield _field("same machine", "a job stays there for its next step, with no trip")
    for at, family in instance.set_up_for:
        yield _field("set up", f"{names[at]} for {family}")
    if calendar:
        yield _field("start", _date(calendar.start))
        yield from (
            _field("shift", text) for text in _cut([_shift(x, names) for x in calendar.shifts])
        )
        if calendar.closed:
            yield _field("closed", ", ".join(_cut([str(day) for day in calendar.closed])))
        closures = [
            f"{_date(start)} to {_date(end)}{_only(stations, names)}"
            for start, end, stations in calendar.closures
        ]
        yield from (_field("closed", text) for text in _cut(closures))


def _shift(shift: Shift, names: Sequence[str]) -> str:
    parts = [f"{shift.start} to {shift.end}"]
    if shift.first_day and shift.first_day == shift.last_day and shift.days == WEEKDAYS:
        parts.append(f"on {_date(shift.first_day)}")
    else:
        parts.append("every day" if shift.days == WEEKDAYS else ", ".join(shift.days))
        limits = (("from", shift.first_day), ("until", shift.last_day))
        parts += [f"{word} {day}" for word, day in limits if day]
    parts += [f"in {shift.weeks} weeks"] if shift.weeks else []
    return ", ".join(parts) + _only(shift.stations, names)


def _only(stations: Sequence[int] | None, names: Sequence[str]) -> str:
    return f", for {', '.join(names[at] for at in stations)}" if stations else ""


def _hours(instance: fmsenv.Instance) -> dict[str, dict[str, float]]:
    """Each machine's working hours, less its outages, on the seven days from the start."""
    calendar = instance.calendar
    if calendar is None:
        return {}
    days = [calendar.start.date() + timedelta(n) for n in range(7)]
    midnights = [datetime(day.year, day.month, day.day) for day in (*days, days[-1] + timedelta(1))]
    bounds = [to_thousandths(calendar.time_of(moment)) for moment in midnights]
    downtime = instance.downtime(bounds[-1] / 1000).machines
    an_hour = 1000 * UNIT_MILLISECONDS["h"] / UNIT_MILLISECONDS[calendar.unit]

    def worked(at: int, start: int, end: int) -> float:
        spells = downtime[at].clip(start, end)
        return round((end - start - int((spells[:, 1] - spells[:, 0]).sum())) / an_hour, 2)

    return {
        name: {
            str(day): worked(at, *ends) for day, ends in zip(days, pairwise(bounds), strict=True)
        }
        for at, name in enumerate(instance.stations)
        if at not in (0, instance.exit_station)
    }


def _hours_table(instance: fmsenv.Instance) -> Iterator[str]:
    hours = _hours(instance)
    days = [f"{date.fromisoformat(day):%a %d}" for day in next(iter(hours.values()), ())]
    rows = [
        [name, *(f"{x:g}" for x in (*own.values(), round(sum(own.values()), 2)))]
        for name, own in hours.items()
    ]
    if rows:
        yield from table_lines([["machine", *days, "week"], *rows])


def _work(instance: fmsenv.Instance) -> dict[str, float]:
    """Each machine's processing time, with a step shared evenly among its machines."""
    work = {
        name: 0.0
        for at, name in enumerate(instance.stations)
        if at not in (0, instance.exit_station)
    }
    for job in instance.jobs:
        for step in job.steps:
            for station, time, _ in step.options:
                work[instance.stations[station]] += job.count * time / len(step.options)
    return {name: round(time, 3) for name, time in work.items()}


def _totals(instance: fmsenv.Instance) -> Iterator[str]:
    operations = sum(job.count * len(job.route) for job in instance.jobs)
    work = _work(instance)
    shared = ", a step being shared evenly among its machines" * (
        "alternatives" in instance.features
    )
    yield _field("jobs", f"{instance.job_count:,}, with {operations:,} operations")
    yield _field("processing", length_text(round(sum(work.values()), 3), instance) + shared)
    for name, time in work.items():
        yield _field("", f"{name}: {length_text(time, instance)}")


def _job(job: JobType, instance: fmsenv.Instance) -> Iterator[str]:
    terms = [f"{job.count:,} × {job.name}"]
    for label in TEXT_LABELS:
        if (text := getattr(job, label)) and text not in job.name:
            terms.append(f"{label} {text}")
    if job.waits_at is not None:
        terms.append(f"waiting at {instance.stations[job.waits_at]}")
    if job.release:
        terms.append(f"released {_moment(job.release, instance, starts=True)}")
    if job.due is not None:
        terms.append(f"due {_moment(job.due, instance)}" + " (overdue)" * (job.due < 0))
    if job.weight != 1:
        terms.append(f"weight {job.weight}")
    yield ", ".join(terms)
    labels = (
        [f"({label}) " for label in job.operations] if job.operations else [""] * len(job.route)
    )
    steps = (label + _step(step, instance) for label, step in zip(labels, job.steps, strict=True))
    yield "    " + (" → ".join(steps) or "only the trip to the exit is left")


def _step(step: Step, instance: fmsenv.Instance) -> str:
    machines: dict[str, list[str]] = {}  # by their times
    for station, time, setup in step.options:
        times = time_text(time) + (f" + set-up {time_text(setup)}" if setup else "")
        machines.setdefault(times, []).append(instance.stations[station])
    each = (f"{' or '.join(names)}: {times}" for times, names in machines.items())
    return ", or ".join(each) + (f" [{step.family}]" if step.family else "")


def _changeovers(instance: fmsenv.Instance) -> list[str]:
    return _cut(
        [
            f"{'any machine' if at is None else instance.stations[at]}: {before} to {after}, "
            + length_text(time, instance)
            for at, before, after, time in instance.changeovers
        ]
    )


def _outages(instance: fmsenv.Instance) -> list[str]:
    return _cut(
        [
            (f"vehicle {x.vehicle}" if x.station is None else instance.stations[x.station])
            + f": {_moment(x.start, instance, True)} to {_moment(x.end, instance)}"
            + ", outside working time" * (x.start == x.end)
            for x in (*instance.outages, *instance.outages_in_breaks)
        ]
    )


def _cut(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return (
        lines if more <= 0 else [*lines[:_MOST_LISTED], f"and {more:,} more: --json has them all"]
    )


def _field(label: str, value: str) -> str:
    return f"{label:<14} {value}"


def _moment(time: float, instance: fmsenv.Instance, starts: bool = False) -> str:
    if instance.calendar is None:
        return f"at {length_text(time, instance)}"
    return _date(date_of(time) or instance.calendar.moment(time, starts=starts))


def _date(day: date) -> str:
    return f"{day:%a %Y-%m-%d %H:%M}" if isinstance(day, datetime) else f"{day:%a %Y-%m-%d}"


def _as_json(instance: fmsenv.Instance, readings: Sequence[Reading]) -> dict[str, Any]:
    return {
        "read_from": [
            {"part": part, "place": place, "columns": [list(pair) for pair in columns]}
            for part, place, columns in readings
        ],
        "jobs": instance.job_count,
        "processing": _work(instance),
        "hours": _hours(instance),
        "warnings": [notice.message for notice in instance.notices if not notice.quiet],
        "left_out": [notice.left_out for notice in instance.notices if notice.left_out],
        "notes": [notice.message for notice in instance.notices if notice.quiet],
        "instance": instance.to_dict(),
    }
