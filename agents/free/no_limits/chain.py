"""The state of one annealing: a list of tasks, with heads and tails every few entries.

A change between two cuts is judged from the heads before it and the tails after it, so its cost
does not grow with the length of the list. Rows are brought up to date only when they are read.

Vehicles are alike, so at a cut any of them can go on with the trips of any other. They are
numbered anew after each cut, and a *link* gives the new number for each old one.
"""

from typing import Any, NamedTuple

import numpy as np

from agents.free.no_limits.tasks import (
    BOTH,
    CARRY,
    KIND_BITS,
    STAY,
    TOTALS,
    VEHICLE,
    WORK,
    Layout,
    Totals,
    carry,
    copy_row,
    end_entry,
    is_extended,
    row_at,
    step_back,
    task_of,
    tasks_of,
    vehicle_at,
    word,
    work,
)
from agents.free.problem import FreeProblem
from agents.free.timetable import Timetable, Visit
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints, reader, records, view, words_in
from fmsenv.kernel.layout import NEVER, NO_VEHICLE, Extended, Shop, as_shop
from fmsenv.kernel.outages import finish


class Status:
    random: int  # the state of the generator
    heads_to: int  # the last cut whose heads are up to date
    tails_from: int  # the first whose tails are
    sweep: int  # the moves that are made so far; it sets the place of the next
    makespan: int
    best: int  # the cost of the solution in `Chain.best`


class Solution(NamedTuple):
    entries: Ints
    tasks: Ints  # `Task` records
    links: Ints  # by cut and vehicle


class Chain(NamedTuple):
    status: Ints  # a `Status`
    now: Solution
    best: Solution
    heads: Ints  # by cut; then one row for trials
    tails: Ints  # by cut
    stride: int  # entries between two cuts
    saved: Ints  # scratch, for the entries as they were before a move
    link: Ints  # scratch, by vehicle


as_status = reader(Status)


