"""The observation "rows": a row for each action, with the same columns for every shop.

Times are in the forecast's `unit`, and every column but the flags is squashed by x / (2 + |x|).
So all values lie between -1 and 1. The row of an action that is not allowed is all zeros.
"""

from typing import Any, NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, routine
from fmsenv.env.observations.scales import Floats
from fmsenv.env.trips.forecast import (
    Forecast,
    Timing,
    carrying,
    least_from,
    machine_forecast,
    rest_after,
    timing_of,
    vehicle_forecast,
)
from fmsenv.kernel.choices import AHEAD, ENTER, STAY, WAIT, Choice, Play, choice_at, state_of
from fmsenv.kernel.layout import (
    NEVER,
    Shop,
    State,
    buffers_at,
    drive,
    first_step,
    job_at,
    options_of,
    station_at,
    step_at,
)


class Flags(NamedTuple):
    allowed: bool
    waits: bool
    stays: bool
    enters: bool
    goes_ahead: bool  # the job is still on its machine
    is_last: bool  # the job needs no trip after this
    fills_target: bool  # it takes the last place in the target's input buffer
    source_is_full: bool  # the output buffer


class ShopColumns(NamedTuple):
    """The same in every row. The forecast's `end` is an estimate of the makespan."""

    time_left: float  # until that end, in tens of units
    jobs_share: float  # of that time, what the longest job needs, times 2
    machines_share: float  # the busiest machine
    vehicles_share: float  # the fleet
    next_event_in: float
    idle_vehicles: float
    jobs_per_vehicle: float  # that are not complete, halved
    jobs_per_machine: float  # inside the shop
    soonest_loading: float  # over all trips that are allowed


class TripColumns(NamedTuple):
    empty_drive: float
    vehicle_waits: float  # for the job, once it is there
    loading_delay: float  # against `soonest_loading`
    rival_lead: float  # how much sooner another vehicle could load the job, or later if negative
    rival_drive: float  # that vehicle's empty drive
    carrying: float  # the loading, loaded drive and unloading
    extra_driving: float  # of the job's whole route, for going to this machine
    next_empty_drive: float  # from the target to the job that this vehicle could load next
    next_loading: float  # from the arrival until then
    job_has_waited: float
    source_queue: float  # jobs in the source's output buffer that no vehicle was sent for


class WorkColumns(NamedTuple):
    processing: float
    extra_processing: float  # against the step's fastest machine
    setup: float
    outage: float  # what outages add to the operation
    job_waits: float  # for the machine; negative if the machine waits for the job
    machine_free_in: float
    ends_in: float  # the operation
    target_queue: float  # jobs in the input buffer or on their way
    completion_delay: float  # against the job's best machine, with a vehicle at hand
    job_slack: float  # from the job's earliest completion to the forecast's end
    job_share: float  # of the time left, what the job then needs, times 2
    behind_longest_job: float  # how much less time it needs than the longest job
    machine_slack: float  # from when the machine would be done with all its work to the end
    machine_share: float  # of the time left, what the machine then needs, times 2
    next_machine_slack: float  # the same of the fastest machine of the step after
    next_machine_wait: float  # how long after this operation that machine is free
    time_after: float  # the least that the job needs after this operation, halved
    work_after: float  # its processing, halved
    steps_after: float
    weight: float  # against the heaviest job, times 2; 0 without a due date
    due_slack: float  # from its earliest completion to its due date, halved


COLUMNS = Flags._fields + ShopColumns._fields + TripColumns._fields + WorkColumns._fields
WIDTH = len(COLUMNS)
_SHOP, _TRIP, _WORK = (COLUMNS.index(c._fields[0]) for c in (ShopColumns, TripColumns, WorkColumns))
_FAR = 8.0  # units, for what does not exist


@inline
def squashed(value: float) -> float:
    return value / (np.float32(2) + abs(value))  # type: ignore[return-value]


@inline
def _put(row: Floats, at: int, values: Any) -> None:
    for number in range(len(values)):
        row[at + number] = values[number]


