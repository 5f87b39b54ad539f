"""Which jobs are in each buffer and on each machine, and when: what the replay shows."""

from typing import NamedTuple

from fmsenv.schedule import Schedule


class Stay(NamedTuple):
    job: int
    start: float
    end: float | None  # None if a deadlock keeps it there


class StationStays(NamedTuple):
    """Each list is in order of arrival."""

    input: list[Stay]
    processing: list[Stay]
    blocked: list[Stay]
    output: list[Stay]


def stays_of(schedule: Schedule) -> list[StationStays]:
    """For the stations 1..m. Stays that take no time are left out."""
    stations = [StationStays([], [], [], []) for _ in schedule.instance.stations[1:]]
    started = {(done.job, done.step): done.start for done in schedule.operations}
    loaded = {(trip.job, trip.step): trip.load_end for trip in schedule.trips}
    for trip in schedule.trips:
        if trip.target != 0:
            stay = Stay(trip.job, trip.unload_end, started.get((trip.job, trip.step)))
            stations[trip.target - 1].input.append(stay)
    for job, step, station, start, end, ready in schedule.operations:
        stations[station - 1].processing.append(Stay(job, start, end))
        stations[station - 1].blocked.append(Stay(job, end, ready))
        if ready is not None:
            stations[station - 1].output.append(Stay(job, ready, loaded.get((job, step + 1))))
    return [StationStays(*map(_in_order, station)) for station in stations]


def _in_order(stays: list[Stay]) -> list[Stay]:
    lasting = (stay for stay in stays if stay.start != stay.end)
    return sorted(lasting, key=lambda stay: (stay.start, stay.end is None, stay.end))
