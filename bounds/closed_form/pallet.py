"""The time that jobs count against `max_jobs`, for any fleet."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, State


@inline
def pallet(shop: Shop, state: State, work: Workload) -> int:
    """now + (the least stay of every unfinished job, summed) / max_jobs.

    A job holds one of the shop's places for its processing, loaded travel and handling, and for the
    queue that it is in now. The busiest place is held for at least the mean.
    """
    return state.now - (-work.sums[0].all_stay // shop.max_jobs)
