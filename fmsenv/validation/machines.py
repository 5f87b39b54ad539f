"""The keys `changeovers`, `outages`, `set_up_for`, `breakdowns` and `variability`."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields, limits
from fmsenv.shop.chance import Breakdown, Variability
from fmsenv.shop.machines import KEYS_OF, Changeover, Outage, SetUpFor, VehicleOutage
from fmsenv.shop.serialising import as_keys, plain
from fmsenv.shop.times import Dated
from fmsenv.validation.context import Setting

Checked = TypeVar("Checked")
Outages = tuple[Outage | VehicleOutage, ...]
_NO_MACHINE = "It has no machine, so name another."


def as_changeovers(value: Any, setting: Setting) -> tuple[Changeover, ...]:
    """A full matrix repeats a few names and times very often, so each is checked only once."""
    station_of = _once(
        lambda at, place: None if at is None else setting.machine(at, place, _NO_MACHINE)
    )
    family_of, time_of = _once(fields.as_name), _once(setting.length)
    changeovers = []
    places: dict[object, str] = {}
    for place, entry in _entries(value, "changeovers", Changeover, limits.MAX_CHANGEOVERS):
        station = station_of(entry.get("station"), place, "station")
        before, after = family_of(entry["from"], place, "from"), family_of(entry["to"], place, "to")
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
        changeovers.append(
            Changeover(station, before, after, time_of(entry["time"], place, "time"))
        )
    return tuple(changeovers)


def _once(check: Callable[[Any, str], Checked]) -> Callable[[Any, str, str], Checked]:
    """The check of a value at `place`.`key`, remembering the texts and whole numbers seen."""
    known: dict[Any, Checked] = {}

    def remembering(value: Any, place: str, key: str) -> Checked:
        if value is not None and type(value) not in (str, int):
            return check(value, f"{place}.{key}")
        if value not in known:
            known[value] = check(value, f"{place}.{key}")
        return known[value]

    return remembering


def as_outages(value: Any, setting: Setting) -> tuple[Outages, Outages]:
    """The outages that take working time, and those whose dates lie in a break still to come."""
    outages, in_breaks = [], []
    for index, item in enumerate(
        fields.as_entries(value, "outages", "outages", limits.MAX_OUTAGES)
    ):
        outage = _outage(item, f"outages[{index}]", setting)
        start, end = outage.start, outage.end
        if start < end:
            outages.append(outage)
        elif setting.calendar and isinstance(start, Dated) and isinstance(end, Dated):
            in_breaks += [outage] * (end.moment > max(start.moment, setting.calendar.start))
    return tuple(outages), tuple(in_breaks)


def _outage(value: Any, place: str, setting: Setting) -> Outage | VehicleOutage:
    given = as_keys(value) if isinstance(value, Outage | VehicleOutage) else value
    entry = fields.as_table(given, place, ("station", "vehicle", "from", "to"), ("from", "to"))
    station, vehicle = entry.get("station"), entry.get("vehicle")
    if station is None and vehicle is None:
        raise InstanceError(f'{place}: the key "station" is missing. Or give a "vehicle".')
    if station is not None and vehicle is not None:
        raise InstanceError(f"{place}: names both a station and a vehicle. Make it two outages.")
    first, last = entry["from"], entry["to"]
    start = setting.shop_time(first, f"{place}.from")
    end = setting.shop_time(last, f"{place}.to", ends=True)
    # Two dates in one break are one shop time.
    if end < start or (
        isinstance(start, Dated) and isinstance(end, Dated) and end.moment < start.moment
    ):
        raise InstanceError(f"{place}: ends at {plain(last)}, before it begins at {plain(first)}.")
    if vehicle is None:
        return Outage(setting.machine(station, f"{place}.station", _NO_MACHINE), start, end)
    number = fields.as_whole(vehicle, f"{place}.vehicle", 1, 10**9)
    if number > setting.vehicles:
        raise InstanceError(
            f"{place}.vehicle: the shop has no vehicle {number}. They count from 1, and "
            f"`vehicles` is {setting.vehicles}."
        )
    return VehicleOutage(number, start, end)


def as_set_up_for(value: Any, setting: Setting) -> tuple[SetUpFor, ...]:
    families: dict[int, tuple[str, str]] = {}
    for place, entry in _entries(value, "set_up_for", SetUpFor, limits.MAX_FAMILIES):
        station = setting.machine(entry["station"], f"{place}.station", _NO_MACHINE)
        family = fields.as_name(entry["family"], f"{place}.family")
        other, first = families.setdefault(station, (family, place))
        if other != family:
            raise InstanceError(
                f"{place}: {quote(setting.stations[station])} is set up for two families, "
                f"{quote(family)} and in {first} {quote(other)}. Keep one."
            )
    return tuple(SetUpFor(station, family) for station, (family, _) in families.items())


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
    required = keys if record is SetUpFor else keys[1:]
    usual = {*keys}, {*required}
    for index, item in enumerate(fields.as_entries(value, key, key, most)):
        place, given = f"{key}[{index}]", as_keys(item) if isinstance(item, record) else item
        is_usual = type(given) is dict and given.keys() in usual
        yield place, given if is_usual else fields.as_table(given, place, keys, required)


def _station_if_any(entry: Mapping[str, Any], place: str, setting: Setting) -> int | None:
    station = entry.get("station")
    return None if station is None else setting.machine(station, f"{place}.station", _NO_MACHINE)
