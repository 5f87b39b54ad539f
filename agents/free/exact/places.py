"""Where a job can be, in a shop that is small enough to number all its jobs' places together."""

import math
from typing import Any, NamedTuple

import numpy as np

from agents.free.problem import FreeProblem
from fmsenv.compiler.records import Ints, fields_of


class Place:
    """A job at L/U, or brought to one option of one step. Later places have higher numbers."""

    job: int
    trip: int  # the job's next; one past its last, if it has none
    option: int
    station: int
    time: int  # of processing; 0 at L/U and at the exit
    tail: int  # the job is not complete sooner than this after that
    first: int  # the places that it can go to next are first..end
    end: int
    digit: int  # its term of the *progress*, the number that tells where all jobs are


class Places(NamedTuple):
    all: Any
    starts: Ints  # by job, its place at L/U; then the number of places
    strides: Ints  # by job, what one place further adds to the progress


def progress_count(problem: FreeProblem) -> int:
    options = np.add.reduceat(problem.needs["end"] - problem.needs["first"], problem.firsts)
    return math.prod((options + 1).tolist())


def places_of(problem: FreeProblem) -> Places:
    steps, rows, starts, strides = problem.model.steps, list[tuple[int, ...]](), [0], [1]
    for job, (first, last) in enumerate(zip(problem.firsts, problem.lasts, strict=True)):
        for trip in range(first, last + 2):
            options = problem.options(trip - 1) if trip > first else [-1]
            onward = len(rows) + len(options)
            end = onward + (len(problem.options(trip)) if trip <= last else 0)
            tail = problem.needs["tail"][trip - 1] if trip > first else 0
            for option in options:
                station, time = steps[["station", "time"]][option] if trip > first else (0, 0)
                digit = (len(rows) - starts[-1]) * strides[-1]
                rows.append((job, trip, option, station, time, tail, onward, end, digit))
        strides.append(strides[-1] * (len(rows) - starts[-1]))
        starts.append(len(rows))
    return Places(np.array(rows, dtype=fields_of(Place)), np.array(starts), np.array(strides[:-1]))
