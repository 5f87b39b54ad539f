"""Seeded random shops, for training a policy and for testing it on shops that it never saw."""

import dataclasses
import hashlib
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.generator.features import MOST_NEW_STATIONS, add_features
from fmsenv.shop import fields, limits
from fmsenv.shop.features import FEATURES
from fmsenv.shop.instance import Instance
from fmsenv.shop.rules import PAPER_RULES, RULES
from fmsenv.suites.builtin import NAMES, builtin

__all__ = ["ShopGenerator", "draw"]

Range = int | tuple[int, int]
SPLITS = ("train", "test")
_MOST = {
    "machines": limits.MAX_MACHINES,
    "types": limits.MAX_TYPES,
    "route_steps": 100,
    "copies": limits.MAX_JOBS,
    "max_jobs": limits.MAX_JOBS,
    "vehicles": limits.MAX_VEHICLES,
}


@dataclasses.dataclass(frozen=True)
class ShopGenerator:
    """A family of shops. Call it with a NumPy generator or a seed to draw one.

    A range is one whole number, or the least and the most, and is drawn from uniformly.

    Attributes:
        split: "train" or "test". A hash gives each layout and each set of routes to one of the
            two, so they share neither, whatever the seeds. The built-in ones belong to neither.
        copies: the count of each type.
        rules: those that a shop may have.
        features: names from `fmsenv.shop.features.FEATURES` that every shop has, or a mapping
            from such names to the chance that a shop has each. Twins and an exit come on top of
            `machines`.
    """

    split: str = "train"
    machines: Range = (3, 6)
    types: Range = (3, 8)
    route_steps: Range = (2, 5)
    copies: Range = (1, 3)
    max_jobs: Range = (2, 5)
    vehicles: Range = (1, 2)
    rules: Sequence[str] = PAPER_RULES
    features: Any = ()

    def __post_init__(self) -> None:
        if self.split not in SPLITS:
            way_out = suggest(self.split, SPLITS)
            raise InstanceError(f"split: unknown split {quote(self.split)}. {way_out}")
        for key, most in _MOST.items():
            vars(self)[key] = _as_range(getattr(self, key), key, most)
        rules = tuple(self.rules) if fields.is_list(self.rules) else (self.rules,)
        for rule in rules or [self.rules]:
            if rule not in RULES:
                raise InstanceError(f"rules: unknown rule {quote(rule)}. {suggest(rule, RULES)}")
        vars(self)["rules"] = rules
        vars(self)["features"] = _as_chances(self.features)
        if self.features and vars(self)["machines"][1] + MOST_NEW_STATIONS > limits.MAX_MACHINES:
            raise InstanceError(
                f"machines: features can add {MOST_NEW_STATIONS} stations, so the most is "
                f"{limits.MAX_MACHINES - MOST_NEW_STATIONS}."
            )
        jobs = self.max_types * vars(self)["copies"][1]
        operations = jobs * vars(self)["route_steps"][1]
        if jobs > limits.MAX_JOBS or operations > limits.MAX_OPERATIONS:
            raise InstanceError(
                f"copies: a draw could have {jobs:,} jobs, and a shop may have "
                f"{limits.MAX_JOBS:,}. Lower copies or types."
            )

    @property
    def max_types(self) -> int:
        """The most job types that a draw can have."""
        return int(np.max(self.types))

    def __call__(self, rng: np.random.Generator | int) -> Instance:
        if not isinstance(rng, np.random.Generator):
            rng = np.random.default_rng(fields.as_whole(rng, "seed", 0, 2**64))
        machines, types = _pick(rng, self.machines), _pick(rng, self.types)
        travel = self._of_split(lambda: _layout(rng, machines))
        drive = sum(map(sum, travel)) / (machines * (machines + 1))
        routes = self._of_split(lambda: _routes(rng, machines, types, self.route_steps, drive))
        handling = _one_of(rng, (0, 1, 1, 2))
        capacities = (1, 2, 2, 2, 2, 3, None)
        shop = {
            "name": f"{self.split}-{_digest((travel, routes)).hex()[:8]}",
            "travel": travel,
            "jobs": [
                {"name": f"G{number}", "count": _pick(rng, self.copies), "route": routes[index]}
                for number, index in enumerate(rng.permutation(types), start=1)
            ],
            "load_time": handling,
            "unload_time": handling,
            "input_capacity": _one_of(rng, capacities),
            "output_capacity": _one_of(rng, capacities),
            "max_jobs": _pick(rng, self.max_jobs),
            "rule": _one_of(rng, self.rules),
            "vehicles": _pick(rng, self.vehicles),
            "vehicle_start": _pick(rng, (0, machines)),
        }
        if features := [name for name, chance in self.features if rng.random() < chance]:
            add_features(shop, features, rng)
        return Instance.from_dict(shop)

    def _of_split(self, part: Callable[[], Any]) -> Any:
        while True:
            drawn = part()
            if SPLITS[_digest(drawn)[0] % 2] == self.split and drawn not in _built_in_parts():
                return drawn


