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
    readied = {(done.job, done.step): done.ready for done in schedule.operations}
    loaded = {(trip.job, trip.step - 1): trip.load_end for trip in schedule.trips}
    if schedule.no_return:  # after its last step a job is gone
        steps = {job.name: len(job.route) for job in schedule.instance.jobs}
        lasts = ((job, steps[name] - 1) for job, name in enumerate(schedule.sequence))
        loaded |= {last: ready for last in lasts if (ready := readied.get(last)) is not None}
    for trip in schedule.trips:
        if trip.target in stations:
            key = trip.job, trip.step
            times = trip.unload_end, taken.get(key), readied.get(key), loaded.get(key)
            for place, start, end in zip(stations[trip.target], times, times[1:], strict=False):
                if start is not None and start != end:
                    place.append(Stay(trip.job, start, end))
    return [StationStays(*map(_in_order, station)) for station in stations.values()]


def _in_order(stays: list[Stay]) -> list[Stay]:
    return sorted(stays, key=lambda stay: (stay.start, stay.end is None, stay.end))