def chain_of(
    problem: FreeProblem, layout: Layout, timetable: Timetable, apart: bool, seed: int
) -> Chain:
    """A chain that begins with the timetable's machines, vehicles and order.

    Args:
        apart: whether a trip and its operation are two entries. If they are one, a machine takes
            its jobs in the order of their trips, which shortens the list but loses some schedules.
    """
    tasks = tasks_of(problem, layout, timetable)
    numbers, works = (
        np.arange(len(tasks)) << KIND_BITS,
        tasks["target"] != problem.model.exit_station,
    )
    entries = numbers + np.where(works & (not apart), BOTH, CARRY)
    starts, ends = timetable["load"], timetable["arrival"]
    if apart:
        entries = np.append(entries, numbers[works] + WORK)
        starts = np.append(starts, timetable["taken"][works])
        ends = np.append(ends, timetable["ready"][works])
    entries = entries[np.lexsort((entries, ends, starts))]

    stride = max(4, layout.width // 8) * (1 + apart)
    cuts = -(-len(entries) // stride) + 1
    links = np.tile(np.arange(problem.vehicles), (cuts, 1))
    heads, tails = np.zeros((cuts + 1, layout.width), int), np.zeros((cuts, layout.width), int)
    heads[0, TOTALS : layout.machines_at] = problem.model.releases[problem.types]
    heads[0, layout.vehicles_at + 1 : layout.families_at : VEHICLE] = problem.instance.vehicle_start
    heads[0, layout.families_at :] = problem.model.first_families[
        : layout.width - layout.families_at
    ]
    tails[-1, layout.vehicles_at + 1 : layout.families_at : VEHICLE] = layout.stations
    status = np.zeros(words_in(Status), dtype=np.int64)
    view(Status, status)[["random", "tails_from", "best"]] = seed, cuts - 1, NEVER
    now = Solution(entries, tasks.view(np.int64), links)
    best = Solution(*(part.copy() for part in now))
    return Chain(status, now, best, heads, tails, stride, entries.copy(), links[0].copy())


def take_over(chain: Chain, other: Chain) -> None:
    """The chain goes on from where the other is now, with its own random numbers."""
    for own, theirs in zip(chain.now, other.now, strict=True):
        own[:] = theirs
    view(Status, chain.status)[["heads_to", "tails_from"]] = 0, len(chain.tails) - 1


def timetable_of(
    problem: FreeProblem, layout: Layout, chain: Chain, solution: Solution
) -> Timetable:
    timetable, fleet = records(Visit, len(problem.needs)), np.arange(problem.vehicles)
    heads = chain.heads[0].copy()
    _fill(
        layout, solution, chain.stride, heads, fleet, fleet.copy(), timetable, is_extended(problem)
    )
    return timetable


@kernel
def _fill(
    layout: Layout,
    solution: Solution,
    stride: int,
    memory: Ints,
    fleet: Ints,
    before: Ints,
    timetable: Timetable,
    extended: Extended,
) -> None:
    """`fleet` gives the true vehicle for each number that is used after the latest cut."""
    shop, heads = as_shop(layout.shop), row_at(layout, memory, 0)
    for place, entry in enumerate(solution.entries):
        if place % stride == 0:
            for number in range(layout.vehicles):
                before[number] = fleet[number]
            for number in range(layout.vehicles):
                fleet[solution.links[place // stride, number]] = before[number]
        task, visit = task_of(solution.tasks, entry), timetable[entry >> KIND_BITS]
        job = word(heads, task.job)
        if entry & CARRY:
            visit.option, visit.vehicle, visit.origin = task.option, NO_VEHICLE, task.source
            visit.load = job.value
            if task.duration != STAY:
                visit.vehicle = fleet[task.vehicle]
                visit.origin = vehicle_at(layout, heads, visit.vehicle).station
                visit.load = carry(layout, heads, task, visit.vehicle)
            visit.arrival = visit.taken = visit.started = job.value
        if entry & WORK:
            visit.taken, setup = work(layout, shop, heads, task, extended)
            visit.started = finish(shop, task.target, visit.taken, setup)
        visit.ready = job.value


@inline
def entries_between(chain: Chain, first: int, last: int) -> Any:
    """The places of the entries between two cuts."""
    return range(first * chain.stride, min(last * chain.stride, len(chain.saved)))


@inline
def heads_at(layout: Layout, shop: Shop, chain: Chain, cut: int, extended: Extended) -> Totals:
    """With the vehicles' numbers from before the cut."""
    status, now = as_status(chain.status, 0), chain.now
    for done in range(status.heads_to, cut):
        before, heads = row_at(layout, chain.heads, done), row_at(layout, chain.heads, done + 1)
        copy_row(layout, before, heads)
        for number in range(layout.vehicles):
            old = vehicle_at(layout, before, number)
            new = vehicle_at(layout, heads, now.links[done, number])
            new.time, new.station, new.last = old.time, old.station, old.last
        for place in entries_between(chain, done, done + 1):
            entry = word(now.entries, place).value
            task = task_of(now.tasks, entry)
            if entry & CARRY and task.duration != STAY:
                task.follows = vehicle_at(layout, heads, task.vehicle).last
                carry(layout, heads, task, task.vehicle)
            end_entry(layout, shop, heads, now.tasks, entry, extended)
    status.heads_to = max(status.heads_to, cut)
    return row_at(layout, chain.heads, cut)


@inline
def tails_at(layout: Layout, chain: Chain, cut: int) -> Totals:
    """With the vehicles' numbers from after the cut."""
    status, now = as_status(chain.status, 0), chain.now
    for done in range(status.tails_from, cut, -1):
        after, tails = row_at(layout, chain.tails, done), row_at(layout, chain.tails, done - 1)
        copy_row(layout, after, tails)
        for number in range(layout.vehicles):
            old = vehicle_at(layout, after, now.links[done, number])
            new = vehicle_at(layout, tails, number)
            new.time, new.station = old.time, old.station
        for place in range(
            min(done * chain.stride, len(chain.saved)), (done - 1) * chain.stride, -1
        ):
            entry = word(now.entries, place - 1).value
            step_back(layout, tails, task_of(now.tasks, entry), entry)
    status.tails_from = min(status.tails_from, cut)
    return row_at(layout, chain.tails, cut)
