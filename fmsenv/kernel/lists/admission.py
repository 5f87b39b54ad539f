"""Which machine the lists let a job go to now."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import (
    NEVER,
    NO_JOB,
    Shop,
    State,
    buffers_at,
    next_step,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.lists.layout import (
    Lists,
    Run,
    count_at,
    list_of,
    listed_at,
    run_at,
    tag_of,
    tally_of,
    visit_at,
)
from fmsenv.kernel.machine_choice import has_room
from fmsenv.kernel.outages import finish
from fmsenv.kernel.setups import setup_time, work_left

NO_RUN = -1


@inline
def next_visit(shop: Shop, state: State, lists: Lists, job: int) -> int:
    """The visit for the first step that the job has not begun."""
    return tag_of(shop, lists, job).end_visit - next_step(shop, state, job).trips_left


@inline
def run_on(lists: Lists, visit: int, station: int) -> int:
    """The visit's run on that machine, or NO_RUN."""
    for number in range(visit_at(lists, visit).first_run, visit_at(lists, visit).end_run):
        if run_at(lists, number).station == station:
            return number
    return NO_RUN


@inline
def is_blocked(state: State, station: int) -> bool:
    """Whether the machine holds a job that it has finished."""
    return station_at(state, station).job != NO_JOB and station_at(state, station).due == NEVER


@inline
def _is_admitted(lists: Lists, run: Run) -> bool:
    return list_of(lists, run.station).front >= run.after


@inline
def _free_places(shop: Shop, state: State, lists: Lists, number: int) -> int:
    """In the station's buffers and on its machine; exact up to 1.

    A station that sends jobs to itself keeps one place for that.
    """
    station, buffers = station_at(state, number), buffers_at(shop, number)
    held = station.expected + station.waiting + (station.job != NO_JOB)
    held += list_of(lists, number).revisited
    return buffers.input_capacity + 1 - held + min(buffers.output_capacity, held + 2)


@routine
def can_take(shop: Shop, state: State, lists: Lists, source: int, run: Run) -> bool:
    """Whether the run's machine has room for a job from the source, and no harm can come of it.

    The job must not overtake one of another family that is on its way there. And at most one
    station may be full, since a deadlock is a ring of full ones.
    """
    target, family = run.station, step_at(shop, run.option).family
    if not has_room(shop, state, target):
        return False
    for number in range(shop.vehicles if station_at(state, target).expected else 0):
        job = vehicle_at(shop, state, number).job
        if job != NO_JOB:
            coming = next_step(shop, state, job)
            if coming.station == target and coming.family != family:
                return False
    free = _free_places(shop, state, lists, target)
    if source != target and free == 1:
        for other in range(1, shop.stations):
            if other != source and _free_places(shop, state, lists, other) <= 0:
                return False
    return source == target or free > 0


@routine
def _way_is_clear(lists: Lists, visit: int) -> bool:
    """Whether a machine is admitted for each of the lot's steps after this one."""
    lot = listed_at(lists, visit_at(lists, visit).position)
    for later in range(visit + 1, lot.first_visit + lot.steps):
        admitted = False
        for number in range(visit_at(lists, later).first_run, visit_at(lists, later).end_run):
            admitted |= _is_admitted(lists, run_at(lists, number))
        if not admitted:
            return False
    return True


@routine
def _overtakes(lists: Lists, number: int) -> bool:
    """Whether an open lot is ahead of the run on its list, and still has jobs to send there."""
    earlier = list_of(lists, run_at(lists, number).station).front
    while earlier < number:
        visit = run_at(lists, earlier).visit
        is_open = tally_of(lists, visit // lists.steps).opened != NEVER
        if is_open and count_at(lists, visit).unsent:
            return True
        earlier = run_at(lists, earlier).next
    return False


@inline
def _may_go(shop: Shop, lists: Lists, number: int) -> bool:
    """Whether the run is admitted, and its job would not block a lot that it overtakes."""
    run = run_at(lists, number)
    front = list_of(lists, run.station).front
    if front < run.after:
        return False
    if front == number or run.station == shop.exit_station:
        return True
    here = count_at(lists, run.visit + 1).unsent - count_at(lists, run.visit).unsent
    if here < buffers_at(shop, run.station).output_capacity - 1:
        return True
    return _way_is_clear(lists, run.visit) or not _overtakes(lists, number)


@routine
def _soonest_done(shop: Shop, state: State, lists: Lists, visit: int) -> int:
    """Of the runs that a job may go to, the one whose machine would finish it first; or NO_RUN.

    A set-up is shared among the jobs that are still to be sent, or no second machine would begin.
    """
    best, least, sharing = NO_RUN, NEVER, max(1, count_at(lists, visit).unsent // 2)
    for number in range(visit_at(lists, visit).first_run, visit_at(lists, visit).end_run):
        run = run_at(lists, number)
        option, station = step_at(shop, run.option), run.station
        if is_blocked(state, station) and not has_room(shop, state, station):
            continue
        if _may_go(shop, lists, number):
            work = work_left(shop, state, station)
            work += (station_at(state, station).expected + 1) * option.time
            if not count_at(lists, visit).used & run.bit:
                family = work_at(shop, state, station).last_family
                work += setup_time(shop, family, option) // sharing
            done = finish(shop, station, state.now, work)
            if done < least:
                best, least = number, done
    return best


@inline
def listed_run(shop: Shop, state: State, lists: Lists, source: int, visit: int) -> int:
    """The run that a job at the source is sent to for that visit; NO_RUN if it must wait."""
    first, end = visit_at(lists, visit).first_run, visit_at(lists, visit).end_run
    for number in range(first, end):
        run = run_at(lists, number)
        if _is_admitted(lists, run) and has_room(shop, state, run.station):
            if end - first > 1:
                chosen = _soonest_done(shop, state, lists, visit)
            else:
                chosen = number if _may_go(shop, lists, number) else NO_RUN
            if chosen != NO_RUN and can_take(shop, state, lists, source, run_at(lists, chosen)):
                return chosen
            break
    return NO_RUN


@inline
def any_run(shop: Shop, state: State, lists: Lists, source: int, visit: int) -> int:
    """As `listed_run`, but whether or not the machine's list admits it."""
    for number in range(visit_at(lists, visit).first_run, visit_at(lists, visit).end_run):
        if can_take(shop, state, lists, source, run_at(lists, number)):
            return number
    return NO_RUN
