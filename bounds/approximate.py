"""Our reconstruction of the paper's approximate bound, for which it gives no formula."""

from bounds.facts import Facts, entry_date
from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import NEVER, Shop, State, as_state, copy_state
from fmsenv.kernel.step import drain


@inline
def approximate(shop: Shop, state: State, facts: Facts) -> int:
    """An estimate from H(x_p), E(x_p) and N (section 3.2)."""
    alone = as_state(facts.scratch)
    copy_state(state, alone)
    emptied = drain(shop, alone)
    if emptied == NEVER:
        return entry_date(shop, state)
    sums = facts.sums[0]
    return emptied + max(sums.carrying // shop.vehicles, sums.stay // shop.max_jobs)
