"""When a machine does no work."""

from bisect import bisect_right

from fmsenv.checker.basics import NEVER, exact
from fmsenv.shop.instance import Instance


class Downtime:
    """One machine's outages, which may overlap."""

    def __init__(self, spells: list[tuple[float, float]]) -> None:
        self._starts: list[float] = [-1]
        self._ends: list[float] = [-1]
        self._totals: list[float] = [0]  # up to each end
        for start, end in sorted(spells):
            if end > self._ends[-1]:
                self._starts.append(max(start, self._ends[-1]))
                self._totals.append(self._totals[-1] + end - self._starts[-1])
                self._ends.append(end)

    def covers(self, time: float) -> bool:
        return time < self._ends[bisect_right(self._starts, time) - 1]

    def work(self, start: float, end: float) -> float:
        """The time between the two in which the machine can work."""
        return end - start - (self._until(end) - self._until(start))

    def takes(self, work: float, start: float, end: float) -> bool:
        """Whether work of that length, begun at `start`, ends at `end` and no sooner."""
        if not start <= end < NEVER or self.work(start, end) != work:
            return False
        return end == start or not self.covers(end - 1)

    def _until(self, time: float) -> float:
        latest = bisect_right(self._starts, time) - 1
        return self._totals[latest] - max(0, self._ends[latest] - time)


def downtimes(instance: Instance) -> list[Downtime]:
    """By station."""
    spells: list[list[tuple[float, float]]] = [[] for _ in instance.stations]
    for station, start, end in instance.outages:
        spells[station].append((exact(start), exact(end)))
    return list(map(Downtime, spells))
