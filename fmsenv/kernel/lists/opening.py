"""Follows the lots through the shop, and opens each when its machines will soon be free.

Only an open lot's jobs may enter. A lot opens once it is released, and each of its steps has a
machine whose earlier runs have begun to enter and will be over when the lot's first job gets there.
"""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import NEVER, Shop, State
from fmsenv.kernel.lists.layout import (
    ListedLot,
    Lists,
    Visit,
    begun_at,
    count_at,
    entering_at,
    list_of,
    listed_at,
    run_at,
    tally_of,
    visit_at,
)

_JOBS_AHEAD = 2  # a lot opens while a run that it waits for has this many jobs too many


@routine
def _advance_front(lists: Lists, station: int) -> None:
    end = list_of(lists, station)
    while end.front != NEVER and count_at(lists, run_at(lists, end.front).visit).unsent == 0:
        end.front = run_at(lists, end.front).next


@inline
def _add_load(lists: Lists, visit: Visit, jobs: int) -> None:
    for number in range(visit.first_run, visit.end_run):
        run_at(lists, run_at(lists, number).block).load += jobs * visit.share


@inline
def _must_wait(lists: Lists, lot: ListedLot, visit: int, unsent: int) -> bool:
    """Whether the visit has more jobs to be sent than `unsent`. If so the lot now watches it."""
    if count_at(lists, visit).unsent <= unsent:
        return False
    lot.watched, lot.watched_unsent = visit, unsent
    visit_at(lists, visit).wakes_at = max(visit_at(lists, visit).wakes_at, unsent)
    return True


@inline
def _is_free_within(lists: Lists, lot: ListedLot, number: int, time: int) -> bool:
    """Whether each run that this one waits for has begun to enter, and will be sent in time."""
    earlier = list_of(lists, run_at(lists, number).station).front
    while earlier < run_at(lists, number).after:
        run = run_at(lists, earlier)
        other = listed_at(lists, visit_at(lists, run.visit).position)
        if _must_wait(lists, lot, other.first_visit, other.jobs - 1):
            return False
        if _must_wait(lists, lot, run.visit, max(0, time // other.pace + _JOBS_AHEAD)):
            return False
        earlier = run.next
    return True


@inline
def _machines_are_ready(lists: Lists, lot: ListedLot) -> bool:
    arrival = lot.lead
    for number in range(lot.first_visit, lot.first_visit + lot.steps):
        visit = visit_at(lists, number)
        arrival += visit.trip
        for own in range(visit.first_run, visit.end_run):
            if _is_free_within(lists, lot, own, arrival):
                break
        else:
            if visit.end_run - visit.first_run > 1:  # any of several visits may free it
                lot.watched_unsent = NEVER
            return False
        arrival += visit.setup + visit.time
    return True


@routine
def _add_entering(lists: Lists, position: int) -> None:
    place = lists.entering
    while place > 0 and entering_at(lists, place - 1).value > position:
        entering_at(lists, place).value = entering_at(lists, place - 1).value
        place -= 1
    entering_at(lists, place).value = position
    lists.entering += 1


@routine
def open_lots(lists: Lists, now: int) -> bool:
    """Opens every lot that may open now. Returns whether there was one."""
    opened, lists.next_opening = False, NEVER
    for position in range(lists.first_closed, lists.lots):
        lot = listed_at(lists, position)
        tally = tally_of(lists, lot.identity)
        if tally.opened == NEVER:
            if _must_wait(lists, lot, lot.watched, lot.watched_unsent):
                continue
            if not _machines_are_ready(lists, lot):
                continue
            if lot.released > now:
                lists.next_opening = min(lists.next_opening, lot.released)
                continue
            opened, tally.opened, tally.on_time = True, now, now
            _add_entering(lists, position)
        if position == lists.first_closed:
            lists.first_closed += 1
    return opened


@routine
def resume(shop: Shop, state: State, lists: Lists) -> bool:
    """Readies built lists to go on from their progress. Returns whether a lot opens at once."""
    lists.entering, lists.first_closed = 0, 0
    for position in range(lists.lots):
        lot = listed_at(lists, position)
        lot.watched, lot.watched_unsent = lot.first_visit, NEVER
        closed, first = tally_of(lists, lot.identity).opened == NEVER, count_at(lists, lot.watched)
        for number in range(lot.first_visit, lot.first_visit + lot.steps):
            visit, count = visit_at(lists, number), count_at(lists, number)
            if closed:
                count.unsent, count.used = lot.jobs, 0
            for run in range(visit.first_run, visit.end_run):
                if run_at(lists, run).block == run:
                    run_at(lists, run).load = 0
            visit.wakes_at = -1
            _add_load(lists, visit, count.unsent - first.unsent)
        if not closed and first.unsent:
            _add_entering(lists, position)
    for station in range(shop.stations):
        list_of(lists, station).front = list_of(lists, station).first
        _advance_front(lists, station)
    return open_lots(lists, state.now)


@inline
def _drop_entering(lists: Lists, position: int) -> None:
    lists.entering -= 1
    for place in range(lists.entering):
        if entering_at(lists, place).value >= position:
            entering_at(lists, place).value = entering_at(lists, place + 1).value


@routine
def note_sent(lists: Lists, number: int, now: int) -> None:
    """Counts a job that has been sent to the run with that number."""
    run = run_at(lists, number)
    visit, count = visit_at(lists, run.visit), count_at(lists, run.visit)
    lot = listed_at(lists, visit.position)
    tally_of(lists, lot.identity).last_sent = now
    count.unsent -= 1
    if run.visit == lot.first_visit:
        for later in range(run.visit + 1, run.visit + lot.steps):
            _add_load(lists, visit_at(lists, later), 1)
        if count.unsent == 0:
            _drop_entering(lists, visit.position)
    else:
        _add_load(lists, visit, -1)
    if not count.used & run.bit:
        count.used |= run.bit
        begun = begun_at(lists, lists.begun)
        begun.job_type, begun.station = lot.job_type, run.station
        lists.begun += 1
    if count.unsent == 0:
        for own in range(visit.first_run, visit.end_run):
            _advance_front(lists, run_at(lists, own).station)
    if count.unsent <= visit.wakes_at:
        visit.wakes_at = -1
        open_lots(lists, now)
