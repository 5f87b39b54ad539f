"""The generated shops that the policy learns from."""

import numpy as np

from agents.imitation.action_values import ActionValues
from fmsenv.generator import ShopGenerator
from fmsenv.kernel.model import Model

# Each family's share of the draws. A table grows fast with `max_jobs`, the fleet, the types and
# their counts, so a family is large in one or two of these only.
_ONE_VEHICLE = {"machines": (3, 5), "vehicles": 1}
_CROWDED = {"machines": (2, 6), "vehicles": 1, "max_jobs": (5, 7)}
_WIDE = {"machines": (2, 10), "vehicles": (1, 3), "max_jobs": (2, 5), "route_steps": (1, 7)}
_FAMILIES: tuple[tuple[float, dict], ...] = (
    (0.17, _ONE_VEHICLE | {"max_jobs": 2, "types": (4, 8)}),
    (0.24, _ONE_VEHICLE | {"max_jobs": 3, "types": (4, 6)}),
    (0.03, _ONE_VEHICLE | {"max_jobs": 3, "types": (7, 9), "copies": (1, 2)}),
    (0.20, _ONE_VEHICLE | {"max_jobs": 4, "types": 4, "copies": (1, 4)}),
    (0.15, _ONE_VEHICLE | {"max_jobs": 4, "types": 5}),
    (0.03, _ONE_VEHICLE | {"max_jobs": 4, "types": 6, "copies": (1, 2)}),
    (0.07, _ONE_VEHICLE | {"max_jobs": (2, 4), "types": (3, 4), "copies": (2, 10)}),
    (0.04, _CROWDED | {"types": (2, 3), "copies": (2, 6)}),
    (0.07, _WIDE | {"types": (2, 4), "copies": (1, 5)}),
)


class Curriculum:
    def __init__(self, split: str, rng: np.random.Generator) -> None:
        self._rng, self._shares = rng, [share for share, _ in _FAMILIES]
        self._generators = [ShopGenerator(split, **ranges) for _, ranges in _FAMILIES]

    def labelled(self, shops: int) -> list[ActionValues]:
        """That many new shops that are small enough to label, and that have a schedule."""
        found: list[ActionValues] = []
        while len(found) < shops:
            draw = self._generators[self._rng.choice(len(self._shares), p=self._shares)]
            labels = ActionValues.of(Model(draw(self._rng)))
            if labels and labels.optimum < np.inf:
                found.append(labels)
        return found
