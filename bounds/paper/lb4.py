"""The paper's bound from the cap on jobs in the shop."""

from bounds.workload import Workload, entry_date
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def lb4(shop: Shop, state: State, work: Workload) -> int:
    """E + the ⌊(n − p + 1) / N⌋ shortest lengths of the remaining jobs (section 2.5).

    The shop has N places, so one of them holds at least that many of the remaining jobs, one after
    another, and none of them before E.
    """
    wanted = (work.sums[0].jobs + 1) // work.sums[0].max_jobs
    total = 0
    for ranked in work.kinds:
        if wanted == 0:
            break
        kind = work.kinds[ranked.by_length]
        taken = min(wanted, kind.remaining)
        total += taken * kind.length
        wanted -= taken
    return entry_date(shop, state) + total
