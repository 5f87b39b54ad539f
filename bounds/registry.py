"""The bounds by name. A closed-form one is `bound(shop, state, work) -> ticks`, compiled.

To add one, write its file, put its name in a tuple here and give it a case in `value_of`.
"""

from collections.abc import Iterable

import numpy as np

from bounds.closed_form.lateness import least_lateness
from bounds.closed_form.machine import machine
from bounds.closed_form.pallet import pallet
from bounds.closed_form.route import route
from bounds.closed_form.vehicle import vehicle
from bounds.jobs_inside import count_jobs_inside
from bounds.paper.approximate import approximate
from bounds.paper.graph import graph
from bounds.paper.lb1 import lb1
from bounds.paper.lb2 import lb2
from bounds.paper.lb3 import lb3
from bounds.paper.lb4 import lb4
from bounds.paper.tv import tv
from bounds.workload import Workload
from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.kernel.layout import Shop, State, as_shop, as_state
from fmsenv.kernel.model import Model
from fmsenv.shop.features import in_words

PAPER = ("lb1", "lb2", "graph", "lb3", "lb4")
CLOSED_FORM = (*PAPER, "machine", "vehicle", "pallet", "route")
BOUNDS = (*CLOSED_FORM, "capacity", "priced")
ESTIMATES = ("lb1+tv", "lb2+tv", "lb3+tv", "lb4+tv", "approximate")

_ONE_VEHICLE_ONLY = ("lb1", "lb2", "graph", "lb1+tv", "lb2+tv")
# The paper's arguments, and `tv`, take one machine a step, and trips from L/U round to L/U.
_PAPERS_SHOP_ONLY = (*PAPER, "tv", *ESTIMATES[:4])
_BEYOND_THE_PAPER = frozenset({"alternatives", "exit", "waits_at", "stays"})
_CODES = {name: code for code, name in enumerate((*CLOSED_FORM, *ESTIMATES))}
LB1, LB2, GRAPH, LB3, LB4, MACHINE, VEHICLE, PALLET, ROUTE, *_ESTIMATE_CODES = _CODES.values()
LB1_TV, LB2_TV, LB3_TV, LB4_TV, APPROXIMATE = _ESTIMATE_CODES


@routine
def value_of(code: int, shop: Shop, state: State, work: Workload) -> int:
    """The bound with that code, in ticks. All but the paper's need `count_jobs_inside` first."""
    if code == APPROXIMATE:
        return approximate(shop, state, work)
    empty_travel = int(tv(shop, state, work)) if code >= LB1_TV else 0
    if code in (LB1, LB1_TV):
        return lb1(shop, state, work) + empty_travel
    if code in (LB2, LB2_TV):
        return lb2(shop, state, work) + empty_travel
    if code in (LB3, LB3_TV):
        return lb3(shop, state, work) + empty_travel
    if code in (LB4, LB4_TV):
        return lb4(shop, state, work) + empty_travel
    if code == GRAPH:
        return graph(shop, state, work)
    if code == MACHINE:
        return machine(shop, state, work)
    if code == VEHICLE:
        return vehicle(shop, state, work)
    if code == PALLET:
        return pallet(shop, state, work)
    return route(shop, state, work)


@inline
def highest(codes: Ints, shop: Shop, state: State, work: Workload) -> int:
    value = 0
    for code in codes:
        value = max(value, value_of(code, shop, state, work))
    return value


@kernel
def evaluate(
    codes: Ints, shop_memory: Ints, state_memory: Ints, work: Workload, out: Ints
) -> tuple[int, float]:
    """Each code's makespan in `out`. Returns the least lateness, and `tv`."""
    shop, state = as_shop(shop_memory), as_state(state_memory)
    count_jobs_inside(shop, state, work)
    for index in range(len(codes)):
        out[index] = value_of(codes[index], shop, state, work)
    return least_lateness(state, work), tv(shop, state, work)


def applicable(names: Iterable[str], model: Model) -> list[str]:
    """Those of the names that apply to the shop."""
    return [name for name in names if why_withheld(name, model) is None]


def why_withheld(name: str, model: Model) -> str | None:
    """What to say after the name of a bound or estimate that does not hold for the shop."""
    if name in _PAPERS_SHOP_ONLY and (beyond := model.features & _BEYOND_THE_PAPER):
        return f"does not hold with {in_words(beyond)}"
    if name in _ONE_VEHICLE_ONLY and model.vehicles > 1:
        return "holds for one vehicle only"
    return None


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
