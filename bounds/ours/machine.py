"""Machine load with a head and a tail, for any fleet."""

from bounds.workload import Workload
from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import NEVER, Shop, State


@inline
def machine(shop: Shop, state: State, work: Workload) -> int:
    """Max over machines of (first start + load + shortest tail), the jobs inside included.

    A machine does its outstanding work one operation at a time, and none before the first can reach
    it. The job of its last operation then still has the rest of its route to go, with handling.
    """
    latest = state.now
    for number in range(1, shop.stations):
        station = work.stations[number]
        if station.first_start < NEVER:
            latest = max(latest, station.first_start + station.all_load + station.tail)
    return latest
