"""Where the time goes: for each machine and vehicle, and for the shop as a whole."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, chain, pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.schedule import Schedule
from fmsenv.show.lanes import Kind, end_of, resources_of
from fmsenv.times import from_thousandths, to_thousandths

_TRIP_TIMES = ("sent", "load_start", "load_end", "unload_start", "unload_end")

ACTIVITY_WORDS = {
    "processing": "processing",
    "blocked": "blocked",
    "loaded": "driving loaded",
    "handling": "loading, unloading",
    "empty": "driving empty",
    "idle": "idle",
}


class TimeUse(NamedTuple):
    """How one machine or vehicle spends its time.

    Attributes:
        kind: "machine" or "vehicle".
        utilisation: the share of the time in which it works. An empty drive is work, and being
            blocked is not.
        times: they add up to the makespan. A machine has `processing`, `blocked` and `idle`; a
            vehicle has `loaded`, `handling`, `empty` and `idle`.
    """

    name: str
    kind: Kind
    utilisation: float
    times: dict[str, float]

    def share(self, activity: str) -> float:
        return self.times[activity] / (sum(self.times.values()) or 1)


def time_use(schedule: Schedule) -> list[TimeUse]:
    """For each machine, then each vehicle. In a deadlock, time counts until the shop stops."""
    end = end_of(schedule)
    whole = to_thousandths(end)
    machines, fleet = len(schedule.instance.stations) - 1, schedule.instance.vehicles
    working = ((done.station - 1, done.start, done.end) for done in schedule.operations)
    stuck = ((s.station - 1, s.start, end if s.end is None else s.end) for s in schedule.blocked)
    driving = map(attrgetter("vehicle", *_TRIP_TIMES), schedule.trips)
    on_machines = np.hstack([_spans(working, machines, 2), _spans(stuck, machines, 2)]).tolist()
    spent_by_each = [{"processing": busy, "blocked": blocked} for busy, blocked in on_machines] + [
        {"loaded": loaded, "handling": loading + unloading, "empty": empty}
        for empty, loading, loaded, unloading in _spans(driving, fleet, len(_TRIP_TIMES)).tolist()
    ]
    uses = []
    for (name, kind), spent in zip(resources_of(schedule.instance), spent_by_each, strict=True):
        work = sum(spent.values()) - spent.get("blocked", 0)
        spent["idle"] = whole - sum(spent.values())
        times = {activity: from_thousandths(time) for activity, time in spent.items()}
        uses.append(TimeUse(name, kind, work / (whole or 1), times))
    return uses


def _spans(rows: Iterable[tuple[float, ...]], owners: int, times: int) -> NDArray[np.int64]:
    """A row is an owner's number and some times. For each owner, the total from each time to the
    next, in thousandths so that the sums are exact."""
    table = np.fromiter(chain.from_iterable(rows), float).reshape(-1, 1 + times)
    owner, spans = table[:, 0].astype(int), np.diff(np.rint(table[:, 1:] * 1000))
    return np.column_stack([np.bincount(owner, span, owners) for span in spans.T]).astype(np.int64)


def jobs_inside(schedule: Schedule) -> list[tuple[float, int]]:
    """(time, jobs in the shop from then on), as `max_jobs` counts them, from 0 to the end."""
    changes = Counter({0: 0, end_of(schedule): 0})
    for trip in schedule.trips:
        if trip.step == 0:
            changes[trip.sent] += 1
        elif trip.target == 0:
            changes[trip.unload_end] -= 1
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


def share_at_limit(schedule: Schedule) -> float:
    """The share of the time in which `max_jobs` keeps a job out."""
    limit, entries = schedule.instance.max_jobs, [t.sent for t in schedule.trips if t.step == 0]
    full = sum(
        until - since
        for (since, inside), (until, _) in pairwise(jobs_inside(schedule))
        if inside == limit and since < entries[-1]
    )
    return full / (end_of(schedule) or 1)
