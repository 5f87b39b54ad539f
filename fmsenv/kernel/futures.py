"""Other futures for a state: all that has not played out is drawn anew, given what has been seen.

Nothing here reads a draw that lies ahead, so states that agree up to now get the same futures.
"""

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.draws import (
    DRAWS,
    FAILURE,
    REPAIR,
    as_bits,
    as_real,
    draw_seed,
    exponential,
    factor_above,
    stretched,
    uniform,
)
from fmsenv.kernel.layout import (
    FETCHING,
    IDLE,
    NEVER,
    NOMINAL,
    Shop,
    State,
    as_shop,
    as_state,
    journey_at,
    machine_at,
    next_step,
    progress_at,
    station_at,
    vehicle_at,
)
from fmsenv.kernel.outages import finish
from fmsenv.kernel.random_times import expected_work, seen_at


@inline
def _redraw_operation(shop: Shop, state: State, number: int) -> None:
    station, progress = station_at(state, number), progress_at(shop, state, number)
    if station.due == NEVER:
        progress.taken = progress.setup = progress.stated = progress.fails = progress.repair = 0
        return
    seen, machine = seen_at(shop, state, number), machine_at(shop, number)
    left = expected_work(shop, state, number)
    if not seen.has_failed:
        progress.fails, progress.repair = NEVER, 0
    if state.scenario == NOMINAL:
        if seen.in_repair:
            progress.repair = seen.repaired_for + max(1, machine.mttr)
        station.due = finish(shop, number, state.now, max(1, left))
        return
    seed = draw_seed(shop, state, station.job, next_step(shop, state, station.job).trips_left + 1)
    # Once the set-up is over, the processing and the time to failure are known to be longer.
    processed = max(0, seen.spent - progress.setup)
    least = processed + 1 if seen.spent >= progress.setup else 0
    share = (least - 0.5) / max(progress.stated, 1)
    by = factor_above(as_real(shop.work_variance), share, seed, False)
    time = max(least, stretched(progress.stated, by))
    if seen.in_repair:  # an exponential time forgets how long it has run
        progress.repair = seen.repaired_for + max(1, exponential(machine.mttr, seed, REPAIR))
    elif machine.mtbf and not seen.has_failed:
        lasts = max(least, processed + exponential(machine.mtbf, seed, FAILURE))
        if lasts < time:
            progress.fails = progress.setup + lasts
            progress.repair = exponential(machine.mttr, seed, REPAIR)
    left = progress.setup + time - seen.spent + progress.repair - seen.repaired_for
    station.due = finish(shop, number, state.now, left)


@inline
def _redraw_journey(shop: Shop, state: State, number: int) -> None:
    """Both drives of a trip have one factor, so the empty drive gives the loaded one away."""
    vehicle, journey = vehicle_at(shop, state, number), journey_at(shop, state, number)
    if vehicle.phase == IDLE:
        journey.began = journey.stated = journey.stated_empty = journey.empty = journey.factor = 0
        return
    if vehicle.due == NEVER:
        return  # it was sent ahead, and only its picture is wanted
    handling = shop.load_time if vehicle.phase == FETCHING else shop.unload_time
    is_driving, driven = state.now < vehicle.due - handling, state.now - journey.began
    is_first_drive = is_driving and vehicle.phase == FETCHING
    by = 1.0
    if state.scenario != NOMINAL and shop.travel_variance:
        seed = draw_seed(shop, state, vehicle.job, next_step(shop, state, vehicle.job).trips_left)
        least = (driven + 0.5) / journey.stated if is_driving else 0.0
        if is_first_drive or journey.stated_empty == 0:
            by = factor_above(as_real(shop.travel_variance), least, seed, True)
        else:  # known but for the rounding of the empty drive
            least = max(least, (journey.empty - 0.5) / journey.stated_empty)
            most = max(least, (journey.empty + 0.5) / journey.stated_empty)
            by = least + (most - least) * uniform(seed, DRAWS + FAILURE)
    journey.factor = as_bits(by)
    if is_driving:
        length = max(driven + 1, stretched(journey.stated, by))
        vehicle.due = journey.began + length + handling
        if is_first_drive:
            journey.empty = length


@routine
def redraw(shop: Shop, state: State, scenario: int) -> None:
    """Moves a decision point of a shop with chance into another scenario.

    In the NOMINAL one, what is under way takes what is left of its stated time, or else a tick.
    """
    state.scenario, state.last_entry = scenario, min(state.last_entry, state.now)
    for number in range(1, shop.stations):
        _redraw_operation(shop, state, number)
    for number in range(shop.vehicles):
        _redraw_journey(shop, state, number)


@kernel
def redraw_each(shop_memory: Ints, states: Ints, scenarios: Ints) -> None:
    for row in range(len(states)):
        redraw(as_shop(shop_memory), as_state(states[row]), scenarios[row])
