"""The bounds by name. A closed-form one is `bound(shop, state, facts) -> ticks`, compiled.

To add one, write its file, put its name in a tuple here and give it a case in `value_of`.
"""

from collections.abc import Iterable

import numpy as np

from bounds.approximate import approximate
from bounds.facts import Facts
from bounds.graph import graph
from bounds.lb1 import lb1
from bounds.lb2 import lb2
from bounds.lb3 import lb3
from bounds.lb4 import lb4
from bounds.machine import machine
from bounds.pallet import pallet
from bounds.route import route
from bounds.survey import survey
from bounds.tv import tv
from bounds.vehicle import vehicle
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.kernel.jit import inline, kernel, routine
from fmsenv.kernel.layout import Shop, State, as_shop, as_state
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints

PAPER = ("lb1", "lb2", "graph", "lb3", "lb4")
CLOSED_FORM = (*PAPER, "machine", "vehicle", "pallet", "route")
BOUNDS = (*CLOSED_FORM, "priced")
ESTIMATES = ("lb1+tv", "lb2+tv", "lb3+tv", "lb4+tv", "approximate")

_ONE_VEHICLE_ONLY = ("lb1", "lb2", "graph", "lb1+tv", "lb2+tv")
_CODES = {name: code for code, name in enumerate((*CLOSED_FORM, *ESTIMATES))}
LB1, LB2, GRAPH, LB3, LB4, MACHINE, VEHICLE, PALLET, ROUTE, *_ESTIMATE_CODES = _CODES.values()
LB1_TV, LB2_TV, LB3_TV, LB4_TV, APPROXIMATE = _ESTIMATE_CODES


@routine
def value_of(code: int, shop: Shop, state: State, facts: Facts) -> int:
    """The facts must have been surveyed for every bound but the paper's."""
    if code == APPROXIMATE:
        return approximate(shop, state, facts)
    empty_travel = int(tv(shop, state, facts)) if code >= LB1_TV else 0
    if code in (LB1, LB1_TV):
        return lb1(shop, state, facts) + empty_travel
    if code in (LB2, LB2_TV):
        return lb2(shop, state, facts) + empty_travel
    if code in (LB3, LB3_TV):
        return lb3(shop, state, facts) + empty_travel
    if code in (LB4, LB4_TV):
        return lb4(shop, state, facts) + empty_travel
    if code == GRAPH:
        return graph(shop, state, facts)
    if code == MACHINE:
        return machine(shop, state, facts)
    if code == VEHICLE:
        return vehicle(shop, state, facts)
    if code == PALLET:
        return pallet(shop, state, facts)
    return route(shop, state, facts)


@inline
def highest(codes: Ints, shop: Shop, state: State, facts: Facts) -> int:
    value = 0
    for code in codes:
        value = max(value, value_of(code, shop, state, facts))
    return value


@kernel
def evaluate(codes: Ints, shop_memory: Ints, state_memory: Ints, facts: Facts, out: Ints) -> float:
    """Each code's value in `out`. Returns `tv`."""
    shop, state = as_shop(shop_memory), as_state(state_memory)
    survey(shop, state, facts)
    for index in range(len(codes)):
        out[index] = value_of(codes[index], shop, state, facts)
    return tv(shop, state, facts)


def holding(names: Iterable[str], model: Model) -> list[str]:
    """Those of the names that apply to the shop."""
    return [name for name in names if model.vehicles == 1 or name not in _ONE_VEHICLE_ONLY]


def codes_of(names: Iterable[str]) -> Ints:
    return np.array([_CODES[name] for name in names], dtype=np.int64)


def as_names(given: str | Iterable[str]) -> list[str]:
    """A user's choice of bounds and estimates, checked."""
    if not isinstance(given, Iterable):
        raise InstanceError(f"bounds: expected a list of names, got {quote(given)}.")
    names = given.split(",") if isinstance(given, str) else list(given)
    known = (*BOUNDS, *ESTIMATES)
    for name in names:
        if name == "tv":
            raise InstanceError('bounds: "tv" is an estimate to add to a bound, as in "lb1+tv".')
        if name not in known:
            raise InstanceError(f"bounds: unknown bound {quote(name)}. {suggest(name, known)}")
    return names
