"""What belongs to which version of the instance format."""

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from fmsenv.shop import fields

FORMAT_VERSION = 3
# The version that brought each key. Labels belong to every version.
KEY_VERSIONS = {
    "exit_station": 2,
    "changeovers": 2,
    "outages": 2,
    "time_unit": 2,
    "calendar": 2,
    "variability": 2,
    "breakdowns": 2,
    "stay_at_station": 3,
    "set_up_for": 3,
}
_JOB_KEY_VERSIONS = {"family": 2, "release": 2, "due": 2, "weight": 2, "waits_at": 3}
_SHIFT_KEYS_OF_3 = ("stations", "first_day", "last_day", "weeks")


def version_needed(data: Mapping[str, Any]) -> tuple[int, str]:
    """The lowest version that holds the data, valid or not, and the first place that needs it."""
    return max(_later_parts(data), key=lambda part: part[0], default=(1, ""))


def _later_parts(data: Mapping[str, Any]) -> Iterator[tuple[int, str]]:
    yield from ((version, key) for key, version in KEY_VERSIONS.items() if key in data)
    for place, job in _tables(data, "jobs"):
        yield from ((v, f"{place}.{key}") for key, v in _JOB_KEY_VERSIONS.items() if key in job)
        if isinstance(job.get("due"), Real) and job["due"] < 0:
            yield 3, f"{place}.due, being negative"
        for s, step in enumerate(job["route"] if fields.is_list(job.get("route")) else ()):
            if len(step) == 3 if fields.is_list(step) else isinstance(step, Mapping):
                yield 2, f"{place}.route[{s}]"
                break
    yield from ((3, f"{place}.vehicle") for place, x in _tables(data, "outages") if "vehicle" in x)
    if isinstance(calendar := data.get("calendar"), Mapping):
        yield from ((3, f"calendar.{place}") for place, _ in _tables(calendar, "closed"))
        for place, shift in _tables(calendar, "shifts"):
            yield from ((3, f"calendar.{place}.{key}") for key in _SHIFT_KEYS_OF_3 if key in shift)


def _tables(data: Mapping[str, Any], key: str) -> Iterator[tuple[str, Mapping[str, Any]]]:
    for index, item in enumerate(data[key] if fields.is_list(data.get(key)) else ()):
        if isinstance(item, Mapping):
            yield f"{key}[{index}]", item
