"""Step 3 of an instant: which job is fetched, and by which vehicle."""

from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    LOG_ROW,
    NEVER,
    NO_JOB,
    NO_STEP,
    NOT_CHOSEN,
    Shop,
    State,
    Wider,
    drive,
    job_at,
    log_row,
    next_step,
    station_at,
    step_at,
    vehicle_at,
)
from fmsenv.kernel.machine_choice import best_option, has_room
from fmsenv.kernel.queues import claim_output, new_job
from fmsenv.kernel.random_times import begin_journey, name_job
from fmsenv.shop.rules import RULES

STT, SPT, MOQS = map(RULES.index, ("STT", "SPT", "MOQS"))


@inline
def destination(shop: Shop, state: State, source: int, step: int, wider: Wider) -> int:
    """The step with the machine that its job would be sent to now; NO_STEP if it must wait."""
    if wider is not None and step_at(shop, step).options:
        return best_option(shop, state, source, step)
    return step if has_room(shop, state, step_at(shop, step).station) else NO_STEP


@inline
def nearest_vehicle(shop: Shop, state: State, station: int) -> tuple[int, int]:
    """The idle vehicle with the shortest empty drive to the station, and that drive."""
    nearest, shortest = 0, NEVER
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        if vehicle.phase == IDLE and drive(shop, vehicle.station, station).empty < shortest:
            nearest, shortest = number, drive(shop, vehicle.station, station).empty
    return nearest, shortest


@inline
def priority(shop: Shop, state: State, station: int, step: int) -> int:
    """The rule's measure of an offer; the lowest wins. FIFO leaves it all to the tie-break."""
    if shop.rule == STT:
        return nearest_vehicle(shop, state, station)[1]
    if shop.rule == SPT:
        return step_at(shop, step).time
    if shop.rule == MOQS:
        return -station_at(state, station).waiting
    return 0


@inline
def best_offer(shop: Shop, state: State, wider: Wider) -> tuple[int, int]:
    """The station whose offer the rule picks, or 0 if there is no offer; and its destination."""
    best, best_step, best_priority, best_ready = 0, NO_STEP, NEVER, NEVER
    for station in range(1, shop.stations):
        job = station_at(state, station).first_out
        if job == NO_JOB:
            continue
        step = destination(shop, state, station, job_at(state, job).step, wider)
        if step != NO_STEP:
            value, ready = priority(shop, state, station, step), job_at(state, job).ready
            if value < best_priority or (value == best_priority and ready < best_ready):
                best, best_step, best_priority, best_ready = station, step, value, ready
    return best, best_step


@inline
def send_vehicle(shop: Shop, state: State, job: int, source: int, wider: Wider, logs: bool) -> int:
    """Sends the nearest idle vehicle for the job, and returns when it will end loading."""
    number, empty_drive = nearest_vehicle(shop, state, source)
    vehicle = vehicle_at(shop, state, number)
    if wider is not None and shop.chance:
        empty_drive = begin_journey(shop, state, number, job, empty_drive)
    if logs:
        row = log_row(state, job)
        row.vehicle, row.origin, row.sent = number, vehicle.station, state.now
        row.step, row.empty = job_at(state, job).step, empty_drive
    vehicle.phase, vehicle.job, vehicle.station = FETCHING, job, source
    vehicle.due = state.now + empty_drive + shop.load_time
    station_at(state, next_step(shop, state, job).station).expected += 1
    state.idle -= 1
    return vehicle.due


@inline
def entering_step(shop: Shop, state: State, wider: Wider) -> int:
    """The destination of the next job, or NO_STEP if there is none or it must wait."""
    if state.chosen == NOT_CHOSEN:
        return NO_STEP
    if wider is not None and step_at(shop, state.chosen).release > state.now:
        return NO_STEP
    return destination(shop, state, 0, state.chosen, wider)


@inline
def dispatch(shop: Shop, state: State, wider: Wider, logs: bool) -> bool:
    """Sends one idle vehicle, if there is a job for it. Entry comes first."""
    step = entering_step(shop, state, wider)
    if step != NO_STEP:
        first = step_at(shop, step)
        job = new_job(state, step)
        state.chosen = NOT_CHOSEN
        if wider is not None and shop.chance:
            name_job(shop, state, job)
        if logs:
            job_at(state, job).log = state.log
            state.log += first.trips_left * LOG_ROW
        state.last_sent, state.last_station = state.now, first.station
        state.last_entry = send_vehicle(shop, state, job, 0, wider, logs)
        return True
    source, step = best_offer(shop, state, wider)
    if source == 0:
        return False
    job = claim_output(state, station_at(state, source))
    job_at(state, job).step = step
    if logs:
        job_at(state, job).log += LOG_ROW
    send_vehicle(shop, state, job, source, wider, logs)
    return True
