"""The agent `replan`."""

from typing import Any

import gymnasium
import numpy as np

from agents.agent import position_of
from agents.chance.annealing import Annealing
from agents.chance.base import UnderChance, chance_model, first_order, usual_plays
from agents.chance.scenarios import private
from agents.heuristics.rescue import offer_or_rescue
from agents.run import Run
from bounds.problem import Problem
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check
from fmsenv.kernel.model import Model, model_of, now_of
from fmsenv.kernel.play import play_prefix
from fmsenv.shop.fields import as_whole
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_prefix

_WINDOW = 24  # jobs of the plan that are played and may move, so that a decision's time is bounded
_HEAT, _NOMINAL_HEAT = 0.01, 0.1
_NOMINAL_WORK, _PER_PAIR = 200_000, 100  # for the first plan


class Replan(UnderChance):
    """At each decision it improves its plan on futures that agree with what has been seen.

    Args:
        futures: how many it samples for a decision.
        plays: the budget of a decision.
    """

    reacts = True

    def __init__(self, futures: int = 160, plays: int = 5000) -> None:
        self.futures = as_whole(futures, "futures", 1, 10_000)
        self.plays = as_whole(plays, "plays", 1, 10**15)
        # Each with the instance and the prefix that it goes on from.
        self._first: tuple[Instance, tuple[int, ...], Ints] | None = None
        self._last: tuple[Instance, tuple[int, ...], Ints] | None = None

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        instance, prefix = position_of(env)
        if not instance.has_chance:
            return super().act(env)
        shop: Any = env.unwrapped
        model, seen = model_of(instance, chance=True), shop.seen_state()
        plan = self._plan_for(instance, prefix)
        plan = self._improved(model, seen, plan, self.settings.seed, lambda: None)
        self._last = instance, (*prefix, int(plan[0])), plan[1:]
        return int(plan[0])

    def search_under_chance(self, run: Run) -> None:
        """The order that it takes when everything happens to go as stated."""
        model, plan = chance_model(run), _first_plan(run)
        state = Problem.after(model, run.prefix).state
        with run.until_stopped():
            for position in range(len(plan) - 1):
                rest = plan[position:]
                rest[:] = self._improved(model, state, rest, run.settings.seed, run.check)
                run.nodes += self.plays
                if play_prefix(model.shop, state, plan[position : position + 1]) == 0:
                    break
        offer_or_rescue(run, plan)

    def _plan_for(self, instance: Instance, prefix: tuple[int, ...]) -> Ints:
        for kept in self._last, self._first:
            if kept is not None and kept[0] is instance and kept[1] == prefix:
                return kept[2]
        limits = self.settings._replace(time_limit=np.inf)
        run = Run(instance, as_prefix(instance, prefix), self.name, limits)
        plan = _first_plan(run)
        if run.interrupted:
            raise KeyboardInterrupt
        self._first = instance, prefix, plan
        return plan

    def _improved(self, model: Model, seen: Ints, plan: Ints, seed: int, check: Check) -> Ints:
        # Seeded by what has been seen, so that an episode does not depend on those before it.
        rng = np.random.default_rng([seed, len(plan), now_of(seen)])
        futures = model.futures(seen, private(rng, self.futures))
        annealing = Annealing(model, futures, plan[:_WINDOW])
        return np.concatenate([annealing.cool(self.plays, _HEAT, rng, check), plan[_WINDOW:]])


def _first_plan(run: Run) -> Ints:
    """A good order for nominal play."""
    start = run.model.start if run.problem.deadlocked else run.problem.state
    annealing = Annealing(run.model, start[None], first_order(run))
    plays = usual_plays(_NOMINAL_WORK, _PER_PAIR, run.problem.jobs)
    with run.until_stopped():
        annealing.cool(plays, _NOMINAL_HEAT, run.rng, run.check)
    return annealing.best
