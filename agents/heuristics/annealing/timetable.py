"""Turns an order of whole lots into a sequence, by way of a rough timetable.

Where a set-up takes as long as several jobs, lots of different families must not meet on a machine.
So each lot in turn books the machines of its steps, and begins as soon as it would reach none of
them too early. Its jobs enter at even intervals, between those of lots that use other machines.

A lot books *all* the machines of a step, because the rule sends a job to another machine whenever
the first one's buffer is full. Machines without set-ups are not booked.
"""

from typing import Any, NamedTuple

import numpy as np

from bounds.closed_form.lateness import lateness_of_series
from bounds.problem import Problem
from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints, records, view
from fmsenv.kernel.layout import NO_FAMILY, Shop, Work, first_step, options_of, step_at
from fmsenv.kernel.model import now_of
from fmsenv.kernel.setups import setup_time

PERCENT = 100
_WAITING = 0.3  # of a job before each trip, in typical steps
_GAP = 2  # between two families on a machine, in typical steps
_SLOWNESS = 1.3  # how much longer the timetable takes than the shop, which leaves no gaps


class Lot:
    """All the jobs of one type, and what the search chooses for them."""

    job_type: int
    count: int
    delay: int  # of its beginning, in ticks; it may be negative
    stretch: int  # of the time between its jobs, in percent


class Entries:
    """When the jobs of a lot enter."""

    next: int  # in ticks from the problem's decision point
    interval: int
    left: int
    job_type: int


class Booking:
    """A machine after the lots so far."""

    begun: int  # when its last lot arrived
    free: int
    family: int


class Timetable(NamedTuple):
    entries: Any  # by lot
    bookings: Any  # by station
    first_families: Ints  # by station
    now: int
    trip: int  # what one usually takes, with the wait for it
    gap: int


def empty_timetable(problem: Problem, typical_step: float) -> Timetable:
    model = problem.model
    work = view(Work, problem.state, view(Shop, model.shop)["work_at"].item(), model.stations)
    trip = model.travel.mean() + model.loaded_travel.mean() + model.load_time + model.unload_time
    return Timetable(
        entries=records(Entries, len(problem.types)),
        bookings=records(Booking, model.stations),
        first_families=work["last_family"].copy(),
        now=now_of(problem.state),
        trip=int(trip + _WAITING * typical_step),
        gap=int(_GAP * typical_step),
    )


def lots_by_due_date(problem: Problem) -> Any:
    """The remaining jobs as `Lot` records."""
    order = np.lexsort((problem.model.releases[problem.types], problem.model.dues[problem.types]))
    lots = records(Lot, len(order))
    lots["job_type"], lots["count"] = problem.types[order], problem.counts[order]
    lots["stretch"] = PERCENT
    return lots


@routine
def book_lots(shop: Shop, table: Timetable, lots: Any) -> float:
    """Fills in the timetable for the lots in that order, and returns its estimate of the cost."""
    for station in range(shop.stations):
        booking = table.bookings[station]
        booking.begun, booking.free, booking.family = 0, 0, table.first_families[station]
    makespan, lateness = 0, 0.0
    for number in range(len(lots)):
        lot, entries = lots[number], table.entries[number]
        entries.job_type, entries.left = lot.job_type, lot.count
        entries.interval = _interval(shop, lot)
        entries.next = _beginning(shop, table, lot, entries.interval)
        first, last = _book_machines(shop, table, lot, entries)
        step = step_at(shop, first_step(shop, lot.job_type))
        if step.weight:
            apart, due = (last - first) // max(1, lot.count - 1), _own_time(table, step.due)
            lateness += float(step.weight) * lateness_of_series(first, apart, lot.count, due)
        makespan = max(makespan, last)
    return float(makespan) * shop.cost_scale + lateness


@inline
def _own_time(table: Timetable, date: int) -> int:
    return int((date - table.now) * _SLOWNESS)


@inline
def _interval(shop: Shop, lot: Lot) -> int:
    """The time between the lot's jobs, which follows from its slowest step."""
    step, longest = step_at(shop, first_step(shop, lot.job_type)), 0
    while step.trips_left > 1:
        longest = max(longest, step.time // max(1, step.options))
        step = step_at(shop, step.next)
    return max(1, longest * lot.stretch // PERCENT)


@inline
def _beginning(shop: Shop, table: Timetable, lot: Lot, interval: int) -> int:
    """When the lot's first job enters."""
    step = first_step(shop, lot.job_type)
    release = max(0, _own_time(table, step_at(shop, step).release))
    begin, head = release, table.trip  # `head` is the time from the entry to the step
    while step_at(shop, step).trips_left > 1:
        low, end = options_of(shop, step)
        setups = 0
        for number in range(low, end):
            option = step_at(shop, number)
            booking = table.bookings[option.station]
            if option.family == NO_FAMILY:
                continue
            if option.family == booking.family:  # the two lots may mix
                idle = lot.count * max(0, interval - option.time // (end - low))
                begin = max(begin, max(booking.begun, booking.free - idle) - head)
            else:
                begin = max(begin, booking.free + table.gap * (booking.free > 0) - head)
                setups += setup_time(shop, booking.family, option)
        head += setups // (end - low) + step_at(shop, step).time + table.trip
        step = step_at(shop, step).next
    return max(release, begin + lot.delay)


@inline
def _book_machines(shop: Shop, table: Timetable, lot: Lot, entries: Entries) -> tuple[int, int]:
    """Follows the lot's first and its last job, and returns when they are complete."""
    step, first = first_step(shop, lot.job_type), entries.next + table.trip
    last = first + (lot.count - 1) * entries.interval
    while step_at(shop, step).trips_left > 1:
        low, end = options_of(shop, step)
        time, share, starts = step_at(shop, step).time, -(-lot.count // (end - low)), 0
        last += time
        for number in range(low, end):
            option = step_at(shop, number)
            booking, start = table.bookings[option.station], first
            if option.family != NO_FAMILY:
                ready = max(first, booking.free) + setup_time(shop, booking.family, option)
                start = first if option.family == booking.family else ready
                last = max(last, ready + share * option.time)
            starts += start
        for number in range(low, end):
            option = step_at(shop, number)
            if option.family != NO_FAMILY:
                booking = table.bookings[option.station]
                booking.begun, booking.free, booking.family = first, last, option.family
        first, last = starts // (end - low) + time + table.trip, last + table.trip
        step = step_at(shop, step).next
    return first, max(first, last)


@routine
def write_sequence(table: Timetable, jobs: Ints) -> None:
    """Lists the timetable's jobs in order of entry. This uses the timetable up."""
    entries, front = table.entries, 0
    for number in range(len(entries) - 2, -1, -1):
        _sink(entries, number)
    for position in range(len(jobs)):
        lot = entries[front]
        jobs[position] = lot.job_type
        lot.next, lot.left = lot.next + lot.interval, lot.left - 1
        if lot.left:
            _sink(entries, front)
        else:
            front += 1


@inline
def _sink(entries: Any, number: int) -> None:
    """Moves one lot to its place among the later ones, which are in order of their next entry."""
    while number + 1 < len(entries) and entries[number + 1].next < entries[number].next:
        one, other = entries[number], entries[number + 1]
        one.next, other.next = other.next, one.next
        one.interval, other.interval = other.interval, one.interval
        one.left, other.left = other.left, one.left
        one.job_type, other.job_type = other.job_type, one.job_type
        number += 1
