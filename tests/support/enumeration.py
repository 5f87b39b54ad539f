"""Optima by trying every sequence: the answer that searches and bounds are held against."""

import numpy as np

import fmsenv


def all_sequences(instance, prefix=()):
    """Every distinct sequence that starts with the prefix (names or indices): rows of indices."""
    names = [job.name for job in instance.jobs]
    start = [names.index(job) if isinstance(job, str) else int(job) for job in prefix]
    rows = np.array([start], dtype=np.int64)
    left = np.array([[job.count - start.count(k) for k, job in enumerate(instance.jobs)]])
    for _ in range(instance.job_count - len(start)):
        parents, types = np.nonzero(left)
        rows = np.column_stack([rows[parents], types])
        left = left[parents] - np.eye(len(names), dtype=np.int64)[types]
    return rows


def best_completion(instance, prefix=()):
    """The least cost of a sequence that starts with the prefix; inf if all deadlock."""
    return float(fmsenv.costs(instance, all_sequences(instance, prefix)).min())
