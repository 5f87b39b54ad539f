"""Choosing among a step's machines, and waiting for one of them or for a release."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import (
    NEVER,
    NO_JOB,
    NO_STEP,
    NOT_CHOSEN,
    Shop,
    State,
    Step,
    buffers_at,
    drive,
    job_at,
    next_step,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.outages import finish, next_outage
from fmsenv.kernel.setups import setup_time, work_left


@inline
def has_room(shop: Shop, state: State, station: int) -> bool:
    return station_at(state, station).expected < buffers_at(shop, station).input_capacity


@inline
def opens_at(shop: Shop, state: State, station: int) -> int:
    """Now, or else the end of the outage that the machine is in."""
    outage = next_outage(shop, station, state.now)
    return outage.end if outage.start <= state.now else state.now


@routine
def work_with(shop: Shop, state: State, option: Step) -> int:
    """All the work that the option's machine would have, if one more job were sent to it."""
    work = work_at(shop, state, option.station)
    line, family = work_left(shop, state, option.station) + work.line, work.last_family
    for number in range(shop.vehicles):
        job = vehicle_at(shop, state, number).job
        if job != NO_JOB and next_step(shop, state, job).station == option.station:
            coming = next_step(shop, state, job)
            line += setup_time(shop, family, coming) + coming.time
            family = coming.family
    return line + setup_time(shop, family, option) + option.time


@routine
def best_option(shop: Shop, state: State, source: int, step: int) -> int:
    """Of a step with several, the open one with room that would be done first; or NO_STEP."""
    best, least = NO_STEP, NEVER
    for number in range(step + 1, step + 1 + step_at(shop, step).options):
        option = step_at(shop, number)
        station = option.station
        if has_room(shop, state, station) and opens_at(shop, state, station) == state.now:
            done = finish(shop, station, state.now, work_with(shop, state, option))
            if done + drive(shop, source, station).loaded < least:
                best, least = number, done + drive(shop, source, station).loaded
    return best


@inline
def _first_opening(shop: Shop, state: State, step: int) -> int:
    soonest = NEVER
    for number in range(step + 1, step + 1 + step_at(shop, step).options):
        station = step_at(shop, number).station
        if has_room(shop, state, station):
            soonest = min(soonest, opens_at(shop, state, station))
    return soonest


@routine
def next_opening(shop: Shop, state: State) -> int:
    """When no job can be fetched: the first release or end of an outage that would change that.

    Other such events change nothing, and must not keep the clock of a finished shop running.
    """
    soonest = NEVER
    if state.chosen != NOT_CHOSEN:
        release = step_at(shop, state.chosen).release
        soonest = release if release > state.now else _first_opening(shop, state, state.chosen)
    if shop.settled > state.now:
        for station in range(1, shop.stations):
            job = station_at(state, station).first_out
            if job != NO_JOB:
                soonest = min(soonest, _first_opening(shop, state, job_at(state, job).step))
    return soonest
