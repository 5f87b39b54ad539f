"""Estimates of what a node will still cost. They rank nodes, and never prune one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.closed_form.lateness import lateness_of_series
from bounds.workload import Workload
from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import NEVER, Shop, State
from fmsenv.kernel.step import drain


class Guide(NamedTuple):
    softness: float = 1.0  # of the maximum, in typical steps when one job is left
    vehicle: float = 1.3  # how much longer the vehicles take than their loaded work
    pallet: float = 1.2  # how much longer jobs stay than they must
    machine: float = 1.0  # how much longer machines take than their work
    balance: float = 0.1  # in typical steps: the charge for leaving the order book's mix
    risk: float = 0.0  # if any, time does not count, and `risk_taken` is the score


# Which resource binds is not known beforehand, so narrow passes try each of these.
GUIDES = (
    Guide(),
    Guide(0.3, 1.4, 1.35, 1.1),
    Guide(1.0, 1.5, 1.5, 1.15, 0.05),
    Guide(0.3, 1.2, 1.15),
    Guide(0.3, 1.0, 1.0, 1.0, 0.0),
)
# Due dates set the mix, and a job that is late costs more than one that is early saves.
DATED_GUIDES = (
    Guide(3.0, 1.6, 1.6, 1.2, 0.0),
    Guide(3.0, 1.3, 1.3, 1.1, 0.0),
    Guide(1.0, 1.6, 1.6, 1.2, 0.0),
    Guide(1.0, 1.3, 1.2, 1.0, 0.0),
)
SAFE_GUIDE = Guide(risk=2.0)  # for a shop in which no sequence has been found
_CAUTION = 2  # the weight of lateness that is only expected


@inline
def _machine_needs(state: State, work: Workload, number: int) -> float:
    station = work.stations[number]
    if station.first_start == NEVER:
        return -math.inf
    return station.first_start - state.now + station.all_load / station.machines + station.tail


@inline
def time_to_go(shop: Shop, state: State, work: Workload, guide: Guide) -> float:
    """A soft maximum of the time that each machine, the vehicles and the pallets still need.

    A plain maximum sees only the present bottleneck, and lets every other resource stand idle.
    Here the guide's softness is in ticks.
    """
    vehicles = guide.vehicle * work.sums[0].all_carrying / shop.vehicles
    pallets = guide.pallet * work.sums[0].all_stay / shop.max_jobs
    most, soft = max(vehicles, pallets), guide.softness
    for number in range(1, len(work.stations)):
        most = max(most, guide.machine * _machine_needs(state, work, number))
    weight = math.exp((vehicles - most) / soft) + math.exp((pallets - most) / soft)
    for number in range(1, len(work.stations)):
        weight += math.exp((guide.machine * _machine_needs(state, work, number) - most) / soft)
    return most + soft * math.log(weight)


@inline
def imbalance(work: Workload, shares: NDArray[np.float64]) -> float:
    """The chi-square distance of the remaining counts from those shares.

    A pass that is blind to it uses up the kinds that go well together, and is left with the others.
    """
    total = 0.0
    for kind in range(len(shares)):
        even = shares[kind] * work.sums[0].jobs
        total += (work.kinds[kind].remaining - even) ** 2 / (even + 1)
    return total


@inline
def risk_taken(
    shop: Shop, state: State, work: Workload, shares: NDArray[np.float64], guide: Guide, draw: int
) -> float:
    """A score that is low near the book's mix and if the shop can be emptied, as it is here.

    The draw adds noise, without which a layer's nodes are so alike that one deadlock takes all.
    """
    noise = (draw * 0x2545F4914F6CDD1D >> 40 & 1023) / 1024
    return imbalance(work, shares) + noise + guide.risk * (drain(shop, state) == NEVER)


@routine
def lateness_to_come(state: State, work: Workload, to_go: float) -> float:
    """The remaining jobs' lateness, if they end by due date and evenly over the time to go."""
    sums = work.sums[0]
    pace = to_go / max(sums.all_stay, 1)
    ahead, total = float(sums.all_stay - sums.stay), 0.0
    for ranked in work.kinds:
        kind = work.kinds[ranked.by_due]
        if kind.weight:
            first = state.now + int(pace * (ahead + kind.stay))
            first = max(first, max(state.now, kind.release) + kind.stay)
            late = lateness_of_series(first, int(pace * kind.stay), kind.remaining, kind.due)
            ahead, total = ahead + kind.remaining * kind.stay, total + float(late) * kind.weight
    return _CAUTION * total
