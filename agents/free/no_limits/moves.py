"""Random changes to a list of tasks. A move is drawn first, then made, and perhaps undone."""

from typing import Any, NamedTuple

import numpy as np

from agents.free.no_limits.chain import Chain, Status, as_status
from agents.free.no_limits.tasks import (
    CARRY,
    KIND_BITS,
    STAY,
    WORK,
    Layout,
    Task,
    set_option,
    task_at,
    task_of,
    word,
)
from agents.free.problem import int64
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import Shop, step_at

NONE = -1
# Unsigned, because the compiler takes it that a signed product never overflows.
_uint64: Any = np.uint64
_MULTIPLIER, _INCREMENT = _uint64(6364136223846793005), _uint64(1442695040888963407)
# How often, in percent, a move gives a task another machine; and how often it then
_MACHINE = 40
_CHEAPER = 70  # takes the cheaper of two machines that it draws
_NEXT_STEP = 30  # takes the job's next step along
_ROOM = 15  # or else sends a task away from that machine
_ALSO_SHIFT = 60  # moves the entry too
# How often a shift of a trip
_AFTER_DELIVERY = 60  # goes to where a vehicle has just come to its source
_PASS = 15  # or else passes the next job on its machine
_PUSH = 30  # may push other trips of its job
_EXCHANGE = 30  # sends the entry at its target the other way
_SECOND_TRIP = 10  # or else takes its vehicle's neighbouring trip along


class Shift(NamedTuple):
    """The entry at `place` goes to `target`. It pushes the entries of its job ahead of it."""

    place: int
    target: int


class Change(NamedTuple):
    task: int  # or NONE
    option: int


class Move(NamedTuple):
    shifts: tuple[Shift, Shift]  # in this order
    changes: tuple[Change, Change]
    low: int  # the first and last place whose entry, trip or operation changes
    high: int


@inline
def below(status: Status, end: int) -> int:
    """A random number in range(end), from a linear congruential generator."""
    state = _uint64(status.random) * _MULTIPLIER + _INCREMENT
    status.random = int64(state)
    return int(int64(state >> _uint64(32)) * end >> 32)


@inline
def _happens(status: Status, percent: int) -> bool:
    return below(status, 100) < percent


@inline
def _entry(chain: Chain, place: int) -> int:
    return word(chain.now.entries, place).value


@inline
def _task(chain: Chain, place: int) -> Task:
    return task_of(chain.now.tasks, _entry(chain, place))


@inline
def _has_trip(chain: Chain, place: int) -> bool:
    return (_entry(chain, place) & CARRY != 0) & (_task(chain, place).duration != STAY)


@inline
def _reachable(chain: Chain, place: int, target: int, pushed: int) -> int:
    """How near to the target an entry gets, if it may push so many of its job's trips."""
    job, direction = _task(chain, place).job, 1 if target > place else -1
    while place != target:
        if _task(chain, place + direction).job == job and _has_trip(chain, place + direction):
            if not pushed:
                break
            pushed -= 1
        place += direction
    return place


@inline
def _next_on_machine(chain: Chain, place: int, end: int, station: int) -> int:
    """The nearest place towards `end` where another job works at the station; else `place`."""
    job, direction = _task(chain, place).job, 1 if end > place else -1
    for at in range(place + direction, end + direction, direction):
        task = _task(chain, at)
        if task.target == station and task.job != job and _entry(chain, at) & WORK:
            return at
    return place


@inline
def _after_delivery(chain: Chain, place: int, target: int, end: int) -> int:
    """The nearest target towards `end` that follows a trip to the entry's source; else `target`."""
    source, direction = _task(chain, place).source, 1 if end > place else -1
    for at in range(target, end + direction, direction):
        before = at - (direction < 0)
        if before >= 0 and _task(chain, before).target == source and _has_trip(chain, before):
            return at
    return target


@inline
def _draw_shifts(
    chain: Chain, status: Status, place: int, target: int, end: int
) -> tuple[Shift, Shift]:
    """An operation passes another on its machine, or a trip moves; perhaps with a second trip."""
    task, none = _task(chain, place), Shift(place, place)
    if not _has_trip(chain, place):
        return Shift(place, _next_on_machine(chain, place, end, task.target)), none
    if _happens(status, _AFTER_DELIVERY):
        target = _after_delivery(chain, place, target, end)
    elif _happens(status, _PASS):
        target = _next_on_machine(chain, place, end, task.target)
    target = _reachable(
        chain, place, target, 1 + below(status, 2) if _happens(status, _PUSH) else 0
    )
    direction = 1 if target > place else -1
    if abs(target - place) > 1 and _happens(status, _EXCHANGE):
        return Shift(place, target), Shift(target - direction, place)
    if target != place and _happens(status, _SECOND_TRIP):
        for at in range(place - direction, place - 4 * direction, -direction):
            if not 0 <= at < len(chain.saved):
                break
            if _has_trip(chain, at) and _task(chain, at).vehicle == task.vehicle:
                return Shift(place, target), Shift(at, target - direction)
    return Shift(place, target), none


@inline
def _span(chain: Chain, place: int, last: int) -> tuple[int, int]:
    """The places from the trip of the task at `place` to the trip after the task `last`."""
    low = high = place
    number = _entry(chain, place) >> KIND_BITS
    while _entry(chain, low) >> KIND_BITS != number or not _entry(chain, low) & CARRY:
        low -= 1
    number, kind = (last, WORK) if task_at(chain.now.tasks, last).is_last else (last + 1, CARRY)
    while _entry(chain, high) >> KIND_BITS != number or not _entry(chain, high) & kind:
        high += 1
    return low, high


