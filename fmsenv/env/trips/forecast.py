"""What someone in the shop can expect of it: when things get free, and how much work is left.

All is reckoned from stated times and from what has been seen, so no draw shows. Nor does a job
that is hidden before its release.

A forecast's memory:  Forecast | MachineForecast per station | VehicleForecast per vehicle
"""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints, reader, words_in
from fmsenv.kernel.choices import (
    AHEAD,
    ENTER,
    STAY,
    Choice,
    Play,
    is_visible,
    state_of,
    waiting_of,
)
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    NEVER,
    NO_JOB,
    NO_VEHICLE,
    Shop,
    State,
    as_shop,
    drive,
    first_step,
    job_at,
    journey_at,
    next_step,
    options_of,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.model import Model
from fmsenv.kernel.outages import finish, next_vehicle_outage
from fmsenv.kernel.setups import setup_time, work_left


class Forecast:
    unit: int  # of time in observations: the mean of a visible job's trips and operations
    jobs: int  # that are not complete
    trips: int  # that no vehicle has been sent for
    driving: int  # the least loaded driving and handling of those
    job_end: int  # when the last job would be complete if none ever waited for a vehicle
    machine_end: int  # when the busiest machine would be done
    vehicle_end: int  # when the vehicles would be done
    end: int  # the latest of those three
    next_event: int
    heaviest: int  # the largest weight of a visible job
    mean_empty_drive: int  # this and the rest are constants
    vehicles_at: int
    rests_at: int
    counts_at: int


class MachineForecast:
    ready: int  # when its job is finished; now if it has none
    free: int  # when it has also done the jobs in its input buffer and on their way
    family: int  # after those
    load: int  # its share of the work that has not been sent to a machine
    pickup: int  # when a job that has no vehicle yet can next be loaded here; NEVER if none is


class VehicleForecast:
    free: int
    station: int  # where it is then


class Rest:
    """The least that follows a step which has its machine, to the job's completion."""

    time: int
    driving: int  # loaded, with handling
    work: int


class Timing(NamedTuple):
    """When a choice's trip and operation would take place. Only `setup` is a length."""

    ready: int  # the job
    reached: int  # the job's place, by the vehicle
    loading: int
    arrival: int  # the end of unloading
    setup: int
    start: int  # of the set-up
    end: int


FORECAST, MACHINE, VEHICLE, REST = map(words_in, (Forecast, MachineForecast, VehicleForecast, Rest))
read_forecast, _machine = reader(Forecast), reader(MachineForecast)
_vehicle, _rest = reader(VehicleForecast), reader(Rest)


def new_forecast(model: Model, no_return: bool) -> Ints:
    """A forecast's memory, followed by a `Rest` for each step and the count of each type."""
    vehicles_at = FORECAST + model.stations * MACHINE
    rests_at = vehicles_at + model.vehicles * VEHICLE
    counts_at = rests_at + len(model.steps) * REST
    memory = np.concatenate([np.zeros(counts_at, dtype=np.int64), model.counts])
    memory[FORECAST - 4 : FORECAST] = model.travel.mean(), vehicles_at, rests_at, counts_at
    _fill_rests(model.shop, memory, len(model.steps), no_return)
    return memory


@inline
def machine_forecast(forecast: Forecast, station: int) -> MachineForecast:
    return _machine(forecast, FORECAST + station * MACHINE)


@inline
def vehicle_forecast(forecast: Forecast, vehicle: int) -> VehicleForecast:
    return _vehicle(forecast, forecast.vehicles_at + vehicle * VEHICLE)


@inline
def rest_after(forecast: Forecast, option: int) -> Rest:
    return _rest(forecast, forecast.rests_at + option * REST)


@inline
def carrying(shop: Shop, source: int, option: int, no_return: int) -> int:
    """The loading, loaded drive and unloading that bring a job to an option; 0 if it needs none."""
    step = step_at(shop, option)
    stays = shop.stays and step.station == source and step.source == 0
    if stays or step.trips_left <= no_return:
        return 0
    return shop.load_time + drive(shop, source, step.station).loaded + shop.unload_time


