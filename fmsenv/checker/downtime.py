"""When a machine or a vehicle does no work."""

from bisect import bisect_right
from itertools import accumulate

from fmsenv.checker.basics import NEVER, exact
from fmsenv.simulation.schedule import Schedule


class Downtime:
    """The outages of one machine or vehicle, given in order and apart."""

    def __init__(self, spells: list[list[int]]) -> None:
        self._starts = [-1, *(start for start, _ in spells)]
        self._ends = [-1, *(end for _, end in spells)]
        self._totals = [0, *accumulate(end - start for start, end in spells)]  # up to each end

    def covers(self, time: float) -> bool:
        return time < self._ends[bisect_right(self._starts, time) - 1]

    def work(self, start: float, end: float) -> float:
        """The time between the two that is outside the outages."""
        return end - start - (self._until(end) - self._until(start))

    def takes(self, work: float, start: float, end: float) -> bool:
        """Whether work of that length, begun at `start`, ends at `end` and no sooner."""
        if len(self._starts) == 1:
            return end - start == work
        if not start <= end < NEVER or self.work(start, end) != work:
            return False
        return end == start or not self.covers(end - 1)

    def _until(self, time: float) -> float:
        latest = bisect_right(self._starts, time) - 1
        return self._totals[latest] - max(0, self._ends[latest] - time)


def downtimes(schedule: Schedule) -> tuple[list[Downtime], list[Downtime]]:
    """By station, and by vehicle."""
    last: float = 0
    if "hours" in schedule.instance.features:
        times = [*(x.end for x in schedule.operations), *(x.sent for x in schedule.trips)]
        last = max((time for time in map(exact, times) if time < NEVER), default=0)
    machines, vehicles, _ = schedule.instance.downtime(until=last / 1000 + 1)
    return [Downtime(x.tolist()) for x in machines], [Downtime(x.tolist()) for x in vehicles]
