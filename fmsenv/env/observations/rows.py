"""The observation "rows": what entering each job type would do up to the next decision point.

The columns mean the same in every shop, whatever its size and its unit of time.
docs/observations.md lists them, in the order in which they are written here.
"""

import math

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.remaining_work import (
    CARRYING,
    EMPTY,
    INSIDE,
    LEADS,
    LOAD,
    STAY,
    TRIPS,
    Lead,
    Outlook,
    Reals,
    drive_to,
    is_exit,
    lead_at,
    likely_option,
    look,
    look_for_types,
    outlook_of,
    rest,
    spans,
    trip,
)
from fmsenv.kernel.layout import (
    NEVER,
    NOT_CHOSEN,
    Extended,
    Shop,
    State,
    as_shop,
    as_state,
    buffers_at,
    copy_state,
    drive,
    first_step,
    step_at,
)
from fmsenv.kernel.model import Model
from fmsenv.kernel.step import drain, enter
from fmsenv.shop.rules import PAPER_RULES, RULES

Floats = NDArray[np.float32]

HAS_JOBS, SHARE, DEADLOCKS = range(3)
_SHOP, _TYPE, _STEP, FIRST_LEAD = 3, 18, 31, 50  # where each block of columns begins
_RULES = tuple(map(RULES.index, PAPER_RULES))
_PER_LEAD, _PER_PAIR, _PAIRS = 14, 5, INSIDE * (2 * LEADS - INSIDE - 1)
FEATURES = FIRST_LEAD + LEADS * _PER_LEAD + _PAIRS * _PER_PAIR


class Rows:
    """Observes decision points of one model. It has scratch memory, so it serves one thread.

    Attributes:
        unit: in ticks, the order book's mean time for a trip and its operation.
    """

    features = FEATURES

    def __init__(self, model: Model) -> None:
        self._model, self._trial, self._outlook = model, model.start.copy(), outlook_of(model)
        book = model.counts @ self._outlook.type_work
        self.unit = float((book[STAY] + book[EMPTY]) / book[TRIPS]) or 1.0
        self._mix = np.zeros((2, len(book)))

    def observe(self, states: Ints, remaining: Ints, out: Floats) -> Reals:
        """Fills `out` (batch, max_types, FEATURES) for `states` and `remaining` (batch, types).

        Returns a rough estimate of each makespan, in ticks.
        """
        estimates = np.empty(len(states))
        _observe(
            self._model.shop, self._outlook, self.unit, self._trial, self._mix,
            np.require(states, np.int64, ["C", "W"]), np.require(remaining, np.int64, ["C", "W"]),
            out, estimates, True if self._model.is_extended else None,
        )  # fmt: skip
        return estimates


@inline
def put(row: Floats, at: int, scale: float, values: tuple[float, ...]) -> int:
    """Writes the values from a column on. They stay nearly linear up to `scale`, and within 1."""
    for value in values:
        row[at] = value / math.sqrt(scale * scale + value * value)
        at += 1
    return at


@inline
def _empty(shop: Shop, source: int, target: int) -> float:
    return float(drive(shop, source, target).empty)


@routine
def _shop_columns(shop: Shop, state: State, unit: float, jobs: int, live: int, row: Floats) -> None:
    for column, rule in enumerate(_RULES):
        row[_SHOP + column] = shop.rule == rule
    tight_in = tight_out = 0.0
    machines = shop.stations - (2 if shop.exit_station else 1)
    for station in range(1, shop.stations):
        tight_in += 1 / buffers_at(shop, station).input_capacity / machines
        tight_out += 1 / buffers_at(shop, station).output_capacity / machines
    sizes = (
        shop.vehicles,
        shop.max_jobs,
        machines,
        jobs,
        live,
        shop.max_jobs - state.inside,
    )
    for offset, size in enumerate(sizes):
        row[_SHOP + 4 + offset] = 1 / max(size, 1)
    at = put(row, _SHOP + 10, 1.0, (tight_in, tight_out, jobs / 12, (jobs - live) / 6))
    put(row, at, unit, (float(shop.load_time + shop.unload_time),))


@routine
def _type_columns(
    shop: Shop, work: Reals, mix: Reals, unit: float, jobs: int, first: int, row: Floats
) -> None:
    """`work` is the type's, `mix` that of all remaining jobs, and `first` the type's first step."""
    busiest, overlap, total = 1, 0.0, 0.0
    for station in range(1, shop.stations):
        overlap += work[LOAD + station] * mix[LOAD + station]
        total += mix[LOAD + station]
        if mix[LOAD + station] > mix[LOAD + busiest]:
            busiest = station
    for kind in range(LOAD):
        scale = 1.0 if kind == TRIPS else unit
        put(row, _TYPE + kind, 6 * scale, (work[kind],))
        put(row, _TYPE + LOAD + kind, 2 * scale, (work[kind] - mix[kind] / jobs,))
    visit = step_at(shop, first)
    times = (
        work[LOAD + busiest] - mix[LOAD + busiest] / jobs,
        overlap / total if total else 0.0,
        float(trip(shop, visit.source, visit.station)),
        float(visit.time),
        _empty(shop, visit.station, 0),
    )
    put(row, _TYPE + 2 * LOAD, 2 * unit, times)


