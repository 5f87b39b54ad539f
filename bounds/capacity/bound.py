"""The bound `capacity`, for the whole order book."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bounds.capacity.flow import Flow
from bounds.capacity.lateness import ForcedLateness, own_lateness
from bounds.capacity.resources import Machines, least_makespan, resources
from bounds.capacity.routing import Routing
from bounds.capacity.setups import Setups
from fmsenv.compiler.jit import working_time
from fmsenv.kernel.model import Model

_LEAST_SECONDS = 0.05  # so that a small shop gets its whole bound at any time limit


class CapacityBound(NamedTuple):
    makespan: int  # in ticks
    lateness: int  # this and the next are in the model's units of cost
    cost: int


def capacity_bound(
    model: Model, no_return: bool = False, seconds: float = math.inf
) -> CapacityBound:
    """Lower bounds on the makespan, weighted lateness and cost of any schedule, free or not.

    Once the seconds are up it leaves out what it has not counted yet, and is still true.
    """
    makespan = lateness = 0
    deadline = working_time() + max(seconds, _LEAST_SECONDS)
    with suppress(TimeoutError):
        for makespan, lateness in _rising_bounds(model, no_return, deadline):  # noqa: B007
            pass
    return CapacityBound(makespan, lateness, makespan * model.cost_scale + lateness)


def _rising_bounds(model: Model, no_return: bool, deadline: float) -> Iterator[tuple[int, int]]:
    """Bounds on the makespan and the lateness, the quickest first. Ends with TimeoutError."""

    def check() -> None:
        if working_time() > deadline:
            raise TimeoutError

    routing = Routing(model, no_return, check)
    own, ends = own_lateness(routing, check)
    makespan, lateness = int(ends.max()), own
    yield makespan, lateness

    setups = Setups(routing)
    machines, counts, counted = Machines(routing, setups), np.array(routing.counts), []
    for resource in resources(routing, setups, machines):
        makespan = max(makespan, least_makespan(resource, counts))
        counted.append(resource)
        yield makespan, lateness
        check()

    if model.weights.any():
        forced = ForcedLateness(routing, np.maximum(routing.dues, ends), makespan)
        for resource in counted:
            forced.add(resource, check)
            lateness = own + forced.total
            yield makespan, lateness

    if _needs_programme(routing, no_return):
        check()
        flow = Flow(routing, setups, machines, makespan)
        yield flow.least_makespan(max(deadline - working_time(), _LEAST_SECONDS)), lateness


def _needs_programme(routing: Routing, no_return: bool) -> bool:
    """Fixed round trips leave nothing to choose and force no empty drives."""
    model = routing.model
    is_one_way = no_return or model.exit_station != 0 or any(routing.origins)
    return is_one_way or "alternatives" in model.features