@inline
def least_from(
    shop: Shop, forecast: Forecast, source: int, step: int, no_return: int
) -> tuple[int, int]:
    """The least time, and the least driving, from a station through the step to completion."""
    time = driving = NEVER
    first, end = options_of(shop, step)
    for option in range(first, end):
        trip, rest = carrying(shop, source, option, no_return), rest_after(forecast, option)
        time = min(time, trip + step_at(shop, option).time + rest.time)
        driving = min(driving, trip + rest.driving)
    return time, driving


@kernel
def _fill_rests(shop_memory: Ints, memory: Ints, steps: int, no_return: bool) -> None:
    shop, forecast = as_shop(shop_memory), read_forecast(memory, 0)
    for number in range(steps):  # a step's next one has a lower number
        step, rest = step_at(shop, number), rest_after(forecast, number)
        if step.trips_left > 1:
            least = least_from(shop, forecast, step.station, step.next, int(no_return))
            rest.time, rest.driving = least
            rest.work = step_at(shop, step.next).time + rest_after(forecast, step.next).work


@routine
def _count_jobs(
    shop: Shop, state: State, forecast: Forecast, jobs: int, source: int, step: int, ready: int
) -> None:
    """Adds jobs that will be ready at a station, with no vehicle sent for that step."""
    time, driving = least_from(shop, forecast, source, step, state.no_return)
    forecast.jobs += jobs
    forecast.job_end = max(forecast.job_end, ready + time)
    forecast.driving += jobs * driving
    trips = step_at(shop, step).trips_left - state.no_return
    forecast.trips += jobs * trips
    if trips:
        at_source = machine_forecast(forecast, source)
        at_source.pickup = min(at_source.pickup, ready)
    while step_at(shop, step).trips_left > 1:
        first, end = options_of(shop, step)
        share = jobs * step_at(shop, step).time
        if end - first > 1:
            share //= end - first
        for option in range(first, end):
            machine_forecast(forecast, step_at(shop, option).station).load += share
        step = step_at(shop, step).next


@routine
def _queue_job(shop: Shop, state: State, forecast: Forecast, job: int, arrival: int) -> None:
    """Adds a job that has its machine, behind those that were added there before."""
    option = next_step(shop, state, job)
    if option.trips_left == 1:
        forecast.jobs, forecast.job_end = forecast.jobs + 1, max(forecast.job_end, arrival)
        return
    machine = machine_forecast(forecast, option.station)
    work = setup_time(shop, machine.family, option) + option.time
    machine.free = finish(shop, option.station, max(machine.free, arrival), work)
    machine.family = option.family
    _count_jobs(shop, state, forecast, 1, option.station, option.next, machine.free)


@inline
def _foresee_station(shop: Shop, state: State, forecast: Forecast, number: int) -> None:
    station, machine = station_at(state, number), machine_forecast(forecast, number)
    if station.due < NEVER:
        machine.ready = station.due
        if shop.chance:
            machine.ready = finish(shop, number, state.now, work_left(shop, state, number))
        machine.free, forecast.next_event = machine.ready, min(forecast.next_event, machine.ready)
    if station.job != NO_JOB and work_at(shop, state, number).vehicle == NO_VEHICLE:
        step = job_at(state, station.job).step
        _count_jobs(shop, state, forecast, 1, number, step, machine.ready)
    job = station.first_in
    while job != NO_JOB:
        _queue_job(shop, state, forecast, job, state.now)
        job = job_at(state, job).behind
    job = station.first_out
    while job != NO_JOB:
        _count_jobs(shop, state, forecast, 1, number, job_at(state, job).step, state.now)
        job = job_at(state, job).behind


