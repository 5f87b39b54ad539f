"""Picks the next trip among those that the lists allow, and sends a vehicle for it."""

from typing import NamedTuple

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import NO_JOB, Shop, State, job_at, station_at, step_at
from fmsenv.kernel.lists.admission import (
    NO_RUN,
    any_run,
    is_blocked,
    listed_run,
    next_visit,
    run_on,
)
from fmsenv.kernel.lists.entering import best_entry
from fmsenv.kernel.lists.layout import Lists, listed_at, run_at, tag_of, visit_at
from fmsenv.kernel.lists.opening import note_sent
from fmsenv.kernel.offers import nearest_vehicle
from fmsenv.kernel.sending import send_for_entry, send_for_job

_NOT_PRESSING = 2**40  # added to a trip's empty drive


class Offer(NamedTuple):
    run: int  # NO_RUN if there is none
    job: int  # NO_JOB for an entry
    source: int


@routine
def _delay(shop: Shop, state: State, lists: Lists, offer: Offer) -> int:
    """Lower goes first: trips that a machine waits for, and among those the nearest."""
    target = run_at(lists, offer.run).station
    starves = station_at(state, target).expected == 0 and target != shop.exit_station
    pressing = starves or (offer.job != NO_JOB and is_blocked(state, offer.source))
    return nearest_vehicle(shop, state, offer.source)[1] + (0 if pressing else _NOT_PRESSING)


@inline
def _better(shop: Shop, state: State, lists: Lists, best: Offer, offer: Offer) -> Offer:
    """Of two offers for one machine, that of the run which is earlier on its list."""
    if best.run == NO_RUN:
        return offer
    target = run_at(lists, offer.run).station
    if target == run_at(lists, best.run).station and target != shop.exit_station:
        return offer if offer.run < best.run else best
    is_sooner = _delay(shop, state, lists, offer) < _delay(shop, state, lists, best)
    return offer if is_sooner else best


@inline
def _entry(shop: Shop, state: State, lists: Lists, at_any_wait: bool) -> Offer:
    run = best_entry(shop, state, lists, at_any_wait)
    source = 0 if run == NO_RUN else step_at(shop, run_at(lists, run).option).source
    return Offer(run, NO_JOB, source)


@inline
def _best_offer(shop: Shop, state: State, lists: Lists) -> Offer:
    best = Offer(NO_RUN, NO_JOB, 0)
    for source in range(1, shop.stations):
        job, tried = station_at(state, source).first_out, -1
        while job != NO_JOB:
            visit = next_visit(shop, state, lists, job)
            if visit != tried:
                run, tried = listed_run(shop, state, lists, source, visit), visit
                if run != NO_RUN:
                    best = _better(shop, state, lists, best, Offer(run, job, source))
            job = job_at(state, job).behind
    entry = _entry(shop, state, lists, False)
    return best if entry.run == NO_RUN else _better(shop, state, lists, best, entry)


@routine
def _way_out(shop: Shop, state: State, lists: Lists) -> Offer:
    """For a shop at a standstill: any entry, or else the earliest lot's trip against the lists."""
    best = _entry(shop, state, lists, True)
    if best.run != NO_RUN:
        return best
    for source in range(1, shop.stations):
        job = station_at(state, source).first_out
        while job != NO_JOB:
            run = any_run(shop, state, lists, source, next_visit(shop, state, lists, job))
            if run != NO_RUN and (best.run == NO_RUN or run < best.run):
                best = Offer(run, job, source)
            job = job_at(state, job).behind
    return best


@inline
def dispatch(shop: Shop, state: State, lists: Lists, stands_still: bool) -> bool:
    """Sends the nearest idle vehicle for the best offer. Returns whether there was one."""
    offer = _way_out(shop, state, lists) if stands_still else _best_offer(shop, state, lists)
    if offer.run == NO_RUN:
        return False
    run, vehicle = run_at(lists, offer.run), nearest_vehicle(shop, state, offer.source)[0]
    lot, logs = listed_at(lists, visit_at(lists, run.visit).position), state.log != 0
    end_visit = lot.first_visit + lot.steps
    if offer.job == NO_JOB:
        state.chosen_type = lot.job_type
        job = send_for_entry(shop, state, run.option, vehicle, True, logs)
        tag_of(shop, lists, job).end_visit = end_visit
    else:
        send_for_job(shop, state, offer.source, offer.job, run.option, vehicle, True, logs)
    number, visit = offer.run, run.visit
    while number != NO_RUN:  # the steps for which the job will stay count as sent too
        note_sent(lists, number, state.now)
        visit += 1
        number = run_on(lists, visit, run.station) if shop.stays and visit < end_visit else NO_RUN
    return True
