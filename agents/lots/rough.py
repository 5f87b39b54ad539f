"""A rough estimate of a table of lots, hundreds of times quicker than a play.

It books the machines lot by lot, and follows only a lot's first and last job. It knows set-ups,
outages, and that a machine is held until the next one has taken nearly all of the lot. It knows
nothing of vehicles, and little of the cap on jobs.
"""

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints, reader, words_in
from fmsenv.kernel.layout import (
    NEVER,
    Shop,
    State,
    buffers_at,
    first_step,
    machine_at,
    station_at,
    step_at,
    work_at,
)
from fmsenv.kernel.lists.building import trip_time, usable_options
from fmsenv.kernel.lists.layout import LotRow, LotStep, LotTable, copy_words, lot_step, row_at
from fmsenv.kernel.outages import finish
from fmsenv.kernel.setups import setup_time

_CAP_PARTS = 6  # one lot can count on this part of `max_jobs` for a queue


class Bookings:
    """The head of the estimate's memory. A `Booking` per station and a `Stage` per step follow."""

    now: int
    makespan: int
    lateness: int  # in units of cost
    makespan_weight: int  # units of cost per tick


class Booking:
    family: int
    worked: int  # when the machine's work would end if nothing held it up
    held: int  # when the last job leaves it


class Stage:
    """A step of the lot that is being booked."""

    step: int
    trip: int  # the time to get there
    time: int  # for one job on the machine that begins
    pace: int  # the time between two jobs, with all its machines at work
    places: int  # for jobs that wait in front of it
    first: int  # the end of its first job
    last: int  # and of its last


BOOKINGS, BOOKING, STAGE = map(words_in, (Bookings, Booking, Stage))
_bookings, _booking, _stage = map(reader, (Bookings, Booking, Stage))


def bookings_words(stations: int, steps: int) -> int:
    return BOOKINGS + stations * BOOKING + steps * STAGE


@inline
def as_bookings(memory: Ints) -> Bookings:
    return _bookings(memory, 0)


@inline
def booking_at(bookings: Bookings, station: int) -> Booking:
    return _booking(bookings, BOOKINGS + station * BOOKING)


@inline
def _stage_at(shop: Shop, bookings: Bookings, index: int) -> Stage:
    return _stage(bookings, BOOKINGS + shop.stations * BOOKING + index * STAGE)


@inline
def copy_bookings(shop: Shop, source: Bookings, target: Bookings) -> None:
    copy_words(source, 0, target, 0, BOOKINGS + shop.stations * BOOKING)


@routine
def start_bookings(shop: Shop, state: State, bookings: Bookings, makespan_weight: int) -> None:
    """The machines as they are in that state, with no lot booked."""
    bookings.now, bookings.makespan, bookings.lateness = state.now, state.now, 0
    bookings.makespan_weight = makespan_weight
    for station in range(shop.stations):
        work, booking = work_at(shop, state, station), booking_at(bookings, station)
        due = station_at(state, station).due
        booking.family = work.last_family
        booking.worked = booking.held = work.line + (due if due < NEVER else state.now)


@inline
def _after(shop: Shop, station: int, start: int, work: int) -> int:
    """As `finish`, without the cost of a call where there are no outages."""
    if machine_at(shop, station).outages == 0:
        return start + work
    return finish(shop, station, start, work)


@inline
def _ready(shop: Shop, bookings: Bookings, option: int, waits: int, arrival: int) -> int:
    """When the option's machine, set up, could begin a job that arrives then."""
    step = step_at(shop, option)
    booking = booking_at(bookings, step.station)
    if booking.family != step.family or waits:
        setup = setup_time(shop, booking.family, step)
        return _after(shop, step.station, max(arrival, booking.held), setup)
    return max(arrival, booking.worked) if machine_at(shop, step.station).families else arrival


