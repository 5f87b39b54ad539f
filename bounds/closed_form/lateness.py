"""The lateness to come, which turns a bound on the makespan into one on the cost."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import NEVER, State


@inline
def least_lateness(state: State, work: Workload) -> int:
    """A bound on the final lateness, in units of cost: of jobs complete, inside and remaining."""
    cost = state.lateness + work.sums[0].lateness_inside
    return cost + _lateness_of_the_rest(state, work) if work.sums[0].weight else cost


@inline
def lateness_of_series(first: int, apart: int, jobs: int, due: int) -> int:
    """The total lateness of jobs that end at first, first + apart, first + 2 × apart, ..."""
    last = first + (jobs - 1) * apart - due
    if last <= 0 or jobs == 0:
        return 0
    late = min(jobs, last // apart + 1) if apart else jobs
    return late * last - late * (late - 1) // 2 * apart


@routine
def _lateness_of_the_rest(state: State, work: Workload) -> int:
    """A bound on the weighted lateness of the jobs that have not entered.

    Two bounds follow. The least weight of any job is charged for the higher of them, and the rest
    of each job's weight for the first.

    A type's copies queue for the machine of their longest step, so they end that far apart.

    The j-th job to end cannot do so before a resource has done the j smallest shares. Lateness is
    convex, so its sum is least when those ends meet the due dates in order.
    """
    least_weight, alone, heavier = work.sums[0].least_weight, 0, 0
    for kind in work.kinds:
        if kind.weight:
            first = max(state.now, kind.release) + kind.stay
            late = lateness_of_series(first, kind.longest_step, kind.remaining, kind.due)
            alone, heavier = alone + late, heavier + late * (kind.weight - least_weight)
    for resource in range(len(work.shares)):
        alone = max(alone, _in_order(state, work, resource))
    return least_weight * alone + heavier


@inline
def _in_order(state: State, work: Workload, resource: int) -> int:
    shares, end, total, rank, left, time = work.shares[resource], state.now, 0, 0, 0, 0
    for ranked in work.kinds:
        kind = work.kinds[ranked.by_due]
        wanted = kind.remaining if kind.due < NEVER else 0
        while wanted:
            while left == 0:
                next_smallest = shares[rank].by_time
                left, time = work.kinds[next_smallest].remaining, shares[next_smallest].time
                rank += 1
            jobs = min(wanted, left)
            total += lateness_of_series(end + time, time, jobs, kind.due)
            end, wanted, left = end + jobs * time, wanted - jobs, left - jobs
    return total
