"""Chooses the open lot whose next job enters, by how long that job would wait inside.

Places under the cap are scarce, and a job that waits inside keeps out one that a machine needs. So
the job with the least wait goes first, and the fewer places are free, the less wait is accepted.
"""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import NEVER, Shop, State, machine_at, station_at, work_at
from fmsenv.kernel.lists.admission import NO_RUN, listed_run
from fmsenv.kernel.lists.layout import (
    ListedLot,
    Lists,
    count_at,
    entering_at,
    list_of,
    listed_at,
    run_at,
    tally_of,
    visit_at,
)
from fmsenv.kernel.outages import finish

_MOST_ENTERING = 12  # lots that take turns at the entry; the others wait for these to finish
_MOST_FREE = 12  # more free places than these make no lot more patient
# In eighths of a lot's mean step: the wait that it accepts, and how far it yields to earlier lots.
_BASE, _PER_FREE_PLACE, _PER_LOT_BEFORE = 16, 44, 6


@inline
def _free_at(shop: Shop, state: State, lists: Lists, number: int) -> int:
    """About when the run's machine will have done all that goes before one more job of the run."""
    run = run_at(lists, number)
    station = station_at(state, run.station)
    work = work_at(shop, state, run.station).line + run_at(lists, run.block).load
    if station.expected and not work_at(shop, state, run.station).line:  # on a vehicle
        work += visit_at(lists, run.visit).time
    earlier = list_of(lists, run.station).front
    while earlier < run.after:
        other = run_at(lists, earlier)
        visit, count = visit_at(lists, other.visit), count_at(lists, other.visit)
        work += count.unsent * listed_at(lists, visit.position).pace
        work += 0 if count.used else visit.setup
        earlier = other.next
    start = station.due if station.due < NEVER else state.now
    if machine_at(shop, run.station).outages:
        return finish(shop, run.station, start, work + 1) - 1
    return start + work


@inline
def _wait_inside(shop: Shop, state: State, lists: Lists, lot: ListedLot) -> int:
    """How long a job of the lot that enters now would wait; below 0 if it is overdue."""
    arrival, wait = state.now, -state.now
    for number in range(lot.first_visit, lot.first_visit + lot.steps - 1):
        visit, free = visit_at(lists, number), NEVER
        for run in range(visit.first_run, visit.end_run):
            free = min(free, _free_at(shop, state, lists, run))
        arrival += visit.trip
        wait = max(wait, free - arrival)
        arrival += visit.time + (0 if count_at(lists, number).used else visit.setup)
    return wait


@routine
def best_entry(shop: Shop, state: State, lists: Lists, at_any_wait: bool) -> int:
    """The run of the job that should enter now, or NO_RUN."""
    best, least, free = NO_RUN, NEVER, min(shop.max_jobs - state.inside, _MOST_FREE)
    for place in range(min(lists.entering, _MOST_ENTERING) if free > 0 else 0):
        lot = listed_at(lists, entering_at(lists, place).value)
        accepted = lot.patience * (_PER_FREE_PLACE * free + _BASE) // 8
        handicap = lot.patience * _PER_LOT_BEFORE * place // 8 - lot.lead
        tally = tally_of(lists, lot.identity)
        longest = NEVER if at_any_wait else max(0, accepted - handicap)
        if tally.on_time - state.now > longest:
            continue
        run = listed_run(shop, state, lists, 0, lot.first_visit)
        if run != NO_RUN:
            wait = _wait_inside(shop, state, lists, lot)
            tally.on_time = state.now + wait
            if wait <= longest and wait + handicap < least:
                best, least = run, wait + handicap
    return best
