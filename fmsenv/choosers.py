"""The usual dispatching rules of the papers on shops with vehicles, as functions for `play`.

Each is a few lines, so they serve as examples too. As in those papers, a rule ranks the jobs that
are ready. The job goes to the machine on which it would end first, by the nearest vehicle.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import Jobs, as_sequence

if TYPE_CHECKING:
    from fmsenv.env.trips.plays import Choice

Choices = Sequence["Choice"]

__all__ = [
    "TRIP_RULES",
    "by_priority",
    "edd",
    "fifo",
    "following",
    "lwkr",
    "mor",
    "mwkr",
    "spt",
    "stt",
]


def by_priority(choices: Choices, priority: Callable[["Choice"], Any]) -> "Choice":
    """The trip of the ready job with the lowest priority, or waiting if no job is ready."""
    for stay in (choice for choice in choices if choice.kind == "stay"):
        ways_out = (c for c in choices if c.kind == "ahead" and c.source == stay.source)
        if all(stay.end <= other.end for other in ways_out):
            return stay
    best_by_job: dict[tuple[int, ...], Choice] = {}
    for choice in sorted(_ready(choices), key=lambda c: (c.end, c.empty_drive)):
        best_by_job.setdefault((choice.job_type, choice.step, choice.source), choice)
    if not best_by_job:
        return choices[-1]
    return min(best_by_job.values(), key=lambda c: (priority(c), c.ready, c.action))


def _ready(choices: Choices) -> list["Choice"]:
    return [choice for choice in choices if choice.kind in ("enter", "fetch")]


def fifo(choices: Choices) -> "Choice":
    """First in, first out: the job that has been ready for longest."""
    return by_priority(choices, lambda choice: choice.ready)


def spt(choices: Choices) -> "Choice":
    """The shortest processing time."""
    return by_priority(choices, lambda choice: choice.processing)


def mwkr(choices: Choices) -> "Choice":
    """The most work remaining."""
    return by_priority(choices, lambda choice: -choice.work_left)


def lwkr(choices: Choices) -> "Choice":
    """The least work remaining."""
    return by_priority(choices, lambda choice: choice.work_left)


def mor(choices: Choices) -> "Choice":
    """The most operations remaining."""
    return by_priority(choices, lambda choice: -choice.steps_left)


def stt(choices: Choices) -> "Choice":
    """The shortest travel time: the job that an idle vehicle is nearest to."""
    return by_priority(choices, lambda choice: choice.empty_drive)


def edd(choices: Choices) -> "Choice":
    """The earliest due date."""
    return by_priority(choices, lambda choice: math.inf if choice.due is None else choice.due)


TRIP_RULES = {rule.__name__: rule for rule in (fifo, spt, mwkr, lwkr, mor, stt, edd)}


def following(instance: Instance, sequence: Jobs) -> Callable[[Choices], "Choice"]:
    """The instance's own rule with that order of entry, for one play: it does as `simulate`."""
    outside = as_sequence(instance, sequence).tolist()[::-1]
    priority = {
        "FIFO": lambda choice: 0,
        "STT": lambda choice: choice.empty_drive,
        "SPT": lambda choice: choice.processing,
        "MOQS": lambda choice: -choice.source_queue,
    }[instance.rule]

    def offer(trips: Iterable["Choice"]) -> list["Choice"]:
        """Of one job's trips, that to the machine which the rules pick, if any is open."""
        ranked = sorted(
            (trip for trip in trips if trip.opens == trip.now or not has_options(trip)),
            key=lambda trip: (round(trip.line_end + trip.loaded_drive, 3), trip.empty_drive),
        )
        return ranked[:1]

    def has_options(trip: "Choice") -> bool:
        steps = instance.jobs[trip.job_type].steps
        return trip.step < len(steps) and len(steps[trip.step].options) > 1

    def choose(choices: Choices) -> "Choice":
        for choice in choices:
            if choice.kind == "stay":
                return choice
        for entry in offer(
            c for c in choices if c.kind == "enter" and [c.job_type] == outside[-1:]
        ):
            outside.pop()
            return entry
        oldest = [choice for choice in choices if choice.kind == "fetch" and choice.place == 0]
        sources = {choice.source for choice in oldest}
        offers = [own for at in sources for own in offer(c for c in oldest if c.source == at)]
        return min(offers, key=lambda c: (priority(c), c.ready, c.source), default=choices[-1])

    return choose
