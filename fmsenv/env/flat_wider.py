"""The parts that the flat observation gains, at its end, for the features that a shop uses."""

from fmsenv.env.scales import FINE, Floats, Scales, put_code
from fmsenv.kernel.jit import inline, routine
from fmsenv.kernel.layout import NEVER, Shop, State, first_step, machine_at, step_at, work_at
from fmsenv.kernel.outages import next_outage


@inline
def _until(scales: Scales, state: State, date: int) -> float:
    return min(max(date - state.now, 0) / scales.last_date, 1.0)


@inline
def _put_dates(shop: Shop, scales: Scales, state: State, out: Floats, at: int) -> int:
    """The clock stops at the last date, since nothing depends on it after that."""
    clock = min(state.now, scales.last_date)
    if scales.clock_width:
        out[at] = clock / scales.last_date
    for digits in range(1, scales.clock_width):
        out[at + digits], clock = clock % FINE / FINE, clock // FINE
    at += scales.clock_width
    for job_type in range(shop.types):
        step = step_at(shop, first_step(shop, job_type))
        if scales.releases:
            out[at] = _until(scales, state, step.release)
            at += 1
        if scales.dues:
            out[at], out[at + 1] = _until(scales, state, step.due), step.due <= state.now
            at += 2
    return at


@routine
def put_wider(shop: Shop, scales: Scales, state: State, out: Floats) -> int:
    at = _put_dates(shop, scales, state, out, scales.wider_at)
    for number in range(1, shop.stations):
        machine = machine_at(shop, number)
        if machine.families:
            at = put_code(out, at, work_at(shop, state, number).family, machine.families + 1)
        if machine.outages:
            outage = next_outage(shop, number, state.now)
            is_down = outage.start <= state.now
            change = outage.end if is_down else outage.start
            out[at], out[at + 1] = is_down, _until(scales, state, change) if change < NEVER else 1
            at += 2
    return at
