"""Which jobs are in each buffer and on each machine, and when: what the replay shows."""

from typing import NamedTuple

from fmsenv.show.analysis.lanes import machines_of
from fmsenv.simulation.schedule import Schedule


class Stay(NamedTuple):
    job: int
    start: float
    end: float | None  # None if it is still there when the schedule ends


class StationStays(NamedTuple):
    """Each list is in order of arrival."""

    input: list[Stay]
    machine: list[Stay]
    output: list[Stay]


def stays_of(schedule: Schedule) -> list[StationStays]:
    """For each station that has a machine. Stays that take no time are left out."""
    stations = {station: StationStays([], [], []) for station in machines_of(schedule.instance)}
    taken = {(done.job, done.step): done.start for done in schedule.operations}
    taken |= {(setup.job, setup.step): setup.start for setup in schedule.setups}
    arrived = {(trip.job, trip.step): trip.unload_end for trip in schedule.trips}
    loaded = {(trip.job, trip.step - 1): trip.load_end for trip in schedule.trips}
    done_at = {(done.job, done.step): done for done in schedule.operations}
    visited = {(trip.job, trip.step): trip.target for trip in schedule.trips}
    steps = {job.name: len(job.route) for job in schedule.instance.jobs}
    for (job, step), done in done_at.items():
        is_last = schedule.no_return and step + 1 == steps[schedule.sequence[job]]
        stays = (job, step + 1) in done_at and (job, step + 1) not in arrived
        if (is_last or stays) and done.ready is not None:  # so it skips the output buffer
            loaded[job, step] = done.ready
            if stays:
                arrived[job, step + 1], visited[job, step + 1] = done.ready, done.station
    for key, station in visited.items():
        if station in stations:
            ready = done_at[key].ready if key in done_at else None
            times = arrived[key], taken.get(key), ready, loaded.get(key)
            for place, start, end in zip(stations[station], times, times[1:], strict=False):
                if start is not None and start != end:
                    place.append(Stay(key[0], start, end))
    return [StationStays(*map(_in_order, station)) for station in stations.values()]


def _in_order(stays: list[Stay]) -> list[Stay]:
    return sorted(stays, key=lambda stay: (stay.start, stay.end is None, stay.end))
