"""The paper's bottleneck bound."""

from bounds.workload import Workload, entry_date
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def lb3(shop: Shop, state: State, work: Workload) -> int:
    """E + max over machines of (earliest arrival + load) of the remaining jobs (section 2.4).

    No remaining job enters before E, so a machine sees none before its earliest arrival from L/U,
    and then does all their operations one at a time.
    """
    latest = 0
    for station in range(1, shop.stations):
        if work.stations[station].visits:
            rank = 0
            while work.kinds[work.visits[rank, station].by_arrival].remaining == 0:
                rank += 1
            arrival = work.visits[work.visits[rank, station].by_arrival, station].arrival
            latest = max(latest, arrival + work.stations[station].load)
    return entry_date(shop, state) + latest
