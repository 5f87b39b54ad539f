"""The shops that the policy learns from. All come from the generator, so none is a benchmark."""

import math
from typing import Any

import numpy as np

from fmsenv.env.trips.plays import Plays
from fmsenv.generator import ShopGenerator
from fmsenv.shop.instance import Instance

_UNLIMITED = {"input_capacity": None, "output_capacity": None, "max_jobs": None}
_FEATURES = {
    "exit": 0.2,
    "alternatives": 0.5,
    "setups": 0.5,
    "outages": 0.2,
    "releases": 0.25,
    "due_dates": 0.4,
}


def job_shop(rng: np.random.Generator, split: str) -> Plays:
    """Single jobs and no limits, as in most papers."""
    shop = ShopGenerator(split, machines=(3, 6), types=(4, 8), copies=1)(rng)
    return Plays(shop.replace(**_as_in_papers(rng)), no_return=rng.random() < 0.7)


def flexible_shop(rng: np.random.Generator, split: str) -> Plays:
    """The same with several machines for a step, longer routes, and no trip to stay on one."""
    is_large = rng.random() < 0.3
    types, steps, machines = ((8, 16), (4, 9), (4, 14)) if is_large else ((4, 9), (2, 6), (3, 8))
    shop = ShopGenerator(split, machines, types, steps, copies=1)(rng)
    stations, most = len(shop.stations) - 1, int(rng.integers(2, 6))
    scale, spread = math.exp(rng.uniform(-1.5, 0.7)), rng.uniform(0, 0.8)

    def step(station: int, time: float) -> dict[str, Any]:
        others = rng.permutation(stations)[: rng.integers(most)] + 1
        options = sorted({station, *others.tolist()})
        times = np.ceil(time * scale * rng.uniform(1 - spread, 1 + spread, len(options)))
        return {"machines": [*zip(options, times.tolist(), strict=True)]}

    jobs = [{"name": job.name, "route": [step(*own) for own in job.route]} for job in shop.jobs]
    shop = shop.replace(jobs=jobs, stay_at_station=rng.random() < 0.8, **_as_in_papers(rng))
    return Plays(shop, no_return=rng.random() < 0.8)


def limited_shop(rng: np.random.Generator, split: str) -> Plays:
    """Small buffers, a cap on the jobs inside, and often set-ups, dates and outages."""
    features = _FEATURES if rng.random() < 0.7 else ()
    shop: Instance = ShopGenerator(
        split, types=(3, 6), copies=(1, 4), max_jobs=(3, 9), vehicles=(1, 3), features=features
    )(rng)
    return Plays(shop, no_return=rng.random() < 0.15)


def _as_in_papers(rng: np.random.Generator) -> dict[str, Any]:
    vehicles = int(rng.choice([1, 2, 3, 4], p=[0.07, 0.7, 0.16, 0.07]))
    return _UNLIMITED | {"load_time": 0, "unload_time": 0, "vehicle_start": 0, "vehicles": vehicles}


# With the number of each in a round.
FAMILIES = {job_shop: 6, flexible_shop: 2, limited_shop: 1}
