"""The observation "graph": operations, machines and vehicles as nodes, with typed edges.

An operation node is a step that a visible job has not begun, or its trip to the exit. Copies of a
type that wait to enter share their nodes. Every station is a machine node. Nodes and edges fill
their arrays from the front; the rest is 0 in features and -1 in indices. Features are scaled as in
the observation "rows".
"""

from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces

from fmsenv.compiler.jit import inline, kernel, routine
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.scales import Floats
from fmsenv.env.trips.forecast import (
    Forecast,
    foresee,
    machine_forecast,
    read_forecast,
    rest_after,
    vehicle_forecast,
)
from fmsenv.env.trips.padding import Padding
from fmsenv.env.trips.rows import squashed
from fmsenv.kernel.choices import (
    ENTER,
    WAIT,
    Play,
    choice_at,
    is_visible,
    read_play,
    state_of,
    waiting_of,
)
from fmsenv.kernel.layout import (
    NEVER,
    NO_JOB,
    NO_VEHICLE,
    Shop,
    as_shop,
    drive,
    first_step,
    job_at,
    options_of,
    station_at,
    step_at,
    vehicle_at,
    work_at,
)
from fmsenv.kernel.machine_choice import opens_at
from fmsenv.kernel.offers import is_idle
from fmsenv.kernel.setups import setup_time

OPERATION_COLUMNS = (
    *("present", "is_next", "has_machine", "is_exit", "is_outside"),
    *("copies", "processing", "ready_in", "time_after", "steps_after", "weight", "due_slack"),
)
MACHINE_COLUMNS = (
    *("present", "is_machine", "works", "is_blocked"),
    *("opens_in", "ready_in", "free_in", "load", "input_queue", "output_queue"),
)
VEHICLE_COLUMNS = "present", "is_idle", "free_in"
_OPERATIONS, _PRECEDES, _RUNS_ON, _LIES_AT, _CARRIES, _NODES_AT = range(6)  # in the scratch


class Graph(NamedTuple):
    """An array of edges has two rows: the nodes that they come from, and those that they go to."""

    operations: Floats
    machines: Floats
    vehicles: Floats
    precedes: Ints  # operation -> the job's next operation
    runs_on: Ints  # operation -> each machine that it may still go to
    runs_on_features: Floats  # processing, and the set-up after the machine's queue
    lies_at: Ints  # a job's next operation -> where the job is, unless a vehicle was sent for it
    carries: Ints  # vehicle -> the operation that it was sent for
    heads_for: Ints  # vehicle -> where it is next idle
    drives_to: Ints  # machine -> machine
    drives_to_features: Floats  # the empty and the loaded drive
    choices: Ints  # by action: its operation, machine and vehicle


def graph_space(padding: Padding) -> spaces.Dict:
    operations, machines, vehicles = padding.operations, padding.machines, padding.vehicles
    last_node = max(operations, machines, vehicles)

    def features(rows: int, columns: int) -> spaces.Box:
        return spaces.Box(-1.0, 1.0, (rows, columns), np.float32)

    def indices(rows: int, columns: int) -> spaces.Box:
        return spaces.Box(-1, last_node, (rows, columns), np.int64)

    return spaces.Dict(
        operations=features(operations, len(OPERATION_COLUMNS)),
        machines=features(machines, len(MACHINE_COLUMNS)),
        vehicles=features(vehicles, len(VEHICLE_COLUMNS)),
        precedes=indices(2, operations),
        runs_on=indices(2, padding.options),
        runs_on_features=features(padding.options, 2),
        lies_at=indices(2, operations),
        carries=indices(2, vehicles),
        heads_for=indices(2, vehicles),
        drives_to=indices(2, machines**2),
        drives_to_features=features(machines**2, 2),
        choices=indices(padding.actions, 3),
    )


def new_scratch(types: int, state_size: int) -> Ints:
    """Room for how full the arrays are, and for the first node of each type and of each job."""
    return np.zeros(_NODES_AT + types + state_size, dtype=np.int64)


@inline
def _put(row: Floats, flags: Any, amounts: Any) -> None:
    for column in range(len(flags)):
        row[column] = flags[column]
    for column in range(len(amounts)):
        row[len(flags) + column] = squashed(amounts[column])


@inline
def _link(edges: Ints, scratch: Ints, kind: int, source: int, target: int) -> None:
    edges[0, scratch[kind]], edges[1, scratch[kind]] = source, target
    scratch[kind] += 1


