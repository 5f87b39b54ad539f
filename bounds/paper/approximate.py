"""Our reconstruction of the paper's approximate bound, for which it gives no formula."""

from bounds.workload import Workload, entry_date
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import NEVER, Shop, State, as_state, copy_state
from fmsenv.kernel.step import drain

# Both were chosen on about a fifth of the suite `small`.
_OVERLAP = 0.25  # the share of the prefix's last stretch that later jobs can use
_STRETCH = 1.2  # for empty travel and waiting


@inline
def approximate(shop: Shop, state: State, work: Workload) -> int:
    """An estimate: H − (H − E) / 4 + 1.2 × max(carrying / vehicles, stays / N) (section 3.2).

    H is the makespan of the prefix run alone. The remaining jobs add their work on the vehicles or
    on the N places, whichever is more, and begin it while the shop would be emptying. It can be
    above the best completion.
    """
    alone = as_state(work.scratch)
    copy_state(state, alone)
    entered = entry_date(shop, state)
    if drain(shop, alone) == NEVER:
        return entered
    emptied = alone.now
    longer = max(work.sums[0].carrying / shop.vehicles, work.sums[0].stay / shop.max_jobs)
    return emptied + int(_STRETCH * longer - _OVERLAP * (emptied - entered))
