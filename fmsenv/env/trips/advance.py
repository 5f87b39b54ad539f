"""One step for a batch of plays, in one compiled call, and what Python can read of a play."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.env.batch import NO_ACTION, put_scores, read_units
from fmsenv.env.observations.scales import Floats
from fmsenv.env.trips.forecast import foresee, read_forecast, rest_after, timing_of
from fmsenv.env.trips.rows import WIDTH, put_rows
from fmsenv.kernel.choices import (
    FETCH,
    PLAY,
    STAY,
    WAIT,
    Choice,
    Play,
    choice_at,
    is_visible,
    read_play,
    state_of,
    take,
)
from fmsenv.kernel.lateness import overdue
from fmsenv.kernel.layout import (
    Shop,
    State,
    as_shop,
    drive,
    first_step,
    job_at,
    station_at,
    step_at,
)
from fmsenv.kernel.machine_choice import opens_at, work_with
from fmsenv.kernel.outages import finish
from fmsenv.kernel.step import RUNNING, cost_so_far


@inline
def _lateness_ahead(shop: Shop, play: Play, waiting: Ints) -> int:
    """What the visible jobs that are not complete have already paid for being late."""
    state = state_of(play)
    total = overdue(shop, state, waiting)
    for job_type in range(shop.types):
        if not is_visible(shop, play, job_type):
            step = step_at(shop, first_step(shop, job_type))
            total -= waiting[job_type] * step.weight * max(0, state.now - step.due)
    return total


@kernel
def advance(
    shop_memory: Ints,
    units: Ints,
    forecast: Ints,
    plays: Ints,
    actions: Ints,
    scores: NDArray[np.float64],
    masks: NDArray[np.int8],
    rows: Floats,
    has_dues: bool,
) -> int:
    """Steps every play that is running. An action that is not allowed is replaced by action 0.

    `rows` has a block for each play, as high as `masks` is wide. If `masks` has no columns, the
    rows of the plays follow each other instead. With no `rows`, nothing is observed.
    Returns the number of choices of all plays together.
    """
    shop, height, total = as_shop(shop_memory), masks.shape[1], 0
    for number in range(len(plays)):
        play, action = read_play(plays[number], 0), actions[number]
        if play.status != RUNNING:
            continue
        before, state = play.choices, state_of(play)
        if action != NO_ACTION or before == 0:
            take(shop, play, action if action < before else 0)
        if action != NO_ACTION:
            cost = cost_so_far(shop, state)
            if has_dues:
                cost += _lateness_ahead(shop, play, plays[number, PLAY:])
            put_scores(read_units(units, 0), state.now, cost, play.status, scores[number])
        for row in range(max(before, play.choices) if height else 0):
            masks[number, row] = row < play.choices
        if len(rows):
            own = rows[number * height if height else total :]
            if play.choices:
                foresee(shop, play, forecast)
                put_rows(shop, play, read_forecast(forecast, 0), own)
            for row in range(play.choices, before if height else 0):
                for column in range(WIDTH):
                    own[row, column] = 0
        total += play.choices
    return total


class Details(NamedTuple):
    """The numbers of `trips.choices.Choice`, in its order. From `now` on they are ticks."""

    job_type: int
    step: int
    source: int
    target: int
    vehicle: int
    place: int
    source_queue: int
    target_queue: int
    steps_left: int
    now: int
    ready: int
    empty_drive: int
    loading: int
    loaded_drive: int
    arrival: int
    setup: int
    processing: int
    start: int
    end: int
    opens: int
    line_end: int
    work_left: int


@inline
def _place_in_buffer(state: State, choice: Choice) -> int:
    place, job = 0, station_at(state, choice.source).first_out
    while choice.kind == FETCH and job != choice.job:
        place, job = place + 1, job_at(state, job).behind
    return place


@kernel
def put_details(shop_memory: Ints, memory: Ints, play_memory: Ints, out: Ints) -> None:
    """Writes a row for each choice of a play: its kind and, unless it waits, its `Details`."""
    shop, play, forecast = as_shop(shop_memory), read_play(play_memory, 0), read_forecast(memory, 0)
    state = state_of(play)
    foresee(shop, play, memory)
    for action in range(play.choices):
        choice = choice_at(play, action)
        out[action, 0] = choice.kind
        if choice.kind == WAIT:
            continue
        option, timing = step_at(shop, choice.option), timing_of(shop, state, forecast, choice)
        source, target = choice.source, option.station
        details = Details(
            job_type=choice.job_type,
            step=step_at(shop, first_step(shop, choice.job_type)).trips_left - option.trips_left,
            source=source,
            target=target,
            vehicle=choice.vehicle,
            place=_place_in_buffer(state, choice),
            source_queue=station_at(state, source).waiting,
            target_queue=station_at(state, target).expected,
            steps_left=option.trips_left - 1,
            now=state.now,
            ready=timing.ready,
            empty_drive=timing.reached - state.now,
            loading=timing.loading,
            loaded_drive=drive(shop, source, target).loaded * (choice.kind != STAY),
            arrival=timing.arrival,
            setup=timing.setup,
            processing=option.time,
            start=timing.start,
            end=timing.end,
            opens=opens_at(shop, state, target),
            line_end=finish(shop, target, state.now, work_with(shop, state, option)),
            work_left=option.time + rest_after(forecast, choice.option).work,
        )
        for column in range(len(details)):
            out[action, 1 + column] = details[column]
