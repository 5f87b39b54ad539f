"""An instance's records in the instance format."""

from datetime import date, datetime
from typing import Any

from fmsenv.shop.calendar import Calendar, Shift
from fmsenv.shop.jobs import JobType, Option, Step
from fmsenv.shop.machines import KEYS_OF


def plain(value: Any) -> Any:
    """The value as fresh lists and dicts that `json.dump` takes, without optional defaults."""
    if isinstance(value, tuple):
        return [plain(item) for item in value] if type(value) is tuple else _record(value)
    if isinstance(value, Step):
        options = plain(value.options)
        if value.family is None:
            return options[0] if len(options) == 1 else {"machines": options}
        return {"machines": options, "family": value.family}
    if isinstance(value, Calendar):
        data = {"start": plain(value.start)}
        if value.closed:
            data["closed"] = plain(value.closed)
        return data if value.shifts == (Shift(),) else data | {"shifts": plain(value.shifts)}
    if isinstance(value, datetime) and not (value.second or value.microsecond):
        return value.isoformat(timespec="minutes")
    return value.isoformat() if isinstance(value, date) else value


def _record(record: tuple[Any, ...]) -> Any:
    if isinstance(record, JobType):
        data = record._asdict()
        route = data.pop("route")
        return data | {"route": plain(route)}
    if isinstance(record, Option):
        return list(record if record.setup else record[:2])
    if isinstance(record, Shift):
        return {"days": plain(record.days), "from": record.start, "to": record.end}
    pairs = zip(KEYS_OF[type(record)], record, strict=True)
    return {key: item for key, item in pairs if item is not None}
