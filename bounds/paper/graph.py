"""The paper's precedence graph over the copies of a type."""

from bounds.workload import Workload, base
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def graph(shop: Shop, state: State, work: Workload) -> int:
    """base + the longest path through the grid of a type's copies and steps (section 2.3).

    Two copies start a step at least max(p, back(s, a) + t(a, s)) apart: they share its machine and
    the one vehicle. Every path crosses each step once and each copy once, so the longest makes all
    its moves between copies at the widest step: length + (count − 1) × that gap.
    """
    longest = 0
    for kind in work.kinds:
        if kind.remaining:
            longest = max(longest, kind.length + (kind.remaining - 1) * kind.widest_gap)
    return base(state, work) + longest
