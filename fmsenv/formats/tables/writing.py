"""From an instance to its tables."""

import datetime
import re
from collections.abc import Callable, Sequence
from typing import Any

from fmsenv.formats.documents import without_null
from fmsenv.formats.tables.cells.names import is_any_family, quoted, spell
from fmsenv.formats.tables.order_book import Keys, order_book
from fmsenv.formats.tables.readers.stations import is_load_name
from fmsenv.formats.tables.vocabulary.columns import SETTINGS
from fmsenv.shop.calendar import WEEKDAYS
from fmsenv.shop.instance import Instance

Rows = list[list[Any]]

# The columns that each optional table may have, by their keys in the instance format.
HEADERS = {
    "changeovers": ["station", "from", "to", "time"],
    "set_up_for": ["station", "family"],
    "outages": ["station", "vehicle", "from", "to"],
    "breakdowns": ["station", "mtbf", "mttr"],
    "shifts": ["days", "from", "to", "stations", "first_day", "last_day", "weeks"],
    "closed": ["from", "to", "stations"],
}


def as_tables(instance: Instance, has_date_cells: bool = False) -> dict[str, Rows]:
    """Each table's rows, the header first. Dates are ISO text, unless it `has_date_cells`."""
    data, names = instance.to_dict(dates=True), spell(instance.stations)
    calendar = data.get("calendar", {})

    def moment(value: Any) -> Any:
        """Beside a calendar, a shop time has its unit, so that nobody takes it for a date."""
        if isinstance(value, str):
            return _date_cell(value) if has_date_cells else value.replace("T", " ")
        return f"{value} {instance.time_unit}" if calendar else value

    family = _family_spelling(instance)
    cells: dict[str, Callable[[Any], Any]] = {
        **dict.fromkeys(("station", "waits_at"), names.__getitem__),
        **dict.fromkeys(("release", "due", "from", "to", "first_day", "last_day"), moment),
        "stations": lambda listed: _station_list([instance.stations[at] for at in listed]),
        "family": family,
        "days": _days,
    }
    tables: dict[str, Rows] = {}
    for key in ("travel", "loaded_travel"):
        if times := getattr(instance, key):
            rows = [[name, *row] for name, row in zip(names, times, strict=True)]
            tables[key] = [["from \\ to", *names], *rows]
    routes, orders = order_book(instance)
    # With no family column, changeovers would be taken to go from product to product.
    tables["routes"] = _table(routes, cells, keep=["family"] * bool(instance.changeovers))
    has_weights = any(job.weight != 1 for job in instance.jobs)  # with no due they may be in kg
    tables["orders"] = _table(orders, cells, keep=["due"] * has_weights)
    lists = data | calendar | {"closed": [x for x in calendar.get("closed", ()) if type(x) is dict]}
    own_cells = {
        "changeovers": cells | {"from": family, "to": family},
        "shifts": cells | {"from": str, "to": str},
    }
    for table, header in HEADERS.items():
        if entries := lists.get(table):
            keys = [dict.fromkeys(header) | entry for entry in entries]
            tables[table] = _table(keys, own_cells.get(table, cells), keep=["station"])
    tables["settings"] = [["setting", "value"], *_settings(instance, data, names, moment)]
    return tables


def title_of(key: str) -> str:
    return key.replace("_", " ")


def _table(
    entries: Sequence[Keys], cells: dict[str, Callable[[Any], Any]], keep: list[str]
) -> Rows:
    """A column for each key that has a value anywhere, or is one to `keep`.

    `cells` turns a key's values into cells. With no entries, it is the routes' header.
    """
    keys = dict.fromkeys(key for entry in entries for key in entry)
    header = [key for key in keys if key in keep or any(x.get(key) is not None for x in entries)]
    rows = [
        [x[key] if key not in cells or x.get(key) is None else cells[key](x[key]) for key in header]
        for x in ({**keys, **entry} for entry in entries)
    ]
    return [[*map(title_of, header or ("job", "step", "station", "time"))], *rows]


def _settings(
    instance: Instance, data: dict[str, Any], stations: Sequence[str], moment: Callable[[str], Any]
) -> Rows:
    values = {key: without_null(value) for key, value in data.items() if key in SETTINGS}
    for key in values.keys() & {"vehicle_start", "exit_station"}:
        values[key] = stations[values[key]]
    if instance.variability:
        values["variability"], values["travel_variability"] = instance.variability
    if instance.name is not None:
        values["name"] = spell([instance.name])[0]
    if instance.stay_at_station:
        values["stay_at_station"] = "yes"
    if any(map(is_load_name, instance.stations[1:])):
        values["load_station"] = stations[0]
    if any(_is_one_way(times) for times in (instance.travel, instance.loaded_travel) if times):
        values["symmetric"] = "no"
    rows = [
        [key, ", ".join(map(str, x)) if isinstance(x, list) else x] for key, x in values.items()
    ]
    if instance.calendar:
        rows.append(["start", moment(data["calendar"]["start"])])
        rows += [["closed", moment(day.isoformat())] for day in instance.calendar.closed]
    steps = (step for job in instance.jobs for step in job.steps)
    busy = {0, instance.exit_station, *(x.station for step in steps for x in step.options)}
    return rows + [["idle", name] for at, name in enumerate(stations) if at not in busy]


def _date_cell(text: str) -> Any:
    """A cell cannot tell midnight from a whole day, or keep parts of a second. Those stay text."""
    moment = datetime.datetime.fromisoformat(text)
    if (
        moment.year < 1950
        or moment.microsecond
        or ("T" in text and moment.time() == datetime.time())
    ):
        return text.replace("T", " ")
    return moment if "T" in text else moment.date()


def _station_list(names: Sequence[str]) -> str:
    """With commas between them or, where a name could be misread so, as a JSON list."""
    is_plain = all(
        re.fullmatch(r"[^\W_][\w -]*", x) and not re.search(r"(?i) o(r|der|u)? ", x) for x in names
    )
    if is_plain and spell(names) == list(names):
        return ", ".join(names)
    return f"[{', '.join(map(quoted, names))}]"


def _is_one_way(times: Sequence[Sequence[float]]) -> bool:
    """Whether one half is all zeros, which would be read as a mirror of the other."""
    halves = [(times[a][b], times[b][a]) for a in range(len(times)) for b in range(a)]
    return sorted(map(any, zip(*halves, strict=True))) == [False, True]


def _family_spelling(instance: Instance) -> Callable[[str], str]:
    names = {step.family for job in instance.jobs for step in job.steps}
    names |= {job.family for job in instance.jobs} | {x.family for x in instance.set_up_for}
    names |= {name for _, *pair, _ in instance.changeovers for name in pair}
    known = sorted(name for name in names if name is not None)
    cells = (
        quoted(x) if is_any_family(x) else cell for x, cell in zip(known, spell(known), strict=True)
    )
    return dict(zip(known, cells, strict=True)).__getitem__


def _days(days: Sequence[str]) -> str:
    first = WEEKDAYS.index(days[0])
    is_span = len(days) > 2 and tuple(days) == WEEKDAYS[first : first + len(days)]
    return f"{days[0]}-{days[-1]}" if is_span else ", ".join(days)
