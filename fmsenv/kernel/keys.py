"""A decision point's state as a few words, equal for two states only if their futures are.

Times are taken relative to now, a job is just its next step, and ready times keep only what a
dispatch can tell: their order, with ties already broken by station. The clock counts only
while a release or an outage lies ahead. It does not count for due dates: of two states with one
key, the later has the same schedule ahead of it, but may pay more for it. Keys are for nominal
play only.
"""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    NEVER,
    NO_JOB,
    Shop,
    State,
    as_shop,
    as_state,
    job_at,
    machine_at,
    next_step,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.model import Model
from fmsenv.kernel.outages import update_service
from fmsenv.kernel.queues import new_job, push_input, push_output
from fmsenv.kernel.setups import join_line


class KeyFormat(NamedTuple):
    """The bits in each kind of field, and the words in a key."""

    station: int
    step: int
    time: int
    words: int
    clock: int


def key_format(model: Model) -> KeyFormat:
    longest = max(
        model.longest_work + max(sum(end - start for start, end in own) for own in model.outages),
        model.travel.max() + model.load_time,
        model.loaded_travel.max() + model.unload_time,
    )
    station, step, time = (int(n).bit_length() for n in (model.stations, len(model.steps), longest))
    clock = model.settled.bit_length()
    bits = (
        clock
        + sum(families.bit_length() for families in model.families)
        + model.vehicles * (2 + station + time)
        + model.stations * 2
        + min(model.stations - 1, model.max_jobs) * time
        + model.max_jobs * (station + step + 1)
        + station
    )
    return KeyFormat(station, step, time, bits // 64 + 1, clock)


def key_of(model: Model, state: Ints) -> Ints:
    return keys_of(model, state[None])[0]


def keys_of(model: Model, states: Ints) -> Ints:
    """Two states with equal keys have the same future, from their own clocks on."""
    bits = key_format(model)
    keys = np.empty((len(states), bits.words), dtype=np.int64)
    _pack_all(model.shop, states, bits, keys, np.empty(model.stations, dtype=np.int64))
    return keys


@kernel
def _pack_all(shop: Ints, states: Ints, bits: KeyFormat, keys: Ints, fronts: Ints) -> None:
    for row in range(len(states)):
        pack(as_shop(shop), as_state(states[row]), bits, keys[row], fronts)


@inline
def _put(key: Ints, at: int, value: int, bits: int) -> int:
    word, shift = at >> 6, at & 63
    key[word] |= value << shift
    if shift + bits > 64:
        key[word + 1] = value >> (64 - shift)
    return at + bits


@inline
def _get(key: Ints, at: int, bits: int) -> tuple[int, int]:
    word, shift = at >> 6, at & 63
    value = (key[word] >> shift) & ((1 << min(bits, 64 - shift)) - 1)
    if shift + bits > 64:
        value |= (key[word + 1] << (64 - shift)) & ((1 << bits) - 1)
    return value, at + bits


@routine
def _pack_extended(shop: Shop, state: State, bits: KeyFormat, key: Ints) -> int:
    at = _put(key, 0, min(state.now, shop.settled), bits.clock)
    for number in range(1, shop.stations):
        family = work_at(shop, state, number).family
        at = _put(key, at, family, machine_at(shop, number).family_bits)
    return at


@routine
def _unpack_extended(shop: Shop, key: Ints, bits: KeyFormat, state: State) -> int:
    clock, at = _get(key, 0, bits.clock)
    state.now = clock if clock < shop.settled else max(clock, state.now)
    for number in range(1, shop.stations):
        work = work_at(shop, state, number)
        work.family, at = _get(key, at, machine_at(shop, number).family_bits)
        work.last_family = work.family
    return at


@routine
def pack(shop: Shop, state: State, bits: KeyFormat, key: Ints, fronts: Ints) -> None:
    """Writes the state's key. `fronts` is scratch, one per station."""
    for word in range(bits.words):
        key[word] = 0
    at = _pack_extended(shop, state, bits, key) if shop.extended else 0
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        at = _put(key, at, vehicle.station * 4 + vehicle.phase, bits.station + 2)
        if vehicle.phase != IDLE:
            at = _put(key, at, vehicle.due - state.now, bits.time)
            at = _put(key, at, job_at(state, vehicle.job).step, bits.step)
    for number in range(1, shop.stations):
        station = station_at(state, number)
        job = station.first_in
        while job != NO_JOB:
            at = _put(key, at, job_at(state, job).step * 2 + 1, bits.step + 1)
            job = job_at(state, job).behind
        at += 2  # a 0 that ends the buffer, then whether the machine has a job
        if station.job != NO_JOB:
            at = _put(key, at - 1, job_at(state, station.job).step * 2 + 1, bits.step + 1)
            at = _put(key, at, 0 if station.due == NEVER else station.due - state.now, bits.time)
        fronts[number] = station.first_out
    while True:
        source, ready = 0, NEVER
        for number in range(1, shop.stations):
            if fronts[number] != NO_JOB and job_at(state, fronts[number]).ready < ready:
                source, ready = number, job_at(state, fronts[number]).ready
        if source == 0:
            return
        # Only a loading that takes no time can make another job ready at this same instant.
        may_tie = ready == state.now and shop.load_time == 0
        oldest = job_at(state, fronts[source])
        at = _put(key, at, source, bits.station)
        at = _put(key, at, oldest.step * 2 + may_tie, bits.step + 1)
        fronts[source] = oldest.behind


@routine
def unpack(shop: Shop, key: Ints, bits: KeyFormat, state: State) -> None:
    """Fills an empty shop's state from a key. Its lateness is kept.

    So is its clock, unless the key holds another or says that the shop has settled by now.
    """
    at = _unpack_extended(shop, key, bits, state) if shop.extended else 0
    for number in range(shop.vehicles):
        vehicle = vehicle_at(shop, state, number)
        value, at = _get(key, at, bits.station + 2)
        vehicle.station, vehicle.phase = value >> 2, value & 3
        if vehicle.phase != IDLE:
            time_left, at = _get(key, at, bits.time)
            step, at = _get(key, at, bits.step)
            vehicle.job, vehicle.due = new_job(state, step), state.now + time_left
            state.idle -= 1
            station_at(state, next_step(shop, state, vehicle.job).station).expected += 1
            if vehicle.phase == FETCHING and vehicle.station != step_at(shop, step).source:
                station_at(state, vehicle.station).stored += 1
    if shop.vehicle_outages:
        update_service(shop, state)
    for number in range(1, shop.stations):
        station = station_at(state, number)
        present, at = _get(key, at, 1)
        while present:
            step, at = _get(key, at, bits.step)
            push_input(state, station, new_job(state, step))
            station.expected += 1
            if shop.extended:
                join_line(shop, state, step_at(shop, step))
            present, at = _get(key, at, 1)
        present, at = _get(key, at, 1)
        if present:
            step, at = _get(key, at, bits.step)
            time_left, at = _get(key, at, bits.time)
            station.job = new_job(state, step)
            station.due = state.now + time_left if time_left else NEVER
    source, at = _get(key, at, bits.station)
    while source != 0:
        value, at = _get(key, at, bits.step + 1)
        job = new_job(state, value >> 1)
        ready = state.now if value & 1 else state.now - shop.max_jobs - 1 + state.inside
        push_output(state, station_at(state, source), job, ready)
        source, at = _get(key, at, bits.station)
