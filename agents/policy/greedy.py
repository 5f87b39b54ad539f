"""The agent `policy`: one forward pass a step, and no search on a shop like those it learned."""

import os

import numpy as np

from agents.agent import Agent
from agents.heuristics.rescue import offer_or_rescue
from agents.policy.moves import move
from agents.policy.network import PREFERENCE, one_thread, weights_at
from agents.policy.rollouts import check_by_rollouts
from agents.run import Run
from fmsenv.env.rows import DEADLOCKS, FEATURES, Rows
from fmsenv.kernel.layout import NEVER
from fmsenv.sequences import in_turn


class Policy(Agent):
    """Takes the type that the network prefers. `weights` is a file that the trainer wrote."""

    width = 1

    def __init__(self, weights: str | os.PathLike[str] | None = None) -> None:
        self.network = weights_at(weights)

    def search(self, run: Run) -> None:
        self._follow_the_network(run)
        if self._is_beyond_the_network(run):
            with one_thread():
                check_by_rollouts(run, self.network, self.width)

    def _is_beyond_the_network(self, run: Run) -> bool:
        return bool(run.model.features - self.network.features)

    def _follow_the_network(self, run: Run) -> None:
        model, problem, jobs = run.model, run.problem.pooled(), []
        left = np.zeros((1, len(model.counts)), dtype=np.int64)
        left[0, problem.types] = problem.counts
        states, time = problem.state[None].copy(), np.zeros(1, dtype=np.int64)
        observer, seen = Rows(model), np.empty((*left.shape, FEATURES), dtype=np.float32)
        with run.until_stopped(), one_thread():
            while len(types := np.flatnonzero(left)) > 1 and time[0] < NEVER:
                run.check()
                observer.observe(states, left, seen)
                rows = seen[0, types]
                preferences = self.network(rows, np.array([len(rows)]))[:, PREFERENCE]
                best = types[np.where(rows[:, DEADLOCKS], -np.inf, preferences).argmax()]
                move(model.shop, states, np.array([best]), False, time)
                left[0, best] -= 1
                jobs.append(best)
        # Cut short or deadlocked, it takes the rest in turn.
        pooled = np.concatenate([np.array(jobs, dtype=np.int64), in_turn(left[0])])
        offer_or_rescue(run, run.problem.unpooled(pooled))