@inline
def _shop_columns(shop: Shop, state: State, forecast: Forecast, soonest: int) -> ShopColumns:
    now, per_unit = state.now, 1 / forecast.unit
    per_left = 2 / max(1, forecast.end - now)
    return ShopColumns(
        time_left=(forecast.end - now) * per_unit * 0.1,
        jobs_share=(forecast.job_end - now) * per_left,
        machines_share=(forecast.machine_end - now) * per_left,
        vehicles_share=(forecast.vehicle_end - now) * per_left,
        next_event_in=min(_FAR, (forecast.next_event - now) * per_unit),
        idle_vehicles=float(state.idle),
        jobs_per_vehicle=forecast.jobs / (2 * shop.vehicles),
        jobs_per_machine=state.inside / (shop.stations - 1),
        soonest_loading=min(_FAR, (soonest - now) * per_unit),
    )


@inline
def _rival(shop: Shop, forecast: Forecast, choice: Choice, ready: int) -> tuple[int, int]:
    """The soonest that another vehicle could load the job, and that vehicle's empty drive."""
    soonest = shortest = NEVER
    for number in range(shop.vehicles):
        other = vehicle_forecast(forecast, number)
        empty = drive(shop, other.station, choice.source).empty
        if number != choice.vehicle and max(ready, other.free + empty) < soonest:
            soonest, shortest = max(ready, other.free + empty), empty
    return soonest, shortest


@inline
def _next_pickup(
    shop: Shop, state: State, forecast: Forecast, choice: Choice, timing: Timing
) -> tuple[int, int]:
    """The soonest that the vehicle could load a job after this trip, and its empty drive."""
    option = step_at(shop, choice.option)
    soonest, shortest = timing.end if option.trips_left > 1 + state.no_return else NEVER, 0
    for number in range(shop.stations):
        pickup = machine_forecast(forecast, number).pickup
        empty = drive(shop, option.station, number).empty
        is_this_job = number == choice.source and choice.kind != ENTER
        if is_this_job and station_at(state, number).waiting <= (choice.kind != AHEAD):
            continue
        if max(pickup, timing.arrival + empty) < soonest:
            soonest, shortest = max(pickup, timing.arrival + empty), empty
    return soonest, shortest


@inline
def _trip_columns(
    shop: Shop,
    state: State,
    forecast: Forecast,
    choice: Choice,
    timing: Timing,
    soonest: int,
    least_driving: int,
) -> TripColumns:
    per_unit, carried = 1 / forecast.unit, timing.arrival - timing.loading
    rival_loading, rival_drive = _rival(shop, forecast, choice, timing.ready)
    next_loading, next_drive = _next_pickup(shop, state, forecast, choice, timing)
    driving = carried + rest_after(forecast, choice.option).driving
    return TripColumns(
        empty_drive=(timing.reached - state.now) * per_unit,
        vehicle_waits=(timing.loading - timing.reached) * per_unit,
        loading_delay=max(0, timing.loading - soonest) * per_unit,
        rival_lead=max(-_FAR, (timing.loading - rival_loading) * per_unit),
        rival_drive=min(_FAR, rival_drive * per_unit),
        carrying=carried * per_unit,
        extra_driving=(driving - least_driving) * per_unit,
        next_empty_drive=next_drive * per_unit,
        next_loading=min(_FAR, (next_loading - timing.arrival) * per_unit),
        job_has_waited=max(0, state.now - timing.ready) * per_unit * (choice.kind != ENTER),
        source_queue=float(station_at(state, choice.source).waiting),
    )


@inline
def _best_completion(
    shop: Shop, state: State, forecast: Forecast, choice: Choice, step: int, ready: int
) -> int:
    """The job's earliest completion by any machine, if a vehicle were at hand."""
    best, (first, end) = NEVER, options_of(shop, step)
    for number in range(first, end):
        option, trip = step_at(shop, number), carrying(shop, choice.source, number, 0)
        start = max(state.now, ready) + trip
        if not (shop.stays and option.station == choice.source and choice.kind != ENTER):
            start = max(start, machine_forecast(forecast, option.station).free)
        best = min(best, start + option.time + rest_after(forecast, number).time)
    return best


