"""Plays a changed table of lots from the last checkpoint that the change leaves as it was."""

from typing import NamedTuple

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, Shop, State, as_state, copy_state, first_step, step_at
from fmsenv.kernel.lists.building import build_lists
from fmsenv.kernel.lists.layout import (
    BEGUN,
    Lists,
    LotTable,
    as_lists,
    copy_words,
    count_at,
    listed_at,
    row_at,
    tally_of,
)
from fmsenv.kernel.lists.opening import resume
from fmsenv.kernel.lists.playing import PAUSED, play_until

CURRENT, TRIAL, BEST = range(3)
_RECOVERABLE = 0.25  # of the lateness ahead: what a trial that is behind might still make up


class Checkpoints(NamedTuple):
    """The plays of the CURRENT table and of a TRIAL, each saved at even intervals of time.

    The first checkpoint is the shop at time 0.
    """

    state: Ints  # the two arrays that are being played
    lists: Ints
    times: Ints  # each checkpoint is saved at the first event from its time on
    states: Ints  # by play and checkpoint
    progress: Ints  # likewise: the runs that have begun, then the lists' progress
    lateness: Ints  # likewise: what has been run up by then, by unfinished jobs too
    counts: Ints  # by play, its number of checkpoints
    signatures: Ints  # by play and identity; 0 for a lot that the table lacks
    opened: Ints  # by identity, when the lot opened in the CURRENT play


@routine
def _save(shop: Shop, state: State, lists: Lists, saved: Ints, progress: Ints) -> None:
    copy_state(state, as_state(saved))
    fixed, progress[0] = lists.tags_at - lists.tallies_at, lists.begun
    copy_words(lists, lists.tallies_at, progress, 1, fixed + state.unused - shop.jobs_at)
    copy_words(
        lists, lists.begun_at, progress, 1 + lists.begun_at - lists.tallies_at, lists.begun * BEGUN
    )


@routine
def _restore(shop: Shop, state: State, lists: Lists, saved: Ints, progress: Ints) -> None:
    copy_state(as_state(saved), state)
    fixed, lists.begun = lists.tags_at - lists.tallies_at, progress[0]
    copy_words(progress, 1, lists, lists.tallies_at, fixed + state.unused - shop.jobs_at)
    copy_words(
        progress, 1 + lists.begun_at - lists.tallies_at, lists, lists.begun_at, lists.begun * BEGUN
    )


@inline
def _lateness_by(shop: Shop, state: State, lists: Lists, table: LotTable, time: int) -> int:
    """Of the completed jobs, and of the others if they were all completed at that time."""
    lateness = state.lateness
    for position in range(table.size):
        dates = step_at(shop, first_step(shop, row_at(table, position).job_type))
        if dates.due < time:
            lot = listed_at(lists, position)
            last = lot.first_visit + lot.steps - 1 - state.no_return
            lateness += count_at(lists, last).unsent * dates.weight * (time - dates.due)
    return lateness


@inline
def _first_difference(plays: Checkpoints, lists: Lists, table: LotTable) -> int:
    """The earliest time at which the CURRENT play opened a lot that the listed table changes."""
    signatures, earliest = plays.signatures, NEVER
    for identity in range(signatures.shape[1]):
        signatures[TRIAL, identity] = 0
    for position in range(table.size):
        signatures[TRIAL, row_at(table, position).identity] = listed_at(lists, position).signature
    for identity in range(signatures.shape[1]):
        if signatures[CURRENT, identity] not in (0, signatures[TRIAL, identity]):
            earliest = min(earliest, plays.opened[identity])
    return earliest


@routine
def play_trial(
    shop: Shop, plays: Checkpoints, table: LotTable, frozen_until: int, allowance: float
) -> tuple[int, int]:
    """Returns the table's cost, and the checkpoint from which it was played.

    It gives up, with NEVER, when its lateness so far exceeds the CURRENT play's by more than the
    allowance and a share of the lateness that the CURRENT play still had before it.
    It does so too if the table changes a lot that opened before `frozen_until`.
    """
    state, lists = as_state(plays.state), as_lists(plays.lists)
    build_lists(shop, lists, table)
    differs, known = _first_difference(plays, lists, table), plays.counts[CURRENT]
    if differs < frozen_until:
        return NEVER, 0
    first = known - 1
    while True:
        saved = plays.states[CURRENT, first]
        if first == 0 or as_state(saved).now < differs:
            _restore(shop, state, lists, saved, plays.progress[CURRENT, first])
            if not resume(shop, state, lists) or first == 0:
                break
        first -= 1
    number, most = first + 1, plays.states.shape[1]
    while True:
        until = plays.times[number]
        cost = play_until(shop, state, lists, until)
        if cost != PAUSED:
            plays.counts[TRIAL], plays.lateness[TRIAL, most] = number, state.lateness
            return cost, first
        lateness = plays.lateness[TRIAL, number] = _lateness_by(shop, state, lists, table, until)
        total = plays.lateness[CURRENT, most]
        then = plays.lateness[CURRENT, number] if number < known else total
        if lateness - then > allowance + _RECOVERABLE * (total - then):
            return NEVER, first
        _save(shop, state, lists, plays.states[TRIAL, number], plays.progress[TRIAL, number])
        number += 1


@routine
def adopt_trial(plays: Checkpoints, table: LotTable, first: int) -> None:
    """The play that has just ended, from checkpoint `first`, becomes the CURRENT one."""
    lists, most = as_lists(plays.lists), plays.states.shape[1]
    for number in range(first + 1, plays.counts[TRIAL]):
        copy_state(as_state(plays.states[TRIAL, number]), as_state(plays.states[CURRENT, number]))
        words = 1 + lists.begun_at - lists.tallies_at + plays.progress[TRIAL, number, 0] * BEGUN
        copy_words(plays.progress[TRIAL, number], 0, plays.progress[CURRENT, number], 0, words)
        plays.lateness[CURRENT, number] = plays.lateness[TRIAL, number]
    plays.counts[CURRENT] = plays.counts[TRIAL]
    plays.lateness[CURRENT, most] = plays.lateness[TRIAL, most]
    for identity in range(len(plays.opened)):
        plays.signatures[CURRENT, identity] = plays.signatures[TRIAL, identity]
        plays.opened[identity] = tally_of(lists, identity).opened
