"""How good a policy in training is, when it takes its best action at each step."""

import math
from collections.abc import Sequence

import numpy as np

from agents.chance.scenarios import Spread, private
from agents.policy.one_shop import Mlp, Trained
from fmsenv.env.batch import COST
from fmsenv.env.episodes import Episodes
from fmsenv.kernel.model import model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.sequences import as_sequence

_STEPS = 30_000  # under chance, in all its scenarios
_LEAST_SCENARIOS = 32


class Validation:
    """One nominal episode or, under chance, the same scenarios every time.

    Neither training nor any score meets those scenarios.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._episodes = instance, None
        if instance.has_chance:
            count = max(_LEAST_SCENARIOS, _STEPS // instance.job_count)
            self._scenarios = private(np.random.default_rng(0), count)
            self._episodes = Episodes(instance, count)

    def __call__(self, policy: Mlp) -> tuple[float | None, int]:
        """The mean cost of the episodes that complete, and how many deadlock."""
        if self._episodes is None:
            return self._nominal(policy)
        episodes = self._episodes
        episodes.restart(np.full(len(self._scenarios), True), self._scenarios)
        for _ in range(self._instance.job_count):
            episodes.step(policy.choose_each(episodes.observations, episodes.masks))
        spread = Spread.of(episodes.scores[:, COST])
        return spread.mean, spread.deadlocks

    def blind(self, sequence: Sequence[str]) -> float | None:
        """Under chance, the mean cost of a fixed order."""
        model, jobs = model_of(self._instance, chance=True), as_sequence(self._instance, sequence)
        costs = model.costs(jobs[None], model.starts(self._scenarios))[0]
        return Spread.of([model.cost(units) for units in costs]).mean

    def _nominal(self, policy: Mlp) -> tuple[float | None, int]:
        jobs, model = list(Trained(policy).choices(self._instance)), model_of(self._instance)
        cost = math.inf
        if len(jobs) == self._instance.job_count:
            cost = model.cost(model.costs(np.array([jobs]))[0])
        return (cost, 0) if cost < math.inf else (None, 1)
