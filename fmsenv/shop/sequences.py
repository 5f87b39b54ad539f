"""Sequences and prefixes as users give them, checked against the order book."""

import math
from collections.abc import Iterable
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop.instance import Instance

Jobs = Iterable[str | int]


def as_prefix(instance: Instance, jobs: Jobs, place: str = "prefix") -> NDArray[np.int64]:
    """The type indices of some first jobs, which are given by name or by index."""
    if isinstance(jobs, str | bytes) or not np.iterable(jobs):
        raise InstanceError(f"{place}: expected a list of job names or indices, got {quote(jobs)}.")
    index_of = {job.name: index for index, job in enumerate(instance.jobs)}
    left = [job.count for job in instance.jobs]
    indices = []
    for position, job in enumerate(jobs, start=1):
        if isinstance(job, str) and job in index_of:
            index = index_of[job]
        elif isinstance(job, Integral) and not isinstance(job, bool) and 0 <= int(job) < len(left):
            index = int(job)
        else:
            way_out = suggest(job, index_of)
            if not isinstance(job, str):
                way_out = f"Give a name, or an index from 0 to {len(left) - 1}."
            raise InstanceError(
                f"{place}, position {position}: unknown job type {quote(job)}. {way_out}"
            )
        if left[index] == 0:
            name, _, count = instance.jobs[index]
            raise InstanceError(
                f"{place}, position {position}: one {quote(name)} too many. "
                f"The order book has {count}."
            )
        left[index] -= 1
        indices.append(index)
    return np.array(indices, dtype=np.int64)


def as_sequence(instance: Instance, jobs: Jobs, place: str = "sequence") -> NDArray[np.int64]:
    """Like `as_prefix`, but the jobs must be the whole order book."""
    indices = as_prefix(instance, jobs, place)
    if len(indices) < instance.job_count:
        given = np.bincount(indices, minlength=len(instance.jobs))
        missing = [
            f"{job.count - found} of {quote(job.name)}"
            for job, found in zip(instance.jobs, given, strict=True)
            if found < job.count
        ]
        raise InstanceError(
            f"{place}: has {len(indices)} jobs, but the order book has {instance.job_count}. "
            f"Missing: {', '.join(missing[:8])}{', ...' if len(missing) > 8 else '.'}"
        )
    return indices


def names_of(instance: Instance, indices: Iterable[int]) -> list[str]:
    return [instance.jobs[index].name for index in indices]


def in_turn(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """The types in turn, skipping those that have run out."""
    types = np.repeat(np.arange(len(counts)), counts)
    rounds = np.arange(len(types)) - np.repeat(np.cumsum(counts) - counts, counts)
    return types[np.argsort(rounds, kind="stable")]


def in_lots(instance: Instance, counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """Whole lots by due date or, without due dates, by release. Ties are in the order listed."""
    dues = [math.inf if job.due is None else job.due for job in instance.jobs]
    releases = [job.release for job in instance.jobs]
    types = np.argsort(dues if "due_dates" in instance.features else releases, kind="stable")
    return np.repeat(types, counts[types])
