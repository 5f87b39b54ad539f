"""How the flat observation writes a number, and how wide its parts are."""

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints, reader, view, words_in
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.model import Model

Floats = NDArray[np.float32]

ONE_HOT_UP_TO = 32  # values; a code for more is binary
EXACT_UP_TO = 2**23  # ticks; a float32 share of a longer time cannot tell them all apart
FINE = 2**20  # so such a time comes with its remainder by this
BUFFERED_HEAD = 4  # in an input buffer, in an output buffer, rank of its ready time, ready now
PER_OPERATION, PER_JOURNEY = 5, 3  # columns, with chance


class Scales:
    """What the observation divides by, and how wide its parts are."""

    size: int
    jobs: int
    max_jobs: int
    steps: int
    longest_leg: int  # of a trip: driving empty and loading, or driving loaded and unloading
    longest_operation: int  # with its set-up
    most_trips: int
    time_width: int
    station_width: int
    step_width: int
    job_width: int
    extensions_at: int  # where the parts begin that the paper's shop lacks
    last_date: int  # the latest release, due date or end of an outage
    date_scale: int  # what the time until a date is divided by
    clock_width: int
    releases: int  # 1 if the types have a column for it
    dues: int


SCALES = words_in(Scales)
read_scales = reader(Scales)


def scales_of(model: Model) -> Ints:
    """The model's `Scales`. The first word is the length of an observation."""
    memory = np.zeros(SCALES, dtype=np.int64)
    scales = view(Scales, memory)[0]
    leg = max(model.travel.max() + model.load_time, model.loaded_travel.max() + model.unload_time)
    time = 1 if max(leg, model.longest_work) <= EXACT_UP_TO else 2
    station, step = _code_width(model.stations), _code_width(len(model.steps))
    job = step + station + 2
    last = max(model.settled, model.dues.max(initial=0, where=model.dues < NEVER))
    clock = sum(last > most for most in (0, EXACT_UP_TO, EXACT_UP_TO * FINE))

    scales["jobs"], scales["max_jobs"] = model.counts.sum(), model.max_jobs
    scales["steps"], scales["most_trips"] = len(model.steps), model.steps["trips_left"].max()
    scales["longest_leg"], scales["longest_operation"] = max(leg, 1), max(model.longest_work, 1)
    scales["time_width"], scales["station_width"] = time, station
    scales["step_width"], scales["job_width"] = step, job
    scales["last_date"], scales["clock_width"] = max(last, 1), clock
    scales["date_scale"] = _date_scale(model) if "hours" in model.features else max(last, 1)
    scales["releases"], scales["dues"] = model.releases.any(), model.weights.any()
    scales["extensions_at"] = (
        (2 * len(model.counts) + 1)
        + model.vehicles * (2 + time + station + job)
        + (model.stations - 1) * (4 + time + job)
        + min(model.max_jobs, model.buffer_places) * (BUFFERED_HEAD + station + job)
    )
    scales["size"] = (
        scales["extensions_at"]
        + clock
        + len(model.counts) * (scales["releases"] + 2 * scales["dues"])
        + sum(_code_width(families + 1) for families in model.families if families)
        + 2 * sum(map(bool, [*model.outages, *model.vehicle_outages]))
        + model.has_chance * PER_OPERATION * (model.stations - 1)
        + bool(model.variability.travel) * PER_JOURNEY * model.vehicles
    )
    return memory


def _date_scale(model: Model) -> int:
    """Where outages repeat, the last of them is too far off to measure the next one by."""
    dates = [1, model.releases.max(), model.dues.max(initial=0, where=model.dues < NEVER)]
    for outages in (*model.outages, *model.vehicle_outages):
        dates.append(np.diff(np.ravel(outages)[:-1], prepend=0).max(initial=0))
    return int(max(dates))


def _code_width(values: int) -> int:
    return values if values <= ONE_HOT_UP_TO else values.bit_length()


@inline
def put_code(out: Floats, at: int, value: int, values: int) -> int:
    """Returns where the code ends."""
    if values <= ONE_HOT_UP_TO:
        out[at + value] = 1
        return at + values
    digits = value + 1  # so that no code is all zeros
    while values:
        out[at] = digits & 1
        at, digits, values = at + 1, digits >> 1, values >> 1
    return at


@inline
def put_time(scales: Scales, out: Floats, at: int, ticks: int, longest: int) -> None:
    out[at] = ticks / longest
    if scales.time_width == 2:
        out[at + 1] = ticks % FINE / FINE
