"""The paper's first bound: loaded travel and machine load."""

from bounds.workload import Workload, base
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def lb1(shop: Shop, state: State, work: Workload) -> int:
    """base + max(total t, largest machine load) over the remaining jobs (section 2.1).

    No remaining job leaves L/U before the one vehicle is back there. From then on the vehicle makes
    their loaded trips one at a time, and each machine does their operations one at a time.
    """
    most = work.sums[0].loaded
    for station in range(1, shop.stations):
        most = max(most, work.stations[station].load)
    return base(state, work) + most
