"""The paper's second bound: copies of a type enter one after another."""

from bounds.facts import Facts, base
from bounds.lb1 import lb1
from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def lb2(shop: Shop, state: State, facts: Facts) -> int:
    """max(lb1, base + length + (count − 1) × (t(0, first) + back(first, 0))) (section 2.2).

    Between two entries of a type the one vehicle goes to its first station and comes back, and the
    last copy still has its whole length to go.
    """
    longest = 0
    for kind in facts.kinds:
        if kind.remaining:
            longest = max(longest, kind.length + (kind.remaining - 1) * kind.entry_gap)
    return max(lb1(shop, state, facts), base(state, facts) + longest)
