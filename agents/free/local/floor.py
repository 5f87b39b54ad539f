"""The shop while a list of trips is played. It has no clock: each part knows when it is free.

One int64 array:  Floor | Vehicles | Stations | Jobs | Pools

A pool is the free places of a buffer, or of the shop under `max_jobs`: their number, and then
since when each is free, in order. It is known by its offset, and 0 is one without a limit.
"""

import numpy as np

from agents.free.problem import FreeProblem
from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints, reader, view, words_in
from fmsenv.kernel.layout import Word

NOBODY = -1
READY, QUEUED, HELD, DONE = range(4)  # READY: at L/U or in an output buffer


class Floor:
    lateness: int  # of the completed jobs, in units of cost
    clock: int  # the sum of the loading times since the last checkpoint
    makespan: int
    horizon: int  # later times are cut off here, as a job may never be finished
    stays: int  # 1 if a job can stay at a machine for its next step
    pallets: int  # the pool for max_jobs
    vehicles: int
    stations_at: int
    jobs_at: int
    pools_at: int
    size: int


class Vehicle:
    free: int
    station: int
    number: int


class Station:
    free: int  # since when, if it holds no job
    holder: int  # a finished job for which the output buffer has no place yet
    family: int
    front: int  # of the input buffer
    inputs: int  # pools
    outputs: int


class Job:
    phase: int
    time: int  # since when it is in that phase; for HELD, the end of its processing
    trip: int  # its next in the list
    visit: int  # the trip whose operation it waits for or had last; NOBODY if it is outside
    option: int  # of that one
    lets_pass: int  # in an input buffer: how many more jobs it lets pass
    behind: int


FLOOR, VEHICLE, STATION, JOB = map(words_in, (Floor, Vehicle, Station, Job))
_floor, _vehicle, _station, _job, _word = map(reader, (Floor, Vehicle, Station, Job, Word))


def empty_floor(problem: FreeProblem) -> Ints:
    model, jobs = problem.model, len(problem.types)
    places = np.array([problem.max_jobs, *problem.inputs, *problem.outputs])
    sizes = [FLOOR, problem.vehicles * VEHICLE, model.stations * STATION, jobs * JOB]
    _, stations_at, jobs_at, pools_at = np.cumsum(sizes)
    ends = pools_at + np.cumsum(places + (places > 0))
    pools = np.where(places > 0, ends - places - 1, 0)
    memory = np.zeros(ends[-1], dtype=np.int64)
    memory[pools] = places
    header = 0, 0, 0, model.horizon + 1, problem.stays, pools[0], problem.vehicles
    view(Floor, memory)[0] = *header, stations_at, jobs_at, pools_at, len(memory)
    vehicles = view(Vehicle, memory, FLOOR, problem.vehicles)
    vehicles["station"], vehicles["number"] = problem.instance.vehicle_start, range(len(vehicles))
    stations = view(Station, memory, stations_at, model.stations)
    stations["holder"] = stations["front"] = NOBODY
    stations["family"] = model.first_families
    stations["inputs"], stations["outputs"] = np.split(pools[1:], 2)
    outside = view(Job, memory, jobs_at, jobs)
    outside["time"], outside["trip"] = model.releases[problem.types], problem.firsts
    outside["visit"] = outside["option"] = outside["behind"] = NOBODY
    return memory


@inline
def as_floor(memory: Ints) -> Floor:
    return _floor(memory, 0)


@inline
def vehicle_at(floor: Floor, place: int) -> Vehicle:
    return _vehicle(floor, FLOOR + place * VEHICLE)


@inline
def station_at(floor: Floor, station: int) -> Station:
    return _station(floor, floor.stations_at + station * STATION)


@inline
def job_at(floor: Floor, job: int) -> Job:
    return _job(floor, floor.jobs_at + job * JOB)


@inline
def has_place(floor: Floor, pool: int) -> bool:
    return pool == 0 or _word(floor, pool).value > 0


@inline
def take_place(floor: Floor, pool: int) -> int:
    """Returns since when it is free."""
    if pool == 0:
        return 0
    count, since = _word(floor, pool).value, _word(floor, pool + 1).value
    for at in range(pool + 1, pool + count):
        _word(floor, at).value = _word(floor, at + 1).value
    _word(floor, pool + count).value = 0
    _word(floor, pool).value = count - 1
    return since


@inline
def free_place(floor: Floor, pool: int, time: int) -> None:
    if pool:
        _word(floor, pool).value += 1
        at = pool + _word(floor, pool).value
        while at > pool + 1 and _word(floor, at - 1).value > time:
            _word(floor, at).value = _word(floor, at - 1).value
            at -= 1
        _word(floor, at).value = time


@inline
def copy_floor(source: Floor, target: Floor) -> None:
    for at in range(source.size):
        _word(target, at).value = _word(source, at).value


@inline
def _forget(floor: Floor, pool: int, past: int) -> None:
    for at in range(pool + 1, pool + 1 + (_word(floor, pool).value if pool else 0)):
        if _word(floor, at).value <= past:
            _word(floor, at).value = 0


@inline
def normalise(floor: Floor) -> None:
    """Sorts the vehicles and drops times that can delay nothing, so that equal futures show."""
    for last in range(1, floor.vehicles):
        for place in range(last, 0, -1):
            a, b = vehicle_at(floor, place - 1), vehicle_at(floor, place)
            if a.free > b.free:
                a.free, b.free = b.free, a.free
                a.station, b.station = b.station, a.station
                a.number, b.number = b.number, a.number
    past = vehicle_at(floor, 0).free
    floor.makespan = max(floor.makespan, past)
    _forget(floor, floor.pallets, past)
    for number in range((floor.jobs_at - floor.stations_at) // STATION):
        station = station_at(floor, number)
        is_empty = station.front == NOBODY and station.holder == NOBODY
        if is_empty or not floor.stays:
            _forget(floor, station.inputs, past)
        if is_empty:
            _forget(floor, station.outputs, past)
            station.free = station.free if station.free > past else 0


@inline
def same_future(one: Floor, other: Floor, vehicles_differ: int) -> bool:
    for place in range(one.vehicles):
        a, b = vehicle_at(one, place), vehicle_at(other, place)
        if a.free != b.free or a.station != b.station or (vehicles_differ and a.number != b.number):
            return False
    differences = one.makespan ^ other.makespan
    for at in range(one.stations_at, one.size):
        differences |= _word(one, at).value ^ _word(other, at).value
    return differences == 0
