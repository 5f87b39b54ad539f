"""The slowest single job, for any fleet."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def route(shop: Shop, state: State, work: Workload) -> int:
    """The latest of: each inside job's earliest exit, and each remaining job's least stay.

    A job's processing, loaded travel and handling come one after another, and after its release.
    """
    latest = work.sums[0].last_exit
    for kind in work.kinds:
        if kind.remaining:
            latest = max(latest, max(state.now, kind.release) + kind.stay)
    return latest
