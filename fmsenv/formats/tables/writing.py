"""From an instance to its tables."""

from collections.abc import Callable, Sequence
from typing import Any

from fmsenv.formats.documents import without_null
from fmsenv.formats.tables.cells.dates import is_day_number
from fmsenv.formats.tables.cells.names import spell
from fmsenv.formats.tables.readers.stations import is_load_name
from fmsenv.formats.tables.vocabulary import SETTINGS
from fmsenv.shop.calendar import WEEKDAYS, Shift
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import Step

Rows = list[list[Any]]
Spelling = Callable[[str | None], str | None]

HEADERS = {
    "changeovers": ["station", "from", "to", "time"],
    "outages": ["station", "from", "to"],
    "breakdowns": ["station", "mtbf", "mttr"],
    "shifts": ["days", "from", "to"],
}
_OPTIONAL = ("setup", "family", "release", "due", "weight")


def as_tables(instance: Instance) -> dict[str, Rows]:
    """Each table's rows, the header first."""
    stations = spell(instance.stations)
    jobs = spell([job.name for job in instance.jobs])
    family = _family_spelling(instance)
    tables: dict[str, Rows] = {}
    for key in ("travel", "loaded_travel"):
        if times := getattr(instance, key):
            rows = [[name, *row] for name, row in zip(stations, times, strict=True)]
            tables[key] = [["from \\ to", *stations], *rows]
    routes: Rows = [["job", "step", "station", "time", "setup", "family"]]
    for name, job in zip(jobs, instance.jobs, strict=True):
        for number, (step, given) in enumerate(zip(job.steps, job.route, strict=True), start=1):
            own = family(given.family) if isinstance(given, Step) else None
            routes += [
                [name, number, stations[station], time, setup or None, own]
                for station, time, setup in step.options
            ]
    # With no family column, changeovers would be taken to go from product to product.
    tables["routes"] = _without_empty(routes, keep="family" if instance.changeovers else "")
    tables["orders"] = _without_empty(
        [["job", "count", "release", "due", "weight", "family"]]
        + [
            [
                name,
                job.count,
                _moment(instance, job.release or None, starts=True),
                _moment(instance, job.due),
                None if job.weight == 1 else job.weight,
                family(job.family),
            ]
            for name, job in zip(jobs, instance.jobs, strict=True)
        ],
        keep="due" if any(job.weight != 1 for job in instance.jobs) else "",  # or it may be in kg
    )
    if instance.changeovers:
        tables["changeovers"] = [HEADERS["changeovers"]] + [
            [None if at is None else stations[at], family(before), family(after), time]
            for at, before, after, time in instance.changeovers
        ]
    if instance.outages:
        tables["outages"] = [HEADERS["outages"]] + [
            [stations[at], _moment(instance, start, starts=True), _moment(instance, end)]
            for at, start, end in instance.outages
        ]
    if instance.breakdowns:
        tables["breakdowns"] = [HEADERS["breakdowns"]] + [
            [None if at is None else stations[at], *means] for at, *means in instance.breakdowns
        ]
    if instance.calendar and instance.calendar.shifts != (Shift(),):
        tables["shifts"] = [HEADERS["shifts"]] + [
            [_days(days), start, end] for days, start, end in instance.calendar.shifts
        ]
    tables["settings"] = [["setting", "value"], *_settings(instance, stations)]
    return tables


def _settings(instance: Instance, stations: Sequence[str]) -> Rows:
    data = instance.to_dict()
    for key in ("vehicle_start", "exit_station"):
        if key in data:
            data[key] = stations[data[key]]
    if instance.variability:
        data["variability"], data["travel_variability"] = instance.variability
    if instance.name is not None:
        data["name"] = spell([instance.name])[0]
    if any(map(is_load_name, instance.stations[1:])):
        data["load_station"] = stations[0]
    if any(_is_one_way(times) for times in (instance.travel, instance.loaded_travel) if times):
        data["symmetric"] = "no"
    rows = [
        [key, ", ".join(map(str, value)) if isinstance(value, list) else value]
        for key in data
        if key in SETTINGS
        for value in [without_null(data[key])]
    ]
    if instance.calendar:
        rows.append(["start", instance.calendar.start.isoformat(" ").removesuffix(":00")])
        rows += [["closed", day.isoformat()] for day in instance.calendar.closed]
    return rows


def _is_one_way(times: Sequence[Sequence[float]]) -> bool:
    """Whether one half is all zeros, which would be read as a mirror of the other."""
    halves = [(times[a][b], times[b][a]) for a in range(len(times)) for b in range(a)]
    return sorted(map(any, zip(*halves, strict=True))) == [False, True]


def _family_spelling(instance: Instance) -> Spelling:
    names = {step.family for job in instance.jobs for step in job.steps}
    names |= {job.family for job in instance.jobs}
    names |= {name for _, *pair, _ in instance.changeovers for name in pair}
    known = sorted(name for name in names if name is not None)
    spelled: dict[str | None, str] = dict(zip(known, spell(known), strict=True))
    return spelled.get


def _moment(instance: Instance, time: float | None, starts: bool = False) -> Any:
    """A date, where there is a calendar and the date stands for exactly this time."""
    if time is None or instance.calendar is None:
        return time
    moment = instance.calendar.moment(time, starts=starts)
    if moment.second or moment.microsecond or instance.calendar.time_of(moment) != time:
        return f"{time} {instance.time_unit}" if is_day_number(str(time)) else time
    return moment.isoformat(" ", "minutes")


def _days(days: Sequence[str]) -> str:
    first = WEEKDAYS.index(days[0])
    is_span = len(days) > 2 and tuple(days) == WEEKDAYS[first : first + len(days)]
    return f"{days[0]}-{days[-1]}" if is_span else ", ".join(days)


def _without_empty(rows: Rows, keep: str = "") -> Rows:
    kept = [
        c
        for c, title in enumerate(rows[0])
        if title not in _OPTIONAL or title == keep or any(row[c] is not None for row in rows[1:])
    ]
    return [[row[c] for c in kept] for row in rows]
