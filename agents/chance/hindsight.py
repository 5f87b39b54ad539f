"""The yardstick `hindsight`."""

from typing import Any

import gymnasium

from agents.agent import position_of
from agents.chance.annealing import Annealing
from agents.chance.base import UnderChance, chance_model, first_order, starts_of, usual_plays
from agents.run import Run
from fmsenv.compiler.records import Ints
from fmsenv.errors import InstanceError
from fmsenv.shop.chance import as_scenario
from fmsenv.shop.fields import as_whole

_WORK, _PER_PAIR = 400_000, 100
_HEAT = 0.15


class Hindsight(UnderChance):
    """The best order that it finds when it knows the scenario, which no real agent does.

    Nothing is proved, so its cost is an estimate, from above, of the least in that scenario.

    Args:
        scenario: the one that it knows. `evaluate` tells it each in turn.
        plays: the budget; by default at most 400,000 over the number of jobs.
    """

    def __init__(self, scenario: int | None = None, plays: int | None = None) -> None:
        self.scenario = None if scenario is None else as_scenario(scenario)
        self.plays = None if plays is None else as_whole(plays, "plays", 1, 10**15)

    def act(self, env: gymnasium.Env[Any, Any]) -> int:
        if position_of(env)[0].has_chance:
            self._known()
        return super().act(env)

    def search_under_chance(self, run: Run) -> None:
        run.offer(self.best_order(run, self._known(), first_order(run)))

    def best_order(self, run: Run, scenario: int, jobs: Ints) -> Ints:
        """The best order that it finds for the scenario, starting from `jobs`."""
        future = starts_of(run, [scenario])
        if len(future) == 0:
            return jobs
        annealing = Annealing(chance_model(run), future, jobs)
        plays = self.plays or usual_plays(_WORK, _PER_PAIR, len(jobs))
        with run.until_stopped():
            annealing.cool(plays, _HEAT, run.rng, run.check)
            run.nodes += plays
        return annealing.best

    def _known(self) -> int:
        if self.scenario is None:
            raise InstanceError(
                "agent hindsight: must be told the scenario. Give it scenario=K, or score it on "
                "many with fms evaluate."
            )
        return self.scenario