@inline
def _work(layout: Layout, shop: Shop, tasks: Any, number: int, option: int) -> int:
    """What the task would take with that option, with the trips to and from its machine."""
    task, step = task_at(tasks, number), step_at(shop, option)
    work = step.time + layout.durations[task.is_first, task.source, step.station]
    if not task.is_last:
        work += layout.durations[0, step.station, task_at(tasks, number + 1).target]
    return work


@inline
def _other_option(status: Status, task: Task) -> int:
    option = task.first + below(status, task.end - task.first - 1)
    return option + (option >= task.option)


@inline
def _change_to(shop: Shop, status: Status, tasks: Any, number: int, station: int) -> Change:
    """The task goes to that station if it can, and else to any other machine that it has."""
    task = task_at(tasks, number)
    for option in range(task.first, task.end):
        if step_at(shop, option).station == station:
            return Change(number, option)
    return Change(number, _other_option(status, task) if task.end - task.first > 1 else task.option)


@inline
def _draw_changes(
    layout: Layout, shop: Shop, chain: Chain, status: Status, place: int, end: int
) -> tuple[tuple[Change, Change], int, int]:
    """Another machine for the task at `place` and perhaps for a second, and their span."""
    tasks, number = chain.now.tasks, _entry(chain, place) >> KIND_BITS
    task = task_at(tasks, number)
    option, other = _other_option(status, task), _other_option(status, task)
    saving = _work(layout, shop, tasks, number, option) - _work(layout, shop, tasks, number, other)
    if saving > 0 and _happens(status, _CHEAPER):
        option = other
    station, second, last, near = step_at(shop, option).station, Change(NONE, NONE), number, place
    if not task.is_last and _happens(status, _NEXT_STEP):
        following = task_at(tasks, number + 1)
        if following.end - following.first > 1:
            second, last = _change_to(shop, status, tasks, number + 1, station), number + 1
    elif _happens(status, _ROOM):
        near = _next_on_machine(chain, place, end, station)
    low, high = _span(chain, place, last)
    if near != place:
        second = _change_to(shop, status, tasks, _entry(chain, near) >> KIND_BITS, task.target)
        its_low, its_high = _span(chain, near, second.task)
        low, high = min(low, its_low), max(high, its_high)
    return (Change(number, option), second), low, high


@inline
def draw_move(layout: Layout, shop: Shop, chain: Chain, place: int, reach: int) -> Move:
    """A move of the entry at `place`. If its `low` is its `high`, it may change nothing."""
    status = as_status(chain.status, 0)
    task, direction, last = _task(chain, place), 2 * below(status, 2) - 1, len(chain.saved) - 1
    distance = 1 + below(status, 1 + below(status, reach))  # near moves are likelier
    target = min(max(place + direction * distance, 0), last)
    end = min(max(place + direction * reach, 0), last)
    shifts = Shift(place, place), Shift(place, place)
    changes, low, high = (Change(NONE, NONE), Change(NONE, NONE)), place, place
    if task.end - task.first > 1 and _happens(status, _MACHINE):
        changes, low, high = _draw_changes(layout, shop, chain, status, place, end)
        if _happens(status, _ALSO_SHIFT):
            shifts = Shift(place, _reachable(chain, place, target, 0)), shifts[1]
    else:
        shifts = _draw_shifts(chain, status, place, target, end)
    ends = shifts[0].target, shifts[1].place
    return Move(shifts, changes, min(low, min(ends)), max(high, max(ends)))


@inline
def _shift(chain: Chain, shift: Shift) -> None:
    entries, job, pushed = chain.now.entries, _task(chain, shift.place).job, 1
    direction = 1 if shift.target > shift.place else -1
    for at in range(shift.place + direction, shift.target + direction, direction):
        entry = _entry(chain, at)
        if task_of(chain.now.tasks, entry).job == job:
            pushed += 1
            continue
        for _ in range(pushed):
            word(entries, at).value = _entry(chain, at - direction)
            at -= direction
        word(entries, at).value = entry


@inline
def shifted(move: Move) -> tuple[int, int]:
    """The first and last place whose entry may change."""
    places = move.shifts[0].place, move.shifts[0].target, move.shifts[1].place
    return min(places), max(places)


@inline
def _change(layout: Layout, shop: Shop, tasks: Any, change: Change) -> Change:
    """Returns the change that undoes it."""
    if change.task == NONE:
        return change
    option = task_at(tasks, change.task).option
    set_option(layout, shop, tasks, change.task, change.option)
    return Change(change.task, option)


@inline
def make_move(layout: Layout, shop: Shop, chain: Chain, move: Move) -> tuple[Change, Change]:
    """Returns the changes that `undo_move` needs."""
    first, last = shifted(move)
    for at in range(first, last + 1):
        word(chain.saved, at).value = _entry(chain, at)
    for shift in move.shifts:
        _shift(chain, shift)
    tasks, (one, other) = chain.now.tasks, move.changes
    return _change(layout, shop, tasks, one), _change(layout, shop, tasks, other)


@inline
def undo_move(
    layout: Layout, shop: Shop, chain: Chain, move: Move, changes: tuple[Change, Change]
) -> None:
    first, last = shifted(move)
    for at in range(first, last + 1):
        word(chain.now.entries, at).value = word(chain.saved, at).value
    for change in changes:
        _change(layout, shop, chain.now.tasks, change)
