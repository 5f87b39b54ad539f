"""An instance's records in the instance format."""

from datetime import date, datetime
from typing import Any

from fmsenv.shop.calendar import Calendar
from fmsenv.shop.jobs import JobType, Option, Step
from fmsenv.shop.machines import KEYS_OF, VehicleOutage
from fmsenv.shop.shifts import Shift
from fmsenv.shop.times import Dated

_SCALARS = frozenset({int, float, str, bool, type(None)})


def plain(value: Any, dates: bool = True) -> Any:
    """The value as fresh lists and dicts that `json.dump` takes, without optional defaults.

    With `dates`, a time that was given as a date is that date again.
    """
    if type(value) in _SCALARS:
        return value
    if type(value) is tuple:
        return [plain(item, dates) for item in value]
    if type(value) in KEYS_OF:
        return {key: plain(item, dates) for key, item in as_keys(value).items()}
    if isinstance(value, Option):
        return list(value if value.setup else value[:2])
    if isinstance(value, Step):
        options = plain(value.options)
        if value.family is None:
            return options[0] if len(options) == 1 else {"machines": options}
        return {"machines": options, "family": value.family}
    if isinstance(value, JobType):
        data = {key: plain(item, dates) for key, item in value._asdict().items()}
        route = data.pop("route")
        return data | {"route": route}
    if isinstance(value, Shift):
        extras = {key: plain(item) for key, item in value._extras().items()}
        return {"days": plain(value.days), "from": value.start, "to": value.end} | extras
    if isinstance(value, Calendar):
        data = {"start": plain(value.start)}
        if value.closed or value.closures:
            data["closed"] = plain((*value.closed, *value.closures))
        return data if value.shifts == (Shift(),) else data | {"shifts": plain(value.shifts)}
    if isinstance(value, Dated):
        value = value.given if dates else value + 0  # type: ignore[operator]
    if isinstance(value, datetime) and not (value.second or value.microsecond):
        return value.isoformat(timespec="minutes")
    return value.isoformat() if isinstance(value, date) else value


def as_keys(record: Any) -> dict[str, Any]:
    """A record's fields by their keys in the format, without those that are None."""
    items = vars(record).values() if isinstance(record, VehicleOutage) else record
    pairs = zip(KEYS_OF[type(record)], items, strict=True)
    return {key: item for key, item in pairs if item is not None}
