"""What a shop can have beyond the paper's, by name, so that a method can refuse it by name."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from fmsenv.shop.downtime import hours_differ
from fmsenv.shop.jobs import JobType, Step

# Of version 2 of the format. The generator can draw these.
FEATURES = {
    "exit": "an exit of its own",
    "alternatives": "alternative machines",
    "setups": "set-ups",
    "outages": "outages",
    "releases": "release dates",
    "due_dates": "due dates",
    "variability": "random times",
    "breakdowns": "breakdowns",
}
# Of version 3.
FLOOR_FEATURES = {
    "waits_at": "work that has begun",
    "set_up_for": "machines that are already set up",
    "overdue": "orders that are overdue at the start",
    "stays": "steps on one machine with no trip between them",
    "vehicle_outages": "vehicles out of service",
    "hours": "machines whose hours differ",  # such a shop has "outages" too
}
CHANCE = frozenset({"variability", "breakdowns"})  # nominal play does without these


def features_of(shop: Mapping[str, Any]) -> frozenset[str]:
    """The features that can change a schedule or its cost, from an instance's attributes."""
    jobs, hours = shop["jobs"], hours_differ(shop["calendar"])
    steps = [step for job in jobs for step in job.route if isinstance(step, Step)]
    setups = any(option.setup for step in steps for option in step.options) or any(
        entry.time for entry in shop["changeovers"]
    )
    uses = {
        "exit": shop["exit_station"] != 0,
        "alternatives": any(len(step.options) > 1 for step in steps),
        "setups": setups,
        "outages": hours or any(outage.station for outage in shop["outages"]),
        "releases": any(job.release for job in jobs),
        "due_dates": any(job.due is not None for job in jobs),
        "variability": shop["variability"] is not None,
        "breakdowns": shop["breakdowns"],
        "waits_at": any(job.waits_at for job in jobs),
        "set_up_for": setups and shop["set_up_for"],
        "overdue": any((job.due or 0) < 0 for job in jobs),
        "stays": shop["stay_at_station"] and any(map(_can_stay, jobs)),
        "vehicle_outages": any(outage.vehicle for outage in shop["outages"]),
        "hours": hours,
    }
    return frozenset(name for name, used in uses.items() if used)


def _can_stay(job: JobType) -> bool:
    stations = ({option.station for option in step.options} for step in job.steps)
    return any(before & after for before, after in pairwise(stations))


def in_words(features: Iterable[str]) -> str:
    """Such as "set-ups, outages and due dates"."""
    named = set(features)
    known = FEATURES | FLOOR_FEATURES
    *first, last = [words for name, words in known.items() if name in named] or [""]
    return f"{', '.join(first)} and {last}" if first else last
