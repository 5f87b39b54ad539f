"""Where the time goes: for each machine and vehicle, and for the shop as a whole."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.shop.times import from_thousandths, to_thousandths
from fmsenv.show.analysis.activities import activities_of
from fmsenv.show.analysis.lanes import Kind, Lane, Spells, end_of, lanes_of
from fmsenv.simulation.schedule import Schedule


class TimeUse(NamedTuple):
    """How one machine or vehicle spends its time.

    Attributes:
        kind: "machine" or "vehicle".
        utilisation: the share of the time in which it works. A set-up and an empty drive are work,
            and being blocked is not.
        times: they add up to the makespan. A machine has `processing`, `blocked` and `idle`, and
            `setup`, `outage`, `repair`, `off_shift` and `under_way` in a shop with those. A vehicle
            has `loaded`, `handling`, `empty` and `idle`, and perhaps `vehicle_outage`.
    """

    name: str
    kind: Kind
    utilisation: float
    times: dict[str, float]

    def share(self, activity: str) -> float:
        return self.times.get(activity, 0) / (sum(self.times.values()) or 1)


def time_use(schedule: Schedule) -> list[TimeUse]:
    """For each machine, then each vehicle. In a deadlock, time counts until the shop stops."""
    end, activities = end_of(schedule), activities_of(schedule.instance)
    whole, uses = to_thousandths(end), []
    for lane in lanes_of(schedule, end):
        spent = {a.name: _length(lane.doing(a.name)) for a in activities if a.kind == lane.kind}
        spent["idle"] = whole - sum(spent.values())
        times = {activity: from_thousandths(time) for activity, time in spent.items()}
        uses.append(TimeUse(lane.name, lane.kind, _length(lane.working()) / (whole or 1), times))
    return uses


def _length(spells: Spells) -> int:
    return int((spells["end"] - spells["start"]).sum())


def load_of(lane: Lane, end: float, slices: int) -> NDArray[np.float64]:
    """The lane's utilisation in each of some equal slices of the time up to `end`."""
    work = lane.working()
    if not len(work) or not end:
        return np.zeros(slices)
    lengths = work["end"] - work["start"]
    done = np.cumsum(lengths)
    times, worked = np.column_stack([work["start"], work["end"]]), np.c_[done - lengths, done]
    edges = np.linspace(0, end * 1000, slices + 1)
    return np.diff(np.interp(edges, times.ravel(), worked.ravel())) / np.diff(edges)


def _admitted(schedule: Schedule) -> list[float]:
    """From when each job counts against `max_jobs`. A free vehicle may set off before that."""
    firsts = (trip for trip in schedule.trips if trip.step == 0)
    admitted = {trip.job: trip.load_start if schedule.free else trip.sent for trip in firsts}
    return [admitted.get(job, date) for job, date in enumerate(schedule.entry_dates)]


def jobs_inside(schedule: Schedule) -> list[tuple[float, int]]:
    """(time, jobs in the shop from then on), as `max_jobs` counts them, from 0 to the end."""
    changes: Counter[float] = Counter({0: 0, end_of(schedule): 0})
    changes.update(_admitted(schedule))
    changes.subtract(time for time in schedule.completions if time is not None)
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


def share_at_limit(schedule: Schedule) -> float:
    """The share of the time in which `max_jobs` keeps out a job that is released."""
    instance, entries = schedule.instance, _admitted(schedule)
    releases = {job.name: job.release for job in instance.jobs}
    full = 0.0
    for (since, inside), (until, _) in pairwise(jobs_inside(schedule)):
        if inside == instance.max_jobs and (job := bisect_right(entries, since)) < len(entries):
            waiting = schedule.sequence[job]
            full += max(0, until - max(since, releases[waiting]))
    return full / (end_of(schedule) or 1)
