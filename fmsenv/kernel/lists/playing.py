"""Runs the one simulator with the machine lists as its chooser."""

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.linking import LISTS, call_form, link
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, Shop, State, as_shop, as_state, station_at, work_at
from fmsenv.kernel.lists.admission import NO_RUN, next_visit, run_on
from fmsenv.kernel.lists.building import build_lists
from fmsenv.kernel.lists.choosing import dispatch
from fmsenv.kernel.lists.layout import Lists, as_lists, as_table
from fmsenv.kernel.lists.opening import open_lots, resume
from fmsenv.kernel.machines import decide_stay
from fmsenv.kernel.outages import next_return
from fmsenv.kernel.step import cost_so_far, do_what_is_due, next_event

PAUSED = -1  # in place of a cost


@inline
def _jobs_are_left(state: State, lists: Lists) -> bool:
    return state.inside > 0 or lists.entering > 0 or lists.first_closed < lists.lots


@inline
def _decide_stays(shop: Shop, state: State, lists: Lists) -> None:
    """A job stays on its machine if its lot may use that machine for the next step."""
    for number in range(1, shop.stations):
        while work_at(shop, state, number).undecided:
            visit = next_visit(shop, state, lists, station_at(state, number).job)
            decide_stay(shop, state, number, run_on(lists, visit, number) != NO_RUN)


@kernel
def _run(shop: Shop, state: State, lists: Lists) -> bool:
    """Plays resumed lists to their end or until they pause. False on deadlock."""
    stands_still = False
    while _jobs_are_left(state, lists) and state.now < lists.until:
        sent = state.idle > 0 and dispatch(shop, state, lists, stands_still)
        soonest = min(next_event(shop, state), next_return(shop, state))
        if soonest == NEVER and (state.inside or lists.entering):
            if stands_still:
                return False
            stands_still = True
            continue
        stands_still = False
        if sent and state.idle and soonest > state.now:
            continue  # another vehicle may be sent at this instant
        state.now = min(soonest, lists.next_opening)
        if state.now == NEVER:
            return False
        do_what_is_due(shop, state, True, state.log != 0)
        if shop.stays:
            _decide_stays(shop, state, lists)
        if state.now >= lists.next_opening:
            open_lots(lists, state.now)
    return True


def prepare() -> None:
    """Makes `play_until` ready for use."""
    link(LISTS, _run)


@inline
def play_until(shop: Shop, state: State, lists: Lists, until: int) -> int:
    """Plays resumed lists, and returns the cost: NEVER on deadlock.

    It returns PAUSED at the first event from `until` on, before any vehicle is sent.
    """
    lists.until = until
    if not call_form(LISTS, shop, state, lists) or state.now >= shop.too_late:
        return NEVER
    return PAUSED if _jobs_are_left(state, lists) else cost_so_far(shop, state)


@kernel
def play_lists(
    shop_memory: Ints, state_memory: Ints, lists_memory: Ints, table_memory: Ints, until: int
) -> int:
    """As `play_until`, for a table that has not been listed yet."""
    shop, state, lists = as_shop(shop_memory), as_state(state_memory), as_lists(lists_memory)
    build_lists(shop, lists, as_table(table_memory))
    resume(shop, state, lists)
    return play_until(shop, state, lists, until)
