"""Sequences for a long order book that repeat a short pattern.

With many jobs inside, a job meets others that entered long before it. Moving one job then gains
next to nothing, where the same move in every repeat gains much.
"""

import numpy as np

from agents.run import Run
from bounds.problem import Problem
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

_LEAST_JOBS, _LEAST_REPEATS = 200, 8
_PLACES_PER_KIND = (1, 2, 4)  # in a pattern
_SAMPLE = 400  # jobs: a pattern is judged on a book of about this size with the same mix
_MOST_TRIALS, _MOST_PLAYS = 1500, 600_000  # for one pattern
_SHARE_OF_TIME = 0.1  # of what is left, for one pattern
_NO_JOB = -1


def offer_patterns(run: Run, problem: Problem) -> None:
    """Improves patterns of a few lengths, each as a repeated cycle and as a row of batches."""
    jobs = np.repeat(problem.types, problem.counts)
    for per_kind in _PLACES_PER_KIND:
        places = per_kind * len(problem.types)
        repeats = -(-len(jobs) // places)
        if len(jobs) < _LEAST_JOBS or repeats < _LEAST_REPEATS:
            return
        table = np.append(jobs, np.full(places * repeats - len(jobs), _NO_JOB)).reshape(places, -1)
        for in_batches in (False, True):
            _improve(run, table, in_batches)


def _improve(run: Run, table: Ints, in_batches: bool) -> None:
    """A local search over the order of the table's rows: the places, with a job for each repeat."""
    places, repeats = table.shape
    sampled = min(repeats, max(_LEAST_REPEATS, _SAMPLE // places))
    sample = table[:, np.arange(sampled) * repeats // sampled]
    trials = min(_MOST_TRIALS, _MOST_PLAYS // sample.size, 8 * places**2)
    until = run.seconds_left * (1 - _SHARE_OF_TIME)
    order, least = run.rng.permutation(places).tolist(), NEVER
    for source, target in run.rng.integers(places, size=(trials, 2)).tolist():
        run.check()
        trial = order.copy()
        if run.rng.random() < 0.5:
            trial[source], trial[target] = trial[target], trial[source]
        else:
            trial.insert(target, trial.pop(source))
        jobs = _sequence(sample[trial], in_batches)
        cost = run.model.costs(jobs[None], run.problem.state)[0]
        if cost < least:
            run.offer(run.problem.unpooled(_sequence(table[trial], in_batches)))
        if cost <= least:
            order, least = trial, cost
        if run.seconds_left < until:
            return


def _sequence(table: Ints, in_batches: bool) -> Ints:
    jobs = table.ravel() if in_batches else table.T.ravel()
    return jobs[jobs != _NO_JOB]
