"""The paper's second bound: copies of a type enter one after another."""

from bounds.paper.lb1 import lb1
from bounds.workload import Workload, base
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def lb2(shop: Shop, state: State, work: Workload) -> int:
    """max(lb1, base + length + (count − 1) × (t(0, first) + back(first, 0))) (section 2.2).

    Between two entries of a type the one vehicle goes to its first station and comes back, and the
    last copy still has its whole length to go.
    """
    longest = 0
    for kind in work.kinds:
        if kind.remaining:
            longest = max(longest, kind.length + (kind.remaining - 1) * kind.entry_gap)
    return max(lb1(shop, state, work), base(state, work) + longest)
