"""What the simulator's two arrays hold, and how compiled code finds each part.

The shop never changes:  Shop | Buffers per station | Drive per pair | first step per type | Steps
                         | Machine per station, then per vehicle | Outages | Changeovers
The state does:          State | Station per station | Vehicles | Work per station, if extended
                         | with chance: Progress per station, Journeys, jobs entered per type
                         | Jobs | Log rows, when recording

Times are whole ticks. A job is known by its offset in the state, and 0 means no job.
"""

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints, reader, words_in

NEVER = 2**62  # as a time, later than any; as a cost, a deadlock; as a capacity, unlimited
NO_JOB = 0
HOME = 0  # the step at the exit. A job with a due date has one of its own, whose next is HOME
NOT_CHOSEN = NO_STEP = NO_VEHICLE = -1
NO_FAMILY = 0
NOMINAL = -1  # as a scenario. Every other int64 is one, though users have only those from 0
IDLE, FETCHING, DELIVERING = range(3)

# True in the step's extended form, which has all that the paper's shop lacks, and else None.
# numba drops `if extended is not None` before it compiles.
Extended = bool | None


class Shop:
    stations: int  # with L/U
    vehicles: int
    types: int
    max_jobs: int  # never more than the shop can hold or the order book has
    rule: int
    load_time: int
    unload_time: int
    exit_station: int
    extended: int  # 1 if it needs the step's extended form
    chance: int  # 1 if it can play scenarios
    work_variance: int  # of the logarithm; this and the next are the bits of a float
    travel_variance: int
    cost_scale: int  # units of cost per tick of makespan
    settled: int  # from then on no release or outage lies ahead
    too_late: int  # only a job on a machine whose shifts are over takes this long; or NEVER
    stays: int  # 1 with stay_at_station
    vehicle_outages: int  # 1 if a vehicle has any
    drives_at: int
    first_steps_at: int
    steps_at: int
    machines_at: int
    outages_at: int
    changeovers_at: int
    vehicles_at: int  # this and the rest describe the state
    work_at: int
    progress_at: int
    journeys_at: int
    entered_at: int
    jobs_at: int
    state_size: int


class Buffers:
    input_capacity: int
    output_capacity: int


class Drive:
    empty: int
    loaded: int


class Step:
    """A visit to a station, and so the rest of a route. Routes that end alike share steps.

    A step with several machines is followed by a step for each, which the job gets when its
    machine is chosen. Until then it reads as the fastest of them.
    """

    station: int
    time: int
    next: int
    trips_left: int  # the one that brings the job here included
    options: int  # how many follow; 0 if there is nothing to choose
    setup: int
    family: int  # in its machine's own numbering
    changeovers_at: int  # those into its family, in order of the family before
    changeovers: int
    source: int  # the machine that the job waits at before it enters; 0 but for such a first step
    release: int  # 0 but for a first step
    due: int
    weight: int  # units of cost per tick of lateness


class Machine:
    """What is fixed about a machine. A vehicle has such a record too, for its outages."""

    outages_at: int
    outages: int
    families: int  # that can change a set-up here
    family_bits: int
    mtbf: int  # 0 if it never fails
    mttr: int


class Outage:
    start: int
    end: int
    lost_before: int  # to the machine's earlier outages


class Changeover:
    family: int  # the one before
    time: int


class State:
    now: int
    lateness: int  # of the completed jobs, in units of cost
    inside: int  # jobs that count against max_jobs
    idle: int  # vehicles that can be sent
    out_of_service: int  # a bit for each vehicle that has no trip and is in an outage
    chosen: int  # the first step of the job that enters next, or NOT_CHOSEN
    chosen_type: int
    scenario: int
    free: int  # a list of job slots that were used and are free again
    unused: int  # the first job slot that was never used
    last_sent: int  # when a vehicle was sent for the latest job to enter
    last_entry: int  # that job's entry date
    last_station: int  # and its first station
    log: int  # the next free log row, or 0 when nothing is recorded
    no_return: int  # 1 if a job is complete at the end of its last operation
    asks_to_stay: int  # 1 if the chooser decides whether a job stays on its machine


class Station:
    first_in: int  # the input buffer, as a linked list
    last_in: int
    expected: int  # jobs in the input buffer or on their way to it
    job: int  # on the machine
    due: int  # the end of its work; NEVER when the machine is empty or blocked
    first_out: int  # the output buffer's jobs that no vehicle has been sent for, as a linked list
    last_out: int
    waiting: int  # the length of that list
    stored: int  # all jobs in the output buffer


