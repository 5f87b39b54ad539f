"""What the simulator's two arrays hold, and how compiled code finds each part.

The shop never changes:  Shop | Buffers per station | Drive per pair | first step per type | Steps
The state does:          State | Station per station | Vehicles | Jobs | Log rows, when recording

Times are whole ticks. A job is known by its offset in the state, and 0 means no job.
"""

from fmsenv.kernel.jit import inline
from fmsenv.kernel.records import Ints, reader, words_in

NEVER = 2**62  # as a time, later than any; as a makespan, a deadlock; as a capacity, unlimited
NO_JOB = 0
HOME = 0  # the step that ends every route, at L/U
NOT_CHOSEN = -1
IDLE, FETCHING, DELIVERING = range(3)


class Shop:
    stations: int  # with L/U
    vehicles: int
    types: int
    max_jobs: int  # never more than the shop can hold or the order book has
    rule: int
    load_time: int
    unload_time: int
    drives_at: int
    first_steps_at: int
    steps_at: int
    vehicles_at: int  # this and the next two describe the state
    jobs_at: int
    state_size: int


class Buffers:
    input_capacity: int
    output_capacity: int


class Drive:
    empty: int
    loaded: int


class Step:
    """A visit to a station, and so the rest of a route. Routes that end alike share steps."""

    station: int
    time: int
    next: int
    trips_left: int  # the one that brings the job here included


class State:
    now: int
    inside: int  # jobs that count against max_jobs
    idle: int  # vehicles
    chosen: int  # the first step of the job that enters next, or NOT_CHOSEN
    free: int  # a list of job slots that were used and are free again
    unused: int  # the first job slot that was never used
    last_sent: int  # when a vehicle was sent for the latest job to enter
    last_entry: int  # that job's entry date
    last_station: int  # and its first station
    log: int  # the next free log row, or 0 when nothing is recorded


class Station:
    first_in: int  # the input buffer, as a linked list
    last_in: int
    expected: int  # jobs in the input buffer or on their way to it
    job: int  # on the machine
    due: int  # the end of its processing; NEVER when the machine is empty or blocked
    first_out: int  # the output buffer's jobs that no vehicle has been sent for, as a linked list
    last_out: int
    waiting: int  # the length of that list
    stored: int  # all jobs in the output buffer


class Vehicle:
    phase: int
    due: int  # the end of its loading or unloading; NEVER when idle
    station: int  # where that happens, or where it waits
    job: int


class Job:
    step: int  # the next one that it has not begun
    behind: int  # the next job in the same list
    ready: int
    log: int


class LogRow:
    """One trip and the operation that follows it; -1 for what did not happen."""

    vehicle: int
    origin: int
    sent: int
    started: int
    ready: int


class Word:
    value: int


SHOP, BUFFERS, DRIVE, STEP = map(words_in, (Shop, Buffers, Drive, Step))
STATE, STATION, VEHICLE, JOB, LOG_ROW = map(words_in, (State, Station, Vehicle, Job, LogRow))

_shop, _buffers, _drive, _step, _word = map(reader, (Shop, Buffers, Drive, Step, Word))
_state, _station, _vehicle, _job, _log_row = map(reader, (State, Station, Vehicle, Job, LogRow))


@inline
def as_shop(memory: Ints) -> Shop:
    return _shop(memory, 0)


@inline
def as_state(memory: Ints) -> State:
    return _state(memory, 0)


@inline
def buffers_at(shop: Shop, station: int) -> Buffers:
    return _buffers(shop, SHOP + station * BUFFERS)


@inline
def drive(shop: Shop, source: int, target: int) -> Drive:
    return _drive(shop, shop.drives_at + (source * shop.stations + target) * DRIVE)


@inline
def first_step(shop: Shop, job_type: int) -> int:
    return _word(shop, shop.first_steps_at + job_type).value


@inline
def step_at(shop: Shop, step: int) -> Step:
    return _step(shop, shop.steps_at + step * STEP)


@inline
def station_at(state: State, station: int) -> Station:
    return _station(state, STATE + station * STATION)


@inline
def vehicle_at(shop: Shop, state: State, number: int) -> Vehicle:
    return _vehicle(state, shop.vehicles_at + number * VEHICLE)


@inline
def job_at(state: State, job: int) -> Job:
    return _job(state, job)


@inline
def next_step(shop: Shop, state: State, job: int) -> Step:
    return step_at(shop, job_at(state, job).step)


@inline
def log_row(state: State, job: int) -> LogRow:
    return _log_row(state, job_at(state, job).log)


@inline
def copy_state(source: State, target: State) -> None:
    for offset in range(source.unused):
        _word(target, offset).value = _word(source, offset).value