def _layout(rng: np.random.Generator, machines: int) -> tuple[tuple[int, ...], ...]:
    """Shortest drives over a one-way loop through the stations, with short cuts and ways back."""
    size, longest = machines + 1, _pick(rng, (3, 8))
    lanes = rng.integers(1, longest + 1, (size, size))
    travel = lanes + rng.integers(0, longest + 1)
    travel[rng.random((size, size)) > rng.random()] = size * longest
    here, ahead = np.arange(size), np.arange(1, size + 1) % size
    if rng.random() < 0.3:
        travel[ahead, here] = lanes[here, ahead]
    travel[here, ahead], travel[here, here] = lanes[here, ahead], 0
    for via in range(size):
        travel = np.minimum(travel, travel[:, via, None] + travel[via])
    return tuple(map(tuple, (travel * _pick(rng, (1, 2))).tolist()))


def _routes(
    rng: np.random.Generator, machines: int, types: int, steps: Range, drive: float
) -> tuple[tuple[tuple[int, int], ...], ...]:
    """In sorted order. Shops differ in how far routes follow the loop and how slow machines are."""
    mean = max(3.0, drive * math.exp(rng.normal(0.55, 0.55)))
    spread, flow, revisits = rng.uniform(0.2, 0.9), rng.uniform(-0.3, 1.2), rng.random() < 0.3
    short, long = sorted((_pick(rng, steps), _pick(rng, steps)))
    routes = []
    for _ in range(types):
        length = _pick(rng, (short, long) if rng.random() < 0.6 else steps)
        stations = (rng.permutation(machines)[:length] + 1).tolist()
        if rng.random() < flow:
            stations.sort()
        while len(stations) < length:
            stations.append(_pick(rng, (1, machines)))
        if revisits and length > 2 and rng.random() < 0.4:
            stations[-1] = _one_of(rng, stations[:-2])
        times = [
            math.ceil(mean * by) for by in rng.uniform(1 - spread, 1 + spread, length).tolist()
        ]
        routes.append(tuple(zip(stations, times, strict=True)))
    return tuple(sorted(routes))


@cache
def _built_in_parts() -> set[Any]:
    shops = list(map(builtin, NAMES))
    job_sets = {tuple(sorted(job.route for job in shop.jobs)) for shop in shops}
    return job_sets | {shop.travel for shop in shops}


def _digest(part: Any) -> bytes:
    return hashlib.sha256(repr(part).encode()).digest()


def _pick(rng: np.random.Generator, among: Any) -> int:
    return int(rng.integers(among[0], among[1] + 1))


def _one_of(rng: np.random.Generator, values: Sequence[Any]) -> Any:
    return values[int(rng.integers(len(values)))]


def _as_range(value: Any, place: str, most: int) -> tuple[int, int]:
    ends = value if fields.is_list(value) else (value, value)
    if len(ends) != 2:
        raise InstanceError(
            f"{place}: expected a whole number, or the least and the most, got {quote(value)}."
        )
    least = fields.as_whole(ends[0], place, 1, most)
    return least, fields.as_whole(ends[1], place, least, most)


def _as_chances(features: Any) -> tuple[tuple[str, float], ...]:
    listed = list(features.items()) if isinstance(features, Mapping) else features
    chances = {}
    for item in (
        listed if fields.is_list(listed) or isinstance(listed, set | frozenset) else [listed]
    ):
        name, chance = item if fields.is_list(item) and len(item) == 2 else (item, 1)
        if not isinstance(name, str) or name not in FEATURES:
            raise InstanceError(
                f"features: unknown feature {quote(name)}. {suggest(name, FEATURES)}"
            )
        if not (isinstance(chance, Real) and 0 <= float(chance) <= 1):
            raise InstanceError(
                f"features, {name}: expected a chance from 0 to 1, got {quote(chance)}."
            )
        chances[name] = float(chance)
    return tuple((name, chances[name]) for name in FEATURES if chances.get(name))


draw = ShopGenerator()
