"""Where the time goes: for each machine and vehicle, and for the shop as a whole."""

from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

from fmsenv.schedule import Schedule
from fmsenv.show.lanes import Kind, end_of, lanes_of
from fmsenv.times import from_thousandths, to_thousandths

_ACTIVITIES = {"machine": ("processing", "blocked"), "vehicle": ("loaded", "handling", "empty")}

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
    uses = []
    for name, kind, spells in lanes_of(schedule, end):
        spent = dict.fromkeys(_ACTIVITIES[kind], 0)  # in thousandths, so that the sums are exact
        for spell in spells:
            spent[spell.activity] += round((spell.end - spell.start) * 1000)
        work = sum(spent.values()) - spent.get("blocked", 0)
        spent["idle"] = whole - sum(spent.values())
        times = {activity: from_thousandths(time) for activity, time in spent.items()}
        uses.append(TimeUse(name, kind, work / (whole or 1), times))
    return uses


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