class Vehicle:
    phase: int
    due: int  # the end of its loading or unloading; NEVER when idle, or sent ahead for a job
    station: int  # where that happens, or where it waits
    job: int


class Work:
    family: int  # of the last job that the machine took
    line: int  # set-ups and processing of the jobs in the input buffer
    last_family: int  # the machine's after those
    undecided: int  # 1 while its finished job waits to be told whether it stays
    vehicle: int  # that was sent ahead for its job, or NO_VEHICLE
    arrival: int  # of that vehicle


class Progress:
    """The operation on a machine. Lengths are of work, so without outages."""

    taken: int  # by the machine's own clock
    setup: int
    stated: int  # the processing time
    fails: int  # after this much work; NEVER if it does not
    repair: int


class Journey:
    """A vehicle's trip."""

    began: int  # the latest drive
    stated: int  # that drive's time
    stated_empty: int
    empty: int  # what the empty drive takes
    factor: int  # of both drives; the bits of a float


class Job:
    step: int  # the next one that it has not begun
    behind: int  # the next job in the same list
    ready: int
    log: int
    identity: (
        int  # with chance, or the caller as the chooser: its type, and its number in that type
    )


class LogRow:
    """One step of a job: the trip and the operation that follows it. -1 is "did not happen"."""

    job_type: int  # only in a job's first row
    vehicle: int
    origin: int
    step: int  # with its machine chosen
    sent: int
    empty: int  # the lengths of the drives
    loaded: int  # only with chance
    loading: int  # when that began; only for a vehicle that was sent ahead
    taken: int  # by the machine
    setup: int  # its length
    started: int  # the processing; only with a set-up
    failed: int
    repaired: int
    repair: int  # its length
    finished: int
    ready: int


class Word:
    value: int


SHOP, BUFFERS, DRIVE, STEP = map(words_in, (Shop, Buffers, Drive, Step))
STATE, STATION, VEHICLE, JOB, LOG_ROW = map(words_in, (State, Station, Vehicle, Job, LogRow))
MACHINE, OUTAGE, CHANGEOVER, WORK = map(words_in, (Machine, Outage, Changeover, Work))
PROGRESS, JOURNEY = map(words_in, (Progress, Journey))

_shop, _buffers, _drive, _step, _word = map(reader, (Shop, Buffers, Drive, Step, Word))
_state, _station, _vehicle, _job, _log_row = map(reader, (State, Station, Vehicle, Job, LogRow))
_machine, _outage, _changeover, _work = map(reader, (Machine, Outage, Changeover, Work))
_progress, _journey = map(reader, (Progress, Journey))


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
def options_of(shop: Shop, step: int) -> tuple[int, int]:
    """The range of the steps that a step can become, each with one machine."""
    options = step_at(shop, step).options
    return (step + 1, step + 1 + options) if options else (step, step + 1)


@inline
def option_at(shop: Shop, step: int, station: int) -> int:
    """The step with that station as its machine; NO_STEP if it has no such option."""
    first, end = options_of(shop, step)
    for option in range(first, end):
        if step_at(shop, option).station == station:
            return option
    return NO_STEP


@inline
def machine_at(shop: Shop, station: int) -> Machine:
    return _machine(shop, shop.machines_at + station * MACHINE)


@inline
def outage_at(shop: Shop, machine: Machine, number: int) -> Outage:
    return _outage(shop, shop.outages_at + machine.outages_at + number * OUTAGE)


@inline
def changeover_at(shop: Shop, option: Step, number: int) -> Changeover:
    return _changeover(shop, shop.changeovers_at + option.changeovers_at + number * CHANGEOVER)


@inline
def work_at(shop: Shop, state: State, station: int) -> Work:
    return _work(state, shop.work_at + station * WORK)


@inline
def progress_at(shop: Shop, state: State, station: int) -> Progress:
    return _progress(state, shop.progress_at + station * PROGRESS)


@inline
def journey_at(shop: Shop, state: State, vehicle: int) -> Journey:
    return _journey(state, shop.journeys_at + vehicle * JOURNEY)


@inline
def entered_at(shop: Shop, state: State, job_type: int) -> Word:
    return _word(state, shop.entered_at + job_type)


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
def previous_log_row(state: State, job: int) -> LogRow:
    return _log_row(state, job_at(state, job).log - LOG_ROW)


@inline
def copy_state(source: State, target: State) -> None:
    for offset in range(source.unused):
        _word(target, offset).value = _word(source, offset).value