@inline
def _work_columns(
    shop: Shop,
    state: State,
    forecast: Forecast,
    choice: Choice,
    timing: Timing,
    step: int,
    best_completion: int,
) -> WorkColumns:
    now, per_unit = state.now, 1 / forecast.unit
    per_left = 2 / max(1, forecast.end - now)
    option, rest = step_at(shop, choice.option), rest_after(forecast, choice.option)
    machine = machine_forecast(forecast, option.station)
    following = machine_forecast(forecast, step_at(shop, option.next).station)
    completion = timing.end + rest.time
    share = step_at(shop, step).time // max(1, step_at(shop, step).options)
    done = max(timing.end, machine.free + option.time) + max(0, machine.load - share)
    return WorkColumns(
        processing=option.time * per_unit,
        extra_processing=(option.time - step_at(shop, step).time) * per_unit,
        setup=timing.setup * per_unit,
        outage=(timing.end - timing.start - timing.setup - option.time) * per_unit,
        job_waits=(machine.free - timing.arrival) * per_unit,
        machine_free_in=(machine.free - now) * per_unit,
        ends_in=(timing.end - now) * per_unit,
        target_queue=float(station_at(state, option.station).expected),
        completion_delay=(completion - best_completion) * per_unit,
        job_slack=(forecast.end - completion) * per_unit,
        job_share=(completion - now) * per_left,
        behind_longest_job=(forecast.job_end - best_completion) * per_unit,
        machine_slack=(forecast.end - done) * per_unit,
        machine_share=(done - now) * per_left,
        next_machine_slack=(forecast.end - following.free - following.load) * per_unit,
        next_machine_wait=(following.free - timing.end) * per_unit,
        time_after=rest.time * per_unit * 0.5,
        work_after=rest.work * per_unit * 0.5,
        steps_after=float(max(0, option.trips_left - 2)),
        weight=2 * option.weight / max(1, forecast.heaviest),
        due_slack=(option.due - completion) * per_unit * 0.5 * (option.weight > 0),
    )


@inline
def _flags(shop: Shop, state: State, choice: Choice) -> Flags:
    option, source = step_at(shop, choice.option), choice.source
    places = buffers_at(shop, option.station).input_capacity
    return Flags(
        allowed=True,
        waits=False,
        stays=choice.kind == STAY,
        enters=choice.kind == ENTER,
        goes_ahead=choice.kind == AHEAD,
        is_last=option.trips_left <= 1 + state.no_return,
        fills_target=station_at(state, option.station).expected + 1 == places,
        source_is_full=station_at(state, source).stored == buffers_at(shop, source).output_capacity,
    )


@inline
def open_step(shop: Shop, state: State, choice: Choice) -> int:
    """The step of a choice's job, before its machine is chosen."""
    if choice.kind == ENTER:
        return first_step(shop, choice.job_type)
    return job_at(state, choice.job).step


@routine
def put_rows(shop: Shop, play: Play, forecast: Forecast, rows: Floats) -> None:
    """Writes the first rows, one for each choice. The forecast must be the play's."""
    state, soonest = state_of(play), NEVER
    for action in range(play.choices):
        choice = choice_at(play, action)
        if choice.kind != WAIT and choice.kind != STAY:
            soonest = min(soonest, timing_of(shop, state, forecast, choice).loading)
    shared = _shop_columns(shop, state, forecast, soonest)
    job, job_type, least_driving, best = -1, -1, 0, 0
    for action in range(play.choices):
        choice, row = choice_at(play, action), rows[action]
        if choice.kind == WAIT:
            for column in range(WIDTH):
                row[column] = column < 2  # it is allowed, and it waits
        else:
            timing, step = timing_of(shop, state, forecast, choice), open_step(shop, state, choice)
            if choice.job != job or choice.job_type != job_type:  # a job's choices are together
                job, job_type = choice.job, choice.job_type
                least_driving = least_from(shop, forecast, choice.source, step, 0)[1]
                best = _best_completion(shop, state, forecast, choice, step, timing.ready)
            trip = _trip_columns(shop, state, forecast, choice, timing, soonest, least_driving)
            _put(row, 0, _flags(shop, state, choice))
            _put(row, _TRIP, trip)
            _put(row, _WORK, _work_columns(shop, state, forecast, choice, timing, step, best))
        _put(row, _SHOP, shared)
        for column in range(_SHOP, WIDTH):
            row[column] = squashed(row[column])
