"""Machine load with a head and a tail, for any fleet."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import NEVER, Shop, State
from fmsenv.kernel.outages import finish


@inline
def machine(shop: Shop, state: State, work: Workload) -> int:
    """Max over machines and centres of (first start + load + shortest tail), jobs inside included.

    A machine does its outstanding work one operation at a time, outside its outages, and none
    before the first can reach it. That work has a set-up for each family but its present one. The
    busiest machine of a centre has at least the mean load. The job of the last operation then still
    has the rest of its route to go, with handling.
    """
    latest = state.now
    for number in range(1, len(work.stations)):
        row = work.stations[number]
        if row.first_start < NEVER:
            done = row.first_start + row.all_load
            if row.machines > 1:
                done = row.first_start - (-row.all_load // row.machines)
            elif shop.settled > state.now:
                done = finish(shop, number, row.first_start, row.all_load)
            latest = max(latest, done + row.tail)
    return latest
