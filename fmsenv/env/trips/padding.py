"""How large the spaces must be for a shop, or for every shop that a generator draws."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fmsenv.generator import ShopGenerator
from fmsenv.generator.features import MOST_NEW_STATIONS
from fmsenv.kernel.model import Model
from fmsenv.shop.features import CHANCE


class Padding(NamedTuple):
    """The most that there can be at one time. Only "graph" uses more than `actions`."""

    actions: int
    operations: int
    options: int  # pairs of an operation and a machine
    machines: int  # all stations
    vehicles: int


def padding_for(model: Model) -> Padding:
    """Each type that waits to enter has choices and nodes of its own, as has each job inside."""
    routes = [route for route, count in zip(model.options, model.counts, strict=True) if count]
    counts = model.counts[model.counts > 0].tolist()
    operations = [len(route) + 1 for route in routes]
    options = [sum(map(len, route)) + 1 for route in routes]
    inside = min(model.max_jobs, sum(options) + model.stations)  # that differ in their choices
    widest = max((len(step) for route in routes for step in route), default=1)

    def most(by_type: list[int]) -> int:
        every_job = sum(count * size for count, size in zip(counts, by_type, strict=True))
        return min(every_job, sum(by_type) + model.max_jobs * max(by_type))

    actions = min(sum(counts), len(routes) + inside) * widest * model.vehicles + 1
    return Padding(actions, most(operations), most(options), model.stations, model.vehicles)


def padding_for_draws(generator: ShopGenerator, changes: Mapping[str, Any]) -> Padding:
    """`changes` are the keywords of `fmsenv.load` that every draw gets."""
    ranges: Any = vars(generator)

    def most(key: str) -> int:
        given = changes.get(key, ranges[key][1])
        return given if isinstance(given, int) else 2**30

    features = {name for name, _ in generator.features} - CHANCE
    widest = 2 if "alternatives" in features else 1
    jobs = min(most("types") * most("copies"), most("types") + most("max_jobs"))
    operations, vehicles = jobs * (most("route_steps") + 1), most("vehicles")
    stations = most("machines") + 1 + MOST_NEW_STATIONS * bool(features)
    return Padding(
        jobs * widest * vehicles + 1, operations, operations * widest, stations, vehicles
    )
