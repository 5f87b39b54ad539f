"""Where a job can be, in a shop that is small enough to number all its jobs' places together."""

import math
from typing import Any, NamedTuple

import numpy as np

from agents.free.problem import FreeProblem
from fmsenv.compiler.records import Ints, fields_of

NO_PLACE = -1


class Place:
    """A job before its entry, or brought to one option of a step. Later places come later."""

    job: int
    trip: int  # the job's next; one past its last, if it has none
    option: int
    station: int
    time: int  # of processing; 0 before the entry and at the exit
    tail: int  # the job is not complete sooner than this after that
    first: int  # the places that it can go to next are first..end
    end: int
    stay: int  # the one of those that it reaches without a trip; or NO_PLACE
    digit: int  # its term of the *progress*, the number that tells where all jobs are


class Places(NamedTuple):
    all: Any
    starts: Ints  # by job, its place before the entry; then the number of places
    strides: Ints  # by job, what one place further adds to the progress


def progress_count(problem: FreeProblem) -> int:
    options = np.add.reduceat(problem.needs["end"] - problem.needs["first"], problem.firsts)
    return math.prod((options + 1).tolist())


def places_of(problem: FreeProblem, with_progress: bool) -> Places:
    """Without progress, every digit is 0."""
    steps, rows, starts, strides = problem.model.steps, list[tuple[int, ...]](), [0], [1]
    for job, (first, last) in enumerate(zip(problem.firsts, problem.lasts, strict=True)):
        outside = problem.needs["source"][first], 0
        for trip in range(first, last + 2):
            options = problem.options(trip - 1) if trip > first else [-1]
            onward = len(rows) + len(options)
            end = onward + (len(problem.options(trip)) if trip <= last else 0)
            for option in options:
                station, time = steps[["station", "time"]][option] if trip > first else outside
                digit = (len(rows) - starts[-1]) * strides[-1] * with_progress
                rows.append((job, trip, option, station, time, 0, onward, end, NO_PLACE, digit))
        strides.append(strides[-1] * (len(rows) - starts[-1]) * with_progress)
        starts.append(len(rows))
    places = np.array(rows, dtype=fields_of(Place))
    _link(problem, places)
    return Places(places, np.array(starts), np.array(strides[:-1]))


def _link(problem: FreeProblem, places: Any) -> None:
    """Sets each place's tail, and where it stays."""
    for place in places[::-1]:
        onward = places[place["first"] : place["end"]]
        has_entered = place["option"] >= 0
        durations = problem.step_durations if has_entered else problem.durations
        if len(onward):
            spans = durations[place["station"], onward["station"]] + onward["time"] + onward["tail"]
            place["tail"] = spans.min()
        if has_entered and problem.stays and place["station"] in onward["station"]:
            place["stay"] = place["first"] + onward["station"].tolist().index(place["station"])
