"""An estimate of a node's final makespan. It ranks nodes, and never prunes one."""

import math
from typing import NamedTuple

from bounds.facts import Facts
from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import NEVER, Shop, State


class Guide(NamedTuple):
    softness: float = 1.0  # in typical steps, for one job left
    vehicle: float = 1.3  # how much longer the vehicles take than their loaded work
    pallet: float = 1.2  # how much longer jobs stay than their least
    spread: float = 0.0


@inline
def time_to_go(shop: Shop, state: State, facts: Facts, guide: Guide, soft: float) -> float:
    """A soft maximum of the time that each machine, the vehicles and the pallets still need.

    A plain maximum sees only today's bottleneck, and lets every other resource stand idle.
    """
    sums = facts.sums[0]
    vehicles = guide.vehicle * sums.all_carrying / shop.vehicles
    pallets = guide.pallet * sums.all_stay / shop.max_jobs
    most = max(vehicles, pallets)
    for number in range(1, shop.stations):
        station = facts.stations[number]
        if station.first_start < NEVER:
            most = max(most, station.first_start - state.now + station.all_load + station.tail)
    weight = math.exp((vehicles - most) / soft) + math.exp((pallets - most) / soft)
    for number in range(1, shop.stations):
        station = facts.stations[number]
        if station.first_start < NEVER:
            needs = station.first_start - state.now + station.all_load + station.tail
            weight += math.exp((needs - most) / soft)
    return most + soft * math.log(weight)
