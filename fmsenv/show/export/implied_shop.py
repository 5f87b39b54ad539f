"""A stand-in for the shop of an export that does not hold one, such as CSV or an older one."""

from collections import Counter, defaultdict
from datetime import timedelta
from itertools import pairwise
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.shop.calendar import UNIT_MILLISECONDS
from fmsenv.shop.fields import fold
from fmsenv.shop.jobs import TEXT_LABELS
from fmsenv.show.export.plan_file import PlanFile, Row
from fmsenv.show.text.dates import to_minute


def implied_shop(file: PlanFile) -> dict[str, Any]:
    """Returns, in the instance format, as much of the shop as the plan shows.

    That is the stations, the job types with their labels and dates, the machines that each step
    used, and a calendar. It is enough to keep the plan or to compare it, but not to play it.
    """
    trips, operations = file.tables["trips"], file.tables["operations"]
    if not (trips and operations and trips[0].has("source") and operations[0].has("job_type")):
        raise InstanceError(
            f"{file.path}: holds neither its shop nor all the columns of an export, so it can "
            "only be read beside its shop."
        )
    machines = dict.fromkeys(row.text("station") for row in operations)
    firsts = [trip for trip in trips if trip.whole("step") == 1]
    beside = {*machines, *(t.text("source") for t in firsts if t.text("target") not in machines)}
    sources = Counter(trip.text("source") for trip in firsts).most_common()
    entry = next((name for name, _ in sources if name not in beside), "L/U")
    ends = dict.fromkeys(row.text(end) for row in trips for end in ("origin", "source", "target"))
    exits = (row.text("target") for row in trips if row.text("target") not in machines)
    stations = list({entry: None} | machines | ends)
    summary = file.summary.cells
    return {
        "name": summary.get("instance") or None,
        "time_unit": _unit(file),
        "stations": stations,
        "exit_station": next(exits, entry),
        "travel": [[0] * len(stations) for _ in stations],
        "vehicles": max(row.whole("vehicle") for row in trips),
        "calendar": _calendar(file),
        "jobs": _job_types(file, firsts, entry),
    }


def _unit(file: PlanFile) -> str | None:
    return fold(file.summary.text("time_unit")) if file.summary.has("time_unit") else None


def _job_types(file: PlanFile, firsts: list[Row], entry: str) -> list[dict[str, Any]]:
    options: dict[str, dict[int, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for row in file.tables["operations"]:
        time = max(round(row.time("end") - row.time("start"), 3), 0)
        options[row.text("job_type")][row.whole("step")].setdefault(row.text("station"), time)
    origins = {trip.text("job_type"): trip.text("source") for trip in firsts}
    counts = Counter(row.text("job_type") for row in file.tables["releases"] or firsts)
    jobs: dict[str, dict[str, Any]] = {}
    for name, count in counts.items():
        route = [{"machines": [*map(list, on.items())]} for _, on in sorted(options[name].items())]
        origin = origins.get(name, 1)  # work that is complete at once has no trip to say where
        waits_at = {} if origin == entry else {"waits_at": origin}
        jobs[name] = {"name": name, "count": count, "route": route, **waits_at}
    for row in (*file.tables["releases"], *file.tables["orders"][::-1]):
        given = {key: row.number(key) for key in ("release", "due", "weight") if row.has(key)}
        given |= {key: row.text(key) for key in TEXT_LABELS if row.has(key)}
        jobs.get(row.text("job_type"), {}).update(given)
    return list(jobs.values())


def _calendar(file: PlanFile) -> dict[str, Any] | None:
    """A calendar that gives the file's times their dates: it is closed wherever the dates jump."""
    unit = timedelta(milliseconds=UNIT_MILLISECONDS.get(_unit(file) or "", 0))
    columns = {"operations": ("start", "end"), "releases": ("entry_date", "finished")}
    # For each shop time, the date of time 0 if the shop had never been closed before it.
    origins = sorted(
        (row.time(column), to_minute(date - row.time(column) * unit))
        for table, names in columns.items()
        for row in file.tables[table]
        for column in names
        if unit and (date := row.date(f"{column}_at"))
    )
    closed = [
        {key: (origin + time * unit).isoformat(timespec="seconds") for key, origin in ends}
        for (earlier, before), (later, after) in pairwise(origins)
        if after > before
        for time, ends in [((earlier + later) / 2, [("from", before), ("to", after)])]
    ]
    return {"start": origins[0][1].isoformat(), "closed": closed} if origins else None
