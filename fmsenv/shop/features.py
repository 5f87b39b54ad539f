"""What a shop can have beyond the paper's, by name, so that a method can refuse it by name."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from fmsenv.shop.jobs import Step

if TYPE_CHECKING:
    from fmsenv.shop.instance import Instance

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
CHANCE = frozenset({"variability", "breakdowns"})  # nominal play does without these


def features_of(instance: "Instance") -> frozenset[str]:
    """The features that can change a schedule or its cost. A unit or a calendar cannot."""
    jobs = instance.jobs
    steps = [step for job in jobs for step in job.route if isinstance(step, Step)]
    uses = {
        "exit": instance.exit_station != 0,
        "alternatives": any(len(step.options) > 1 for step in steps),
        "setups": any(option.setup for step in steps for option in step.options)
        or any(entry.time for entry in instance.changeovers),
        "outages": bool(instance.outages),
        "releases": any(job.release for job in jobs),
        "due_dates": any(job.due is not None for job in jobs),
        "variability": instance.variability is not None,
        "breakdowns": bool(instance.breakdowns),
    }
    return frozenset(name for name in FEATURES if uses[name])


def in_words(features: Iterable[str]) -> str:
    """Such as "set-ups, outages and due dates"."""
    named = set(features)
    *first, last = [words for name, words in FEATURES.items() if name in named] or [""]
    return f"{', '.join(first)} and {last}" if first else last