@routine
def _step_columns(
    shop: Shop, state: State, after: State, before: Reals, work: Reals, unit: float, row: Floats
) -> None:
    """`before` is all the work left at `state`, and `work` all that is left at `after`."""
    elapsed, was, left = float(after.now - state.now), spans(shop, before), spans(shop, work)
    at = put(row, _STEP, 6 * unit, (elapsed, before[EMPTY] - work[EMPTY]))
    lost = (
        elapsed - (before[CARRYING] - work[CARRYING]) / shop.vehicles,
        elapsed - (before[STAY] - work[STAY]) / shop.max_jobs,
        elapsed + left[0] - was[0],
        elapsed + left[1] - was[1],
        elapsed + left[2] - was[2],
        elapsed + left[3] - was[3],
    )
    at = put(row, at, 4 * unit, lost)
    at = put(row, at, 12 * unit, (left[3] - left[0], left[3] - left[1], left[3] - left[2]))
    at = put(row, at, 24 * unit, (left[3], work[EMPTY] / shop.vehicles))
    whole = left[3] or 1.0
    at = put(row, at, 1.0, (left[0] / whole, left[1] / whole, left[2] / whole))
    at = put(row, at, 1.0, (after.inside / shop.max_jobs, after.idle / shop.vehicles))
    put(row, at, unit, (float(drive_to(shop, after, 0)),))


@routine
def _lead_columns(
    shop: Shop, outlook: Outlook, lead: Lead, unit: float, row: Floats, extended: Extended
) -> None:
    visit = likely_option(shop, outlook, lead.step, extended)
    then = step_at(shop, visit.next)
    row[0], row[1], row[2] = (
        1 / max(lead.copies, 1),
        is_exit(shop, lead.step),
        visit.trips_left == 2,
    )
    at = put(row, 3, 4.0, (float(visit.trips_left),))
    times = (
        float(lead.ready),
        float(trip(shop, 0, lead.station)),
        outlook.approach[lead.station],
        float(trip(shop, lead.station, visit.station)),
        float(0 if is_exit(shop, lead.step) else max(outlook.free[visit.station] - lead.ready, 0)),
        float(visit.time),
        float(then.time),
    )
    at = put(row, at, 2 * unit, times)
    for kind in range(TRIPS):
        at = put(row, at, 4 * unit, (rest(shop, outlook, lead.station, lead.step, kind),))


@inline
def _in_step(shop: Shop, one: int, other: int) -> float:
    """The empty drives from each of one job's next stops to the other's, for up to four stops."""
    total = 0.0
    for _ in range(4):
        if is_exit(shop, one) or is_exit(shop, other):
            break
        total += _empty(shop, step_at(shop, one).station, step_at(shop, other).station)
        one, other = step_at(shop, one).next, step_at(shop, other).next
    return total


@routine
def _columns_of_leads(
    shop: Shop, outlook: Outlook, unit: float, row: Floats, extended: Extended
) -> None:
    at = FIRST_LEAD + LEADS * _PER_LEAD
    for first in range(LEADS):
        one = lead_at(outlook, first)
        if one.ready < NEVER:
            _lead_columns(shop, outlook, one, unit, row[FIRST_LEAD + first * _PER_LEAD :], extended)
        for second in range(LEADS):
            if first == second or min(first, second) >= INSIDE:
                continue
            other = lead_at(outlook, second)
            if one.ready < NEVER and other.ready < NEVER:
                visit = step_at(shop, one.step)
                drives = (
                    _empty(shop, one.station, other.station),
                    _empty(shop, visit.station, other.station),
                    _empty(shop, visit.station, step_at(shop, other.step).station),
                    _in_step(shop, visit.next, other.step),
                    _in_step(shop, visit.next, step_at(shop, other.step).next),
                )
                put(row, at, 2 * unit, drives)
            at += _PER_PAIR


@inline
def _step(shop: Shop, state: State, after: State, job_type: int, is_last: bool) -> bool:
    """False on deadlock. A state that is deadlocked already may have no slot for another job."""
    if state.chosen != NOT_CHOSEN or state.inside == shop.max_jobs:
        return False
    copy_state(state, after)
    return enter(shop, after, job_type) and (not is_last or drain(shop, after) < NEVER)


@kernel
def _observe(
    shop_memory: Ints,
    outlook: Outlook,
    unit: float,
    trial: Ints,
    sums: Reals,
    states: Ints,
    remaining: Ints,
    out: Floats,
    estimates: Reals,
    extended: Extended,
) -> None:
    shop, after, work = as_shop(shop_memory), as_state(trial), outlook.work
    mix, before = sums[0], sums[1]
    for number in range(len(states)):
        state, left = as_state(states[number]), remaining[number]
        jobs = live = 0
        out[number] = 0
        mix[:] = 0
        for job_type in range(shop.types):
            jobs, live = jobs + left[job_type], live + (left[job_type] > 0)
            for kind in range(len(mix)):
                mix[kind] += left[job_type] * outlook.type_work[job_type, kind]
        for kind in range(len(mix)):
            work[kind] = mix[kind]
        look(shop, state, outlook, extended)
        for kind in range(len(mix)):
            before[kind] = work[kind]
        estimates[number] = state.now + spans(shop, before)[3]
        for job_type in range(shop.types):
            if left[job_type] == 0:
                continue
            row, own = out[number, job_type], outlook.type_work[job_type]
            row[HAS_JOBS], row[SHARE] = 1, left[job_type] / jobs
            _shop_columns(shop, state, unit, jobs, live, row)
            _type_columns(shop, own, mix, unit, jobs, first_step(shop, job_type), row)
            if not _step(shop, state, after, job_type, jobs == 1):
                row[DEADLOCKS] = 1
                continue
            for kind in range(len(mix)):
                work[kind] = mix[kind] - own[kind]
            look(shop, after, outlook, extended)
            look_for_types(shop, after, outlook, left, job_type, extended)
            _step_columns(shop, state, after, before, work, unit, row)
            _columns_of_leads(shop, outlook, unit, row, extended)
