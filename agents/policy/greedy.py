"""The agent `policy`: one forward pass a step, and no search on a shop like those it learned."""

import os
from typing import Any

import gymnasium
import numpy as np

from agents.agent import Agent, position_of
from agents.heuristics.rescue import offer_or_rescue
from agents.policy.moves import move
from agents.policy.network import PREFERENCE, one_thread, weights_at
from agents.policy.rollouts import check_by_rollouts
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.rows import DEADLOCKS
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import Model, model_of
from fmsenv.shop.features import CHANCE, in_words
from fmsenv.shop.notices import warn
from fmsenv.shop.sequences import in_lots, in_turn

_SUIT_LOTS = {"setups", "releases", "due_dates"}


class Policy(Agent):
    """Takes the type that the network prefers. `weights` is a file that the trainer wrote."""

    width = 1
    _watched: tuple[Model, Any] | None = None  # the latest shop with chance, and its observer

    def __init__(self, weights: str | os.PathLike[str] | None = None) -> None:
        self.network = weights_at(weights)
        self.reacts = self.network.features >= CHANCE

    def search(self, run: Run) -> None:
        if unknown := run.instance.features - self.network.features:
            warn(
                f"agent {self.name}: these weights have not learned from shops with "
                f"{in_words(unknown)}. They only propose a fixed order, by the stated times. "
                "Leave out the weights, or train new ones."
            )
        self._follow_the_network(run)
        if self._is_beyond_the_network(run):
            with one_thread():
                check_by_rollouts(run, self.network, self.width)

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        """Under chance it chooses from the shop as it has been seen, and keeps no plan."""
        instance, prefix = position_of(env)
        if not (self.reacts and instance.has_chance):
            return super().act(env)
        model = model_of(instance, chance=True)
        shop: Any = env.unwrapped
        if self._watched is None or self._watched[0] is not model:
            self._watched = model, self.network.observer(model)
        left = model.counts - np.bincount(np.array(prefix, np.int64), minlength=len(model.counts))
        with one_thread():
            return self._choose(self._watched[1], shop.seen_state(), left)

    def _is_beyond_the_network(self, run: Run) -> bool:
        return bool(run.model.features - self.network.features)

    def _choose(self, observer: Any, state: Ints, left: Ints) -> int:
        types = np.flatnonzero(left)
        if len(types) == 1:
            return int(types[0])
        seen = np.empty((1, len(left), observer.features), dtype=np.float32)
        observer.observe(state[None], left[None], seen)
        rows = seen[0, types]
        preferences = self.network(rows, np.array([len(rows)]))[:, PREFERENCE]
        return int(types[np.where(rows[:, DEADLOCKS], -np.inf, preferences).argmax()])

    def _follow_the_network(self, run: Run) -> None:
        model, problem, jobs = run.model, run.problem.pooled(), []
        states, time = problem.state[None].copy(), np.zeros(1, dtype=np.int64)
        left, observer = problem.left, self.network.observer(model)
        with run.until_stopped(), one_thread():
            while np.count_nonzero(left) > 1 and time[0] < NEVER:
                run.check()
                best = self._choose(observer, states[0], left)
                move(model.shop, states, np.array([best]), False, time)
                left[best] -= 1
                jobs.append(best)
        # More than one type is left only if it was cut short, or the shop is deadlocked.
        rest = in_lots(run.instance, left) if model.features & _SUIT_LOTS else in_turn(left)
        pooled = np.concatenate([np.array(jobs, dtype=np.int64), rest])
        offer_or_rescue(run, run.problem.unpooled(pooled))
