"""Step 3 of an instant: which job is fetched, and by which vehicle."""

from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    LOG_ROW,
    NEVER,
    NO_JOB,
    NOT_CHOSEN,
    Shop,
    State,
    buffers_at,
    drive,
    job_at,
    log_row,
    next_step,
    station_at,
    step_at,
    vehicle_at,
)
from fmsenv.kernel.queues import claim_output, new_job
from fmsenv.rules import RULES

STT, SPT, MOQS = map(RULES.index, ("STT", "SPT", "MOQS"))


@inline
def has_room(shop: Shop, state: State, station: int) -> bool:
    return station_at(state, station).expected < buffers_at(shop, station).input_capacity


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
def priority(shop: Shop, state: State, station: int, job: int) -> int:
    """The rule's measure of an offer; the lowest wins. FIFO leaves it all to the tie-break."""
    if shop.rule == STT:
        return nearest_vehicle(shop, state, station)[1]
    if shop.rule == SPT:
        return next_step(shop, state, job).time
    if shop.rule == MOQS:
        return -station_at(state, station).waiting
    return 0


@inline
def best_offer(shop: Shop, state: State) -> int:
    """The station whose offer the rule picks, or 0 if there is no offer."""
    best, best_priority, best_ready = 0, NEVER, NEVER
    for station in range(1, shop.stations):
        job = station_at(state, station).first_out
        if job != NO_JOB and has_room(shop, state, next_step(shop, state, job).station):
            value, ready = priority(shop, state, station, job), job_at(state, job).ready
            if value < best_priority or (value == best_priority and ready < best_ready):
                best, best_priority, best_ready = station, value, ready
    return best


@inline
def send_vehicle(shop: Shop, state: State, job: int, source: int) -> int:
    """Sends the nearest idle vehicle for the job, and returns when it will end loading."""
    number, empty_drive = nearest_vehicle(shop, state, source)
    vehicle = vehicle_at(shop, state, number)
    if state.log:
        row = log_row(state, job)
        row.vehicle, row.origin, row.sent = number, vehicle.station, state.now
    vehicle.phase, vehicle.job, vehicle.station = FETCHING, job, source
    vehicle.due = state.now + empty_drive + shop.load_time
    station_at(state, next_step(shop, state, job).station).expected += 1
    state.idle -= 1
    return vehicle.due


@inline
def dispatch(shop: Shop, state: State) -> bool:
    """Sends one idle vehicle, if there is a job for it. Entry comes first."""
    if state.chosen != NOT_CHOSEN and has_room(shop, state, step_at(shop, state.chosen).station):
        first = step_at(shop, state.chosen)
        job = new_job(state, state.chosen)
        state.chosen = NOT_CHOSEN
        if state.log:
            job_at(state, job).log = state.log
            state.log += first.trips_left * LOG_ROW
        state.last_sent, state.last_station = state.now, first.station
        state.last_entry = send_vehicle(shop, state, job, 0)
        return True
    source = best_offer(shop, state)
    if source == 0:
        return False
    job = claim_output(state, station_at(state, source))
    if state.log:
        job_at(state, job).log += LOG_ROW
    send_vehicle(shop, state, job, source)
    return True
