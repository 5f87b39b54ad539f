"""The chooser of a sequence: its next job enters if it can, or a dispatching rule picks a trip."""

from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import (
    NEVER,
    NO_STEP,
    NOT_CHOSEN,
    Extended,
    Shop,
    State,
    job_at,
    station_at,
    step_at,
)
from fmsenv.kernel.offers import buffer_offer, entry_offer, entry_source, nearest_vehicle
from fmsenv.kernel.sending import send_for_entry, send_for_job
from fmsenv.shop.rules import RULES

STT, SPT, MOQS = map(RULES.index, ("STT", "SPT", "MOQS"))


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
def best_offer(shop: Shop, state: State, extended: Extended) -> tuple[int, int]:
    """The station whose offer the rule picks, or 0 if there is no offer; and its destination."""
    best, best_step, best_priority, best_ready = 0, NO_STEP, NEVER, NEVER
    for station in range(1, shop.stations):
        step = buffer_offer(shop, state, station, extended)
        if step != NO_STEP:
            value = priority(shop, state, station, step)
            ready = job_at(state, station_at(state, station).first_out).ready
            if value < best_priority or (value == best_priority and ready < best_ready):
                best, best_step, best_priority, best_ready = station, step, value, ready
    return best, best_step


@inline
def dispatch(shop: Shop, state: State, extended: Extended, logs: bool) -> bool:
    """Step 3 of an instant: sends the nearest idle vehicle for a job. False if there is none."""
    step = entry_offer(shop, state, extended)
    if step != NO_STEP:
        state.chosen = NOT_CHOSEN
        vehicle = nearest_vehicle(shop, state, entry_source(shop, step, extended))[0]
        send_for_entry(shop, state, step, vehicle, extended, logs)
        return True
    source, step = best_offer(shop, state, extended)
    if source == 0:
        return False
    job, vehicle = station_at(state, source).first_out, nearest_vehicle(shop, state, source)[0]
    send_for_job(shop, state, source, job, step, vehicle, extended, logs)
    return True