@inline
def _book_step(
    shop: Shop, bookings: Bookings, stage: Stage, chosen: LotStep, jobs: int, arrival: int
) -> None:
    """Books a step as if nothing held it up once its first job has arrived."""
    low, high = usable_options(shop, stage.step)
    rate, jobs_lost, stage.first, station = 0.0, 0.0, NEVER, 0
    for option in range(low, high):
        if chosen.options >> (option - low) & 1:
            ready = _ready(shop, bookings, option, chosen.waits, arrival)
            time = max(1, step_at(shop, option).time)
            rate += 1 / time
            jobs_lost += ready / time
            if ready + time < stage.first:
                stage.first, stage.time, station = ready + time, time, step_at(shop, option).station
    pace, start = 1 / rate, stage.first - stage.time
    work = min(int((jobs + jobs_lost - 1) * pace) + stage.time - start, jobs * stage.time)
    end = stage.last = _after(shop, station, start, max(work, stage.time))
    stage.pace = int(pace + 0.5)
    stage.places = min(buffers_at(shop, station).input_capacity, shop.max_jobs // _CAP_PARTS)
    for option in range(low, high):
        if chosen.options >> (option - low) & 1:
            step = step_at(shop, option)
            booking = booking_at(bookings, step.station)
            booking.family = step.family
            if machine_at(shop, step.station).families:
                booking.worked = max(booking.worked, end)
            else:  # it serves whoever comes, so only the sum of its work counts
                booking.worked += jobs * stage.pace
                stage.last = max(stage.last, booking.worked)


@inline
def _follow_last_job(shop: Shop, bookings: Bookings, steps: int, jobs: int) -> int:
    """Returns its end. A step can get only a few jobs ahead of one that begins late."""
    last = 0
    for index in range(steps):
        stage = _stage_at(shop, bookings, index)
        last = max(stage.last, last + stage.trip + stage.time)
        for later in range(index + 1, steps):
            other = _stage_at(shop, bookings, later)
            held_back = jobs - other.places - (later - index)
            if held_back > 0:
                last = max(last, other.first - other.time + held_back * stage.pace)
        stage.last = last
    return last


@inline
def _hold_machines(shop: Shop, bookings: Bookings, row: LotRow, steps: int, jobs: int) -> None:
    """A machine is held until the next step has room for the lot's last job."""
    held = 0
    for index in range(steps - 1, -1, -1):
        stage, chosen = _stage_at(shop, bookings, index), lot_step(row, index)
        held = max(held, stage.last)
        low, high = usable_options(shop, stage.step)
        for option in range(low, high):
            if chosen.options >> (option - low) & 1:
                booking = booking_at(bookings, step_at(shop, option).station)
                booking.held = max(booking.held, held)
        held -= stage.time + min(jobs, stage.places) * stage.pace


@inline
def _lateness(jobs: int, first: int, last: int, due: int) -> float:
    """The sum over jobs that are completed at even intervals from `first` to `last`."""
    if last <= due:
        return 0.0
    if first >= due:
        return jobs * ((first + last) / 2 - due)
    return (1 + (jobs - 1) * (last - due) / (last - first)) * (last - due) / 2


@routine
def book_lot(shop: Shop, bookings: Bookings, row: LotRow, jobs: int) -> int:
    """Books that many jobs of the lot. Returns when they are complete, without the row's error."""
    step = first_step(shop, row.job_type)
    dates, source = step_at(shop, step), step_at(shop, step).source
    first, steps = max(bookings.now, dates.release, row.not_before), dates.trips_left - 1
    for index in range(steps):
        stage, station = _stage_at(shop, bookings, index), step_at(shop, step).station
        stage.step, stage.trip = step, trip_time(shop, source, station)
        _book_step(shop, bookings, stage, lot_step(row, index), jobs, first + stage.trip)
        first, step, source = stage.first, step_at(shop, step).next, station
    last = max(first, _follow_last_job(shop, bookings, steps, jobs))
    _hold_machines(shop, bookings, row, steps, jobs)
    late = _lateness(jobs, first + row.error, last + row.error, dates.due)
    bookings.lateness = int(min(bookings.lateness + dates.weight * late, NEVER))
    bookings.makespan = max(bookings.makespan, last + row.error)
    return last


@inline
def rough_cost(
    shop: Shop, before: Bookings, scratch: Bookings, table: LotTable, first: int, limit: float
) -> float:
    """The estimated cost of a table whose lots up to `first` are booked in `before`.

    It may stop early with any value above the limit.
    """
    copy_bookings(shop, before, scratch)
    for position in range(first, table.size):
        row = row_at(table, position)
        book_lot(shop, scratch, row, row.jobs)
        if scratch.lateness > limit:
            break
    return scratch.lateness + float(scratch.makespan - scratch.now) * scratch.makespan_weight
