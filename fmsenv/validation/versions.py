"""What belongs to which version of the instance format."""

from collections.abc import Mapping
from typing import Any

from fmsenv.shop import fields
from fmsenv.shop.jobs import JOB_KEYS

FORMAT_VERSION = 2
WIDER_KEYS = (
    "exit_station",
    "changeovers",
    "outages",
    "time_unit",
    "calendar",
    "variability",
    "breakdowns",
)


def first_wider_key(data: Mapping[str, Any]) -> str | None:
    """The place of the first thing in the data, valid or not, that version 1 does not have."""
    for key in WIDER_KEYS:
        if key in data:
            return key
    for k, job in enumerate(data["jobs"] if fields.is_list(data["jobs"]) else ()):
        if not isinstance(job, Mapping):
            continue
        for key in JOB_KEYS[3:]:
            if key in job:
                return f"jobs[{k}].{key}"
        for s, step in enumerate(job["route"] if fields.is_list(job.get("route")) else ()):
            if len(step) == 3 if fields.is_list(step) else isinstance(step, Mapping):
                return f"jobs[{k}].route[{s}]"
    return None