@routine
def _add_job(
    shop: Shop,
    play: Play,
    forecast: Forecast,
    graph: Graph,
    scratch: Ints,
    step: int,
    ready: int,
    waiting: int,
    has_machine: bool,
) -> int:
    """Adds the operations from that step on. Returns the first one's node, or -1 if none is left.

    `waiting` is the number of copies outside the shop, or 0 for a job inside.
    """
    state, first_node, per_unit = state_of(play), scratch[_OPERATIONS], 1 / forecast.unit
    for later in range(step_at(shop, step).trips_left - state.no_return):
        own, node = step_at(shop, step), scratch[_OPERATIONS]
        scratch[_OPERATIONS] += 1
        after, (first, end) = NEVER, options_of(shop, step)
        for number in range(first, end):
            option, after = step_at(shop, number), min(after, rest_after(forecast, number).time)
            setup = setup_time(shop, machine_forecast(forecast, option.station).family, option)
            features = graph.runs_on_features[scratch[_RUNS_ON]]
            features[0], features[1] = squashed(option.time * per_unit), squashed(setup * per_unit)
            _link(graph.runs_on, scratch, _RUNS_ON, node, option.station)
        if later:
            _link(graph.precedes, scratch, _PRECEDES, node - 1, node)
        flags = True, later == 0, later == 0 and has_machine, own.trips_left == 1, waiting > 0
        slack = own.due - ready - own.time - after if own.weight else 0
        amounts = (
            float(max(1, waiting)),
            own.time * per_unit,
            (ready - state.now) * per_unit,
            after * per_unit * 0.5,
            float(max(0, own.trips_left - 2)),
            2 * own.weight / max(1, forecast.heaviest),
            slack * per_unit * 0.5,
        )
        _put(graph.operations[node], flags, amounts)
        ready, step = ready + own.time, own.next
    return first_node if scratch[_OPERATIONS] > first_node else -1


@inline
def _add_job_at(
    shop: Shop,
    play: Play,
    forecast: Forecast,
    graph: Graph,
    scratch: Ints,
    job: int,
    station: int,
    ready: int,
    has_machine: bool,
) -> None:
    step = job_at(state_of(play), job).step
    node = _add_job(shop, play, forecast, graph, scratch, step, ready, 0, has_machine)
    scratch[_NODES_AT + shop.types + job] = node
    if node >= 0:
        _link(graph.lies_at, scratch, _LIES_AT, node, station)


@inline
def _add_station(
    shop: Shop, play: Play, forecast: Forecast, graph: Graph, scratch: Ints, number: int
) -> None:
    state, per_unit = state_of(play), 1 / forecast.unit
    now, station, machine = state.now, station_at(state, number), machine_forecast(forecast, number)
    works, holds = station.due < NEVER, station.job != NO_JOB
    flags = True, number != 0 and number != shop.exit_station, works, holds and not works
    amounts = (
        (opens_at(shop, state, number) - now) * per_unit,
        (machine.ready - now) * per_unit,
        (machine.free - now) * per_unit,
        machine.load * per_unit * 0.5,
        float(station.expected),
        float(station.waiting),
    )
    _put(graph.machines[number], flags, amounts)
    for target in range(shop.stations):
        edge, times = number * shop.stations + target, drive(shop, number, target)
        graph.drives_to[0, edge], graph.drives_to[1, edge] = number, target
        graph.drives_to_features[edge, 0] = squashed(times.empty * per_unit)
        graph.drives_to_features[edge, 1] = squashed(times.loaded * per_unit)
    if holds and work_at(shop, state, number).vehicle == NO_VEHICLE:
        _add_job_at(shop, play, forecast, graph, scratch, station.job, number, machine.ready, False)
    for job, is_input in (station.first_in, True), (station.first_out, False):
        while job != NO_JOB:
            _add_job_at(shop, play, forecast, graph, scratch, job, number, now, is_input)
            job = job_at(state, job).behind


@inline
def _add_vehicle(
    shop: Shop, play: Play, forecast: Forecast, graph: Graph, scratch: Ints, number: int
) -> None:
    state, ahead = state_of(play), vehicle_forecast(forecast, number)
    free_in = (ahead.free - state.now) / forecast.unit
    _put(graph.vehicles[number], (True, bool(is_idle(shop, state, number))), (free_in,))
    graph.heads_for[0, number], graph.heads_for[1, number] = number, ahead.station
    job = vehicle_at(shop, state, number).job
    if job != NO_JOB:
        step = job_at(state, job).step
        node = _add_job(shop, play, forecast, graph, scratch, step, ahead.free, 0, True)
        _link(graph.carries, scratch, _CARRIES, number, node)


@kernel
def put_graph(
    shop_memory: Ints, memory: Ints, play_memory: Ints, graph: Graph, scratch: Ints
) -> None:
    """Writes a play's graph into arrays that hold only padding."""
    shop, play, forecast = as_shop(shop_memory), read_play(play_memory, 0), read_forecast(memory, 0)
    foresee(shop, play, memory)
    for count in range(_NODES_AT):
        scratch[count] = 0
    for job_type in range(shop.types):
        step, waiting = first_step(shop, job_type), waiting_of(play, job_type).value
        if waiting and is_visible(shop, play, job_type):
            ready = max(state_of(play).now, step_at(shop, step).release)
            node = _add_job(shop, play, forecast, graph, scratch, step, ready, waiting, False)
            scratch[_NODES_AT + job_type] = node
            if node >= 0:
                _link(graph.lies_at, scratch, _LIES_AT, node, step_at(shop, step).source)
    for number in range(shop.stations):
        _add_station(shop, play, forecast, graph, scratch, number)
    for number in range(shop.vehicles):
        _add_vehicle(shop, play, forecast, graph, scratch, number)
    for action in range(play.choices):
        choice, row = choice_at(play, action), graph.choices[action]
        if choice.kind != WAIT:
            holder = choice.job_type if choice.kind == ENTER else shop.types + choice.job
            row[0], row[2] = scratch[_NODES_AT + holder], choice.vehicle
            row[1] = step_at(shop, choice.option).station
