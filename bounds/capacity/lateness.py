"""The lateness that a lack of capacity forces.

The weighted lateness is the sum, over all moments, of the weight of the jobs that are overdue then.
If the jobs that are due by a moment need more of a resource than it has had, some of them are
overdue. They weigh least if they are those with the least weight for their work, so that weight is
a bound for the moment. The resource that gives the highest counts.
"""

import numpy as np

from bounds.capacity.resources import Resource
from bounds.capacity.routing import Routing
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check
from fmsenv.kernel.layout import NEVER

_MOST_PERIODS = 48  # each begins at a due date
_MOMENTS = 128  # in a period
_PRECISION = 64  # bits after the point, in a weight for each tick of work


def own_lateness(routing: Routing, check: Check) -> tuple[int, Ints]:
    """The weighted lateness that each kind has with the shop to itself, summed; and by kind, the
    earliest that all its jobs can be complete.

    When k jobs of a kind are complete, each of its steps has been done k times on its machines.
    """
    total, last_ends = 0, []
    for kind, (route, count) in enumerate(zip(routing.routes, routing.counts, strict=True)):
        check()
        ends = np.full(count, routing.ends[kind])
        if count > 1 and route:
            machines, times = np.array([(len(step.options), step.time) for step in route]).T
            rounds = np.arange(count)
            ends += np.max([rounds // m * times[machines == m].max() for m in set(machines)], 0)
        total += int(np.maximum(0, ends - routing.dues[kind]).sum()) * int(routing.weights[kind])
        last_ends.append(ends[-1])
    return total, np.array(last_ends)


class ForcedLateness:
    """Collects the bound from one resource after another.

    Args:
        dues: by kind, the moment from which its lateness is counted here.
        makespan: a bound on it, which says how far to look beyond the last due date.
    """

    def __init__(self, routing: Routing, dues: Ints, makespan: int) -> None:
        self.counts, self.weights, self.dues = np.array(routing.counts), routing.weights, dues
        dates = np.unique(dues[dues < NEVER]).tolist()
        dates = dates[: -1 : 1 + len(dates) // _MOST_PERIODS] + dates[-1:]
        self.periods = [
            np.unique([start + (end - start) * k // _MOMENTS for k in range(_MOMENTS + 1)])
            for start, end in zip(dates, [*dates[1:], makespan], strict=False)
            if start < end
        ]
        self.overdue = [np.zeros(len(moments) - 1, dtype=object) for moments in self.periods]

    @property
    def total(self) -> int:
        """In units of cost."""
        pairs = zip(self.periods, self.overdue, strict=True)
        return sum(int(np.diff(moments).astype(object) @ weights) for moments, weights in pairs)

    def add(self, resource: Resource, check: Check) -> None:
        work = np.zeros_like(self.counts)
        np.add.at(work, resource.kinds, resource.times * self.counts[resource.kinds])
        setups = _SetupShares(resource, self.counts)
        for moments, overdue in zip(self.periods, self.overdue, strict=True):
            check()
            is_due = self.dues <= moments[0]
            tasks = is_due[resource.kinds]
            if not tasks.any():
                continue
            needs = work * is_due + setups.shared_among(is_due)
            head, tail = resource.first_start(tasks), int(resource.tails[tasks].min())
            # A job that cannot be complete one tick before a moment is late up to that moment.
            excess = needs.sum() - resource.capacity(head, moments[1:] - 1 - tail)
            if overloaded := np.count_nonzero(excess > 0):  # the excess only falls with time
                weights = self._least_weights(needs, excess[:overloaded])
                overdue[:overloaded] = np.maximum(overdue[:overloaded], weights)

    def _least_weights(self, needs: Ints, amounts: Ints) -> np.ndarray:
        """For each amount of work, the least weight of jobs that need as much between them."""
        kinds = np.flatnonzero(needs)
        weights = self.weights[kinds].astype(object) * self.counts[kinds].astype(object)
        rates = (weights << _PRECISION) // needs[kinds].astype(object)  # rounded down
        order = np.argsort(rates)
        rates, work = rates[order], needs[kinds[order]]
        work_so_far, weight_so_far = np.cumsum(work), np.cumsum(rates * work.astype(object))
        last = np.searchsorted(work_so_far, amounts)
        least = weight_so_far[last] - rates[last] * (work_so_far[last] - amounts).astype(object)
        return np.maximum(-(-least >> _PRECISION), int(self.weights[kinds].min()))


class _SetupShares:
    """A set-up is needed once any of its jobs is done, so each of them may be charged a share."""

    def __init__(self, resource: Resource, counts: Ints) -> None:
        users = {(n, step.kind) for n, setup in enumerate(resource.setups) for step in setup.steps}
        self.setups, self.kinds = np.array(list(users), dtype=np.int64).reshape(-1, 2).T
        self.times = np.array([min(setup.times) for setup in resource.setups], dtype=np.int64)
        self.counts = counts

    def shared_among(self, chosen: Ints) -> Ints:
        """By kind, the shares of all its jobs, if the chosen kinds alone pay for the set-ups."""
        jobs = (self.counts * chosen)[self.kinds]
        users, shares = np.zeros_like(self.times), np.zeros_like(self.counts)
        np.add.at(users, self.setups, jobs)
        payers = np.maximum(users[self.setups], 1)
        whole, rest = np.divmod(self.times[self.setups], payers)
        np.add.at(shares, self.kinds, whole * jobs + rest * jobs // payers)
        return shares
