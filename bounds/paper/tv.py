"""Egbelu's estimate of empty travel."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State, drive


@inline
def tv(shop: Shop, state: State, work: Workload) -> float:
    """An estimate: Σ arrivals(j) × departures(i) × travel[j][i] / trips (section 3.1).

    It takes the end of one remaining loaded trip and the start of the next to be independent. A
    good sequence drives less than that, so a bound plus `tv` may cut off the optimum.
    """
    total, trips = 0.0, 0
    for end in range(shop.stations):
        trips += work.stations[end].visits
        for start in range(shop.stations):
            pairs = float(work.stations[end].visits) * work.stations[start].visits
            total += pairs * drive(shop, end, start).empty
    return total / trips if trips else 0.0
