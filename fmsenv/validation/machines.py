"""The keys `changeovers`, `outages`, `breakdowns` and `variability`."""

from collections.abc import Iterator, Mapping
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields, limits
from fmsenv.shop.chance import Breakdown, Variability
from fmsenv.shop.machines import KEYS_OF, Changeover, Outage
from fmsenv.shop.serialising import plain
from fmsenv.validation.calendar import as_moment, is_date
from fmsenv.validation.context import Setting

_NO_MACHINE = "It has no machine, so name another."


def as_changeovers(value: Any, setting: Setting) -> tuple[Changeover, ...]:
    changeovers = []
    places: dict[object, str] = {}
    for place, entry in _entries(value, "changeovers", Changeover, limits.MAX_CHANGEOVERS):
        station = _station_if_any(entry, place, setting)
        before, after = (fields.as_name(entry[key], f"{place}.{key}") for key in ("from", "to"))
        if before == after:
            raise InstanceError(
                f"{place}: goes from the family {quote(before)} to itself, which never takes a "
                "set-up. Remove it."
            )
        if (first := places.setdefault((station, before, after), place)) != place:
            raise InstanceError(
                f"{place}: the changeover from {quote(before)} to {quote(after)} is given twice, "
                f"also in {first}. Keep one."
            )
        time = setting.length(entry["time"], f"{place}.time")
        changeovers.append(Changeover(station, before, after, time))
    return tuple(changeovers)


def as_outages(value: Any, setting: Setting) -> tuple[Outage, ...]:
    outages = []
    for place, entry in _entries(value, "outages", Outage, limits.MAX_OUTAGES):
        station = setting.machine(entry["station"], f"{place}.station", _NO_MACHINE)
        first, last = entry["from"], entry["to"]
        start = setting.shop_time(first, f"{place}.from")
        end = setting.shop_time(last, f"{place}.to", ends=True)
        dated = is_date(first) and is_date(last)  # two dates in one break are one shop time
        if end < start or (dated and as_moment(last, place, ends=True) < as_moment(first, place)):
            raise InstanceError(f"{place}: ends at {last}, before it begins at {first}.")
        if start < end:
            outages.append(Outage(station, start, end))
    return tuple(outages)


def as_breakdowns(value: Any, setting: Setting) -> tuple[Breakdown, ...]:
    breakdowns = []
    places: dict[int | None, str] = {}
    for place, entry in _entries(value, "breakdowns", Breakdown, limits.MAX_MACHINES + 1):
        station = _station_if_any(entry, place, setting)
        if (first := places.setdefault(station, place)) != place:
            which = "all machines" if station is None else quote(setting.stations[station])
            raise InstanceError(
                f"{place}: the breakdowns of {which} are given twice, also in {first}. Keep one."
            )
        mtbf, mttr = (setting.length(entry[key], f"{place}.{key}") for key in ("mtbf", "mttr"))
        if mtbf == 0:
            raise InstanceError(
                f"{place}.mtbf: must be more than 0. A machine that never fails needs no entry."
            )
        breakdowns.append(Breakdown(station, mtbf, mttr))
    return tuple(breakdowns)


def as_variability(value: Any) -> Variability | None:
    """None if nothing varies."""
    given = plain(value) if isinstance(value, Variability) else {} if value is None else value
    if not isinstance(given, Mapping):
        raise InstanceError(
            'variability: expected keys and values, as in {"processing": 0.2, "travel": 0.1}, '
            f"got {quote(value)}."
        )
    table = fields.as_table(given, "variability", Variability._fields, ())
    each = {key: fields.as_variation(cv, f"variability.{key}") for key, cv in table.items()}
    return Variability(**each) if any(each.values()) else None


def _entries(value: Any, key: str, record: type, most: int) -> Iterator[tuple[str, Any]]:
    keys = KEYS_OF[record]
    required = keys if record is Outage else keys[1:]
    for index, item in enumerate(fields.as_entries(value, key, key, most)):
        place, given = f"{key}[{index}]", plain(item) if isinstance(item, record) else item
        yield place, fields.as_table(given, place, keys, required)


def _station_if_any(entry: Mapping[str, Any], place: str, setting: Setting) -> int | None:
    station = entry.get("station")
    return None if station is None else setting.machine(station, f"{place}.station", _NO_MACHINE)
