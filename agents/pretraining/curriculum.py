"""The generated shops that the policy learns from, and those that it is validated on."""

import math
from typing import Any, NamedTuple

import numpy as np

from fmsenv.generator import ShopGenerator
from fmsenv.generator.features import Data, add_features
from fmsenv.shop.instance import Instance


class Family(NamedTuple):
    """The generator's shops, with slower machines, larger order books and other layouts."""

    shops: int  # in a round
    episodes: int  # of each
    ranges: dict[str, Any]
    jobs: tuple[int, int] | None  # in uneven lots; None keeps the generator's counts
    slowness: tuple[float, float]  # multiplies the processing times
    features: dict[str, float]  # the chance of each

    def draw(self, split: str, rng: np.random.Generator) -> Instance:
        shop = ShopGenerator(split, **self.ranges)(rng).to_dict()
        del shop["version"], shop["stations"]
        slowness = math.exp(rng.uniform(*np.log(self.slowness)))
        for job in shop["jobs"]:
            job["route"] = [(station, math.ceil(time * slowness)) for station, time in job["route"]]
        if self.jobs:
            _in_lots(shop, int(rng.integers(*self.jobs, endpoint=True)), rng)
        if rng.random() < 0.4:
            _on_a_grid(shop, rng)
        if features := [name for name, chance in self.features.items() if rng.random() < chance]:
            add_features(shop, features, rng)
            tightness = rng.uniform(0.6, 1.1)
            for job in shop["jobs"]:
                job |= {
                    key: round(job[key] * tightness) for key in ("release", "due") if key in job
                }
        return Instance.from_dict(shop)


_CELL = {"machines": (3, 5), "types": (4, 8), "max_jobs": (2, 5), "vehicles": 1}
_PLANT = {
    "machines": (5, 12),
    "types": (6, 22),
    "route_steps": (2, 7),
    "max_jobs": (4, 9),
    "vehicles": (1, 3),
}
_ANY = {
    "machines": (2, 10),
    "types": (2, 12),
    "route_steps": (1, 7),
    "max_jobs": (2, 14),
    "vehicles": (1, 4),
}
_CHANCE = {"variability": 0.9, "breakdowns": 0.7}
_WIDER = {"alternatives": 0.7, "setups": 0.8, "releases": 0.6, "due_dates": 0.8}
_RARER = {"outages": 0.25, "exit": 0.2, "variability": 0.15, "breakdowns": 0.15}
_DATED = _WIDER | {"due_dates": 1.0, "outages": 0.1, "exit": 0.1}
FAMILIES = {
    "cells": Family(6, 8, _CELL, None, (0.7, 1.4), {}),
    "cells with chance": Family(3, 8, _CELL | {"copies": (2, 4)}, None, (1.5, 6), _CHANCE),
    "mixed shops": Family(3, 4, _ANY, (10, 50), (0.7, 5), dict.fromkeys(_WIDER, 0.4) | _RARER),
    "shops with dates": Family(5, 4, _PLANT | {"types": (4, 14)}, (30, 70), (1, 5), _DATED),
    "plants": Family(1, 4, _PLANT, (50, 120), (1, 5), {}),
    "wider plants": Family(1, 4, _PLANT, (50, 120), (1, 5), _WIDER | _RARER),
}


def _in_lots(shop: Data, jobs: int, rng: np.random.Generator) -> None:
    types = len(shop["jobs"])
    mix = rng.dirichlet(np.full(types, rng.choice([0.7, 1.0, 3.0])))
    for job, count in zip(shop["jobs"], rng.multinomial(max(jobs - types, 0), mix), strict=True):
        job["count"] = int(count) + 1


def _on_a_grid(shop: Data, rng: np.random.Generator) -> None:
    """Lanes that go both ways, on which the mean drive is about as long as it was."""
    places = rng.random((len(shop["travel"]), 2))
    blocks = np.abs(places[:, None] - places).sum(axis=2)
    shop["travel"] = np.ceil(blocks * np.mean(shop["travel"]) / blocks.mean()).tolist()
