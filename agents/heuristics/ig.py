"""Iterated greedy, after Ruiz and Stützle."""

import itertools
import math

import numpy as np

from agents.heuristics.insertion import Inserter
from agents.heuristics.neh import Neh
from agents.run import Run
from fmsenv.kernel.layout import NEVER

_REMOVED = 4
_TEMPERATURE = 0.04  # of the mean processing time or trip, whichever is longer
_ROUNDS_WITHOUT_LIMIT = 1000
_STALE_ROUNDS_PER_PAIR = 10  # of jobs


class IteratedGreedy(Neh):
    """From `neh`'s sequence, takes out a few jobs at random and inserts each again.

    It goes on until the time limit, or until it has long found nothing better. Without a time limit
    it makes 1,000 rounds.
    """

    def search(self, run: Run) -> None:
        super().search(run)
        if run.jobs is None:
            return
        inserter, model = Inserter(run), run.model
        jobs, cost, improved = run.jobs, run.best, 0
        trip = model.loaded_travel.mean() + model.load_time + model.unload_time
        temperature = _TEMPERATURE * max(model.steps["time"][1:].mean(), trip) * model.cost_scale
        endless = math.isfinite(run.settings.time_limit)
        for number in itertools.count() if endless else range(_ROUNDS_WITHOUT_LIMIT):
            removed = run.rng.choice(len(jobs), min(_REMOVED, len(jobs)), replace=False)
            trial, reached = np.delete(jobs, removed), NEVER
            for job in jobs[removed].tolist():
                trial, reached = inserter.insert(trial, job)
            if reached <= cost + temperature * run.rng.exponential():
                jobs, cost = trial, reached
            if cost < run.best:
                run.offer(jobs)
                improved = number
            elif number - improved > _STALE_ROUNDS_PER_PAIR * len(jobs) ** 2:
                return