@inline
def _foresee_vehicle(shop: Shop, state: State, forecast: Forecast, number: int) -> None:
    vehicle, ahead = vehicle_at(shop, state, number), vehicle_forecast(forecast, number)
    ahead.free, ahead.station = state.now, vehicle.station
    if vehicle.phase != IDLE:
        due, is_fetching = vehicle.due, vehicle.phase == FETCHING
        if shop.chance:
            journey = journey_at(shop, state, number)
            handling = shop.load_time if is_fetching else shop.unload_time
            due = max(state.now, journey.began + journey.stated + handling)
        elif due == NEVER:
            due = work_at(shop, state, vehicle.station).arrival + shop.load_time
        if vehicle.due == NEVER:  # it was sent ahead
            due = max(due, machine_forecast(forecast, vehicle.station).ready + shop.load_time)
        forecast.next_event = min(forecast.next_event, due)
        if is_fetching:
            ahead.station = next_step(shop, state, vehicle.job).station
            due += drive(shop, vehicle.station, ahead.station).loaded + shop.unload_time
        ahead.free = due
        _queue_job(shop, state, forecast, vehicle.job, due)
    if shop.vehicle_outages:
        outage = next_vehicle_outage(shop, number, ahead.free)
        ahead.free = outage.end if outage.start <= ahead.free else ahead.free


@inline
def _foresee_entries(shop: Shop, play: Play, forecast: Forecast, counts: Ints) -> None:
    state, length, parts = state_of(play), 0, 0
    for job_type in range(shop.types):
        if counts[job_type] and is_visible(shop, play, job_type):
            step, waiting = first_step(shop, job_type), waiting_of(play, job_type).value
            first = step_at(shop, step)
            length += least_from(shop, forecast, first.source, step, state.no_return)[0]
            parts += 2 * (first.trips_left - 1) + 1 - state.no_return
            forecast.heaviest = max(forecast.heaviest, first.weight)
            if waiting:
                ready = max(state.now, first.release)
                _count_jobs(shop, state, forecast, waiting, first.source, step, ready)
    forecast.unit = max(1, length // max(1, parts))


@routine
def foresee(shop: Shop, play: Play, memory: Ints) -> None:
    """Writes the forecast of a play into the memory from `new_forecast`."""
    state, forecast = state_of(play), read_forecast(memory, 0)
    forecast.jobs = forecast.trips = forecast.driving = forecast.heaviest = 0
    forecast.job_end = forecast.machine_end = state.now
    forecast.next_event = NEVER
    for number in range(shop.stations):
        machine = machine_forecast(forecast, number)
        machine.ready = machine.free = state.now
        machine.family, machine.load, machine.pickup = work_at(shop, state, number).family, 0, NEVER
    _foresee_entries(shop, play, forecast, memory[forecast.counts_at :])
    for number in range(1, shop.stations):
        _foresee_station(shop, state, forecast, number)
    busy = 0
    for number in range(shop.vehicles):
        _foresee_vehicle(shop, state, forecast, number)
        busy += vehicle_forecast(forecast, number).free - state.now
    for number in range(1, shop.stations):
        machine = machine_forecast(forecast, number)
        forecast.machine_end = max(forecast.machine_end, machine.free + machine.load)
    busy += forecast.driving + forecast.trips * forecast.mean_empty_drive // 2
    forecast.vehicle_end = state.now + busy // shop.vehicles
    forecast.end = max(forecast.job_end, forecast.machine_end, forecast.vehicle_end)


@inline
def timing_of(shop: Shop, state: State, forecast: Forecast, choice: Choice) -> Timing:
    """For any choice but waiting."""
    now, option = state.now, step_at(shop, choice.option)
    machine = machine_forecast(forecast, option.station)
    if choice.kind == STAY:
        setup = setup_time(shop, work_at(shop, state, option.station).family, option)
        end = finish(shop, option.station, now, setup + option.time)
        return Timing(now, now, now, now, setup, now, end)
    if choice.kind == ENTER:
        ready = option.release
    elif choice.kind == AHEAD:
        ready = machine_forecast(forecast, choice.source).ready
    else:
        ready = job_at(state, choice.job).ready
    origin = vehicle_at(shop, state, choice.vehicle).station
    reached = now + drive(shop, origin, choice.source).empty
    loading = max(reached, ready)
    arrival = loading + carrying(shop, choice.source, choice.option, 0)
    setup, start = setup_time(shop, machine.family, option), max(arrival, machine.free)
    end = finish(shop, option.station, start, setup + option.time)
    return Timing(ready, reached, loading, arrival, setup, start, end)
