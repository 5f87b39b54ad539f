"""The interface that every agent has."""

from abc import ABC, abstractmethod
from typing import Any

import gymnasium
import numpy as np

from agents.result import Result
from agents.run import Run, Settings
from bounds.at_node import closed_form_bound
from fmsenv.kernel.layout import NEVER
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_prefix


class Agent(ABC):
    """A way to choose the sequence. `agents.make` builds one."""

    name = "agent"
    trips = "rule"  # or "free", for an agent that offers whole schedules to a `FreeRun`
    settings = Settings()  # for `act`; `agents.solve` brings its own
    reacts = False  # whether it chooses from what it has seen, where others fix an order
    minimises_nominal_cost = True
    _plan: tuple[Instance, tuple[int, ...], int] | None = None
    _plans_made = 0

    @abstractmethod
    def search(self, run: Run) -> None:
        """Offers completions to the run. At least one job remains, and no deadlock has happened."""

    def first_bound(self, run: Run) -> int:
        """The lower bound that a run begins with."""
        return closed_form_bound(run.problem)

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        """The next action, from any point of an episode of FMS-AGV-v0."""
        instance, prefix = position_of(env)
        if not self._plan_covers(instance, prefix):
            settings = self.settings._replace(seed=self.settings.seed + self._plans_made)
            run = Run(instance, as_prefix(instance, prefix), self.name, settings)
            self._plans_made += 1
            self._carry_out(run)
            if run.interrupted:
                raise KeyboardInterrupt
            if run.jobs is None:
                return int(run.problem.types[0])
            # A plan without a proof is not used for a second episode, so `random` varies.
            good_from = len(prefix) if run.lower >= run.best else max(len(prefix), 1)
            self._plan = instance, (*prefix, *run.jobs.tolist()), good_from
        assert self._plan is not None
        return self._plan[1][len(prefix)]

    def _plan_covers(self, instance: Instance, prefix: tuple[int, ...]) -> bool:
        if self._plan is None:
            return False
        planned_for, sequence, good_from = self._plan
        follows = len(prefix) >= good_from and sequence[: len(prefix)] == prefix
        return planned_for is instance and follows

    def _answer(self, run: Run) -> Result:
        """Searches, and returns the run's final result."""
        self._carry_out(run)
        return run.final_result()

    def _carry_out(self, run: Run) -> None:
        """Searches until the agent is done, the time is up or Ctrl-C is pressed."""
        with run.until_stopped():
            if run.problem.deadlocked:
                run.prove(NEVER)
            elif run.problem.jobs == 0:
                run.prove(run.offer(np.empty(0, dtype=np.int64)))
            else:
                run.prove(self.first_bound(run))
                self.search(run)


def position_of(env: gymnasium.Env[Any, Any]) -> tuple[Instance, tuple[int, ...]]:
    """The instance of an episode that is under way, and the jobs fixed so far."""
    shop: Any = getattr(env, "unwrapped", None)
    if not hasattr(shop, "prefix"):
        raise TypeError(f"expected one FMS-AGV-v0 environment, got {type(env).__name__}")
    if not shop.action_masks().any():
        raise gymnasium.error.ResetNeeded("The episode is over. Call env.reset().")
    return shop.instance, tuple(shop.prefix)
