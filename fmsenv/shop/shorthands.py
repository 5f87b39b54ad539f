"""Keywords of `load` and `Instance.replace` that stand for a change to a key of the format."""

from collections.abc import Mapping
from itertools import compress
from numbers import Real
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.shop import fields, limits
from fmsenv.shop.jobs import JobType
from fmsenv.shop.notices import remark
from fmsenv.shop.serialising import plain

SHORTHANDS = ("copies", "mtbf", "mttr")


def spelt_out(changes: Mapping[str, Any], shop: Mapping[str, Any]) -> dict[str, Any]:
    """The changes to a shop, valid or not, as keys of the format."""
    keys = {key: value for key, value in changes.items() if key not in SHORTHANDS}
    if changes.get("copies") is not None:
        keys["jobs"] = with_copies(keys.get("jobs", shop.get("jobs")), changes["copies"])
    if isinstance(keys.get("variability"), Real):
        own = plain(shop.get("variability"))
        others = own if isinstance(own, Mapping) else {}
        keys["variability"] = {**others, "processing": keys["variability"]}
    if means := {key: changes[key] for key in ("mtbf", "mttr") if key in changes}:
        keys["breakdowns"] = _with_means(keys.get("breakdowns", shop.get("breakdowns")), means)
    if "vehicles" in keys and "outages" not in keys:
        keys |= _without_lost_vehicles(shop, keys["vehicles"])
    return keys


def with_copies(jobs: Any, copies: Any) -> Any:
    """Job types, valid or not, with `copies` as the count of each."""
    count = fields.as_whole(copies, "copies", 1, limits.MAX_JOBS)
    if not fields.is_list(jobs):
        return jobs
    tables = (job._asdict() if isinstance(job, JobType) else job for job in jobs)
    return [{**job, "count": count} if isinstance(job, Mapping) else job for job in tables]


def _with_means(breakdowns: Any, means: dict[str, Any]) -> Any:
    """Both means hold for every machine. One alone changes the entries that there are."""
    mtbf = means.get("mtbf", 1)
    if mtbf is None or (isinstance(mtbf, str) and fields.fold(mtbf) in ("none", "unlimited")):
        return ()
    if len(means) == 2:
        return [means]
    if not fields.is_list(breakdowns) or len(breakdowns) == 0:
        (given,) = means
        missing = "mttr" if given == "mtbf" else "mtbf"
        raise InstanceError(f"{given}: the shop has no breakdowns yet, so give {missing} too.")
    entries = map(plain, breakdowns)
    return [{**entry, **means} if isinstance(entry, Mapping) else entry for entry in entries]


def _without_lost_vehicles(shop: Mapping[str, Any], vehicles: Any) -> dict[str, Any]:
    """The key `outages`, if a smaller fleet takes away a vehicle that has one."""
    outages: Any
    outages, fleet = shop.get("outages"), shop.get("vehicles", 1)
    if not (fields.is_list(outages) and isinstance(fleet, Real) and isinstance(vehicles, Real)):
        return {}
    named = [
        each.get("vehicle") if isinstance(each, Mapping) else getattr(each, "vehicle", None)
        for each in outages
    ]
    is_lost = [isinstance(number, Real) and vehicles < number <= fleet for number in named]
    if not any(is_lost):
        return {}
    numbers = ", ".join(sorted({f"{number:g}" for number in compress(named, is_lost)}))
    remark(f"outages: with a fleet of {vehicles}, those of vehicle {numbers} are left out.")
    empty = {"vehicle": 1, "from": 0, "to": 0}  # keeps the others' numbers, for messages
    return {"outages": [empty if lost else x for x, lost in zip(outages, is_lost, strict=True)]}
