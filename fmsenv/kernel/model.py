"""An instance in the form that compiled code reads."""

import math
import weakref
from itertools import chain

import numpy as np

from fmsenv.instance import Instance, per_machine
from fmsenv.kernel import layout
from fmsenv.kernel.layout import HOME, NEVER
from fmsenv.kernel.play import play_batch
from fmsenv.kernel.records import Ints, view
from fmsenv.times import from_thousandths, to_thousandths
from fmsenv.validation import RULES, Matrix


class Model:
    """An instance in whole ticks. Nothing here is ever written to, so a model can be shared.

    Attributes:
        tick: thousandths per tick: the largest unit that divides every time of the instance.
        shop: the shop's memory, as `layout` describes it.
        start: the state at time 0, which is the first decision point.
        steps: the `layout.Step` records, as a structured array.
        first_steps: each type's first step. Types with the same route have the same one.
        routes: each type's (station, ticks) pairs.
        horizon: no schedule is longer, because some vehicle or machine is always at work.
    """

    def __init__(self, instance: Instance) -> None:
        if instance.features:
            raise NotImplementedError(f"The simulator lacks: {sorted(instance.features)}")
        travel = _thousandths(instance.travel)
        loaded = _thousandths(instance.loaded_travel or instance.travel)
        handling = [to_thousandths(instance.load_time), to_thousandths(instance.unload_time)]
        routes = [[(s, to_thousandths(time)) for s, time in job.route] for job in instance.jobs]
        processing = (time for _, time in chain.from_iterable(routes))
        self.tick = math.gcd(*travel.flat, *loaded.flat, *handling, *processing) or 1000

        self.travel, self.loaded_travel = travel // self.tick, loaded // self.tick
        self.load_time, self.unload_time = (time // self.tick for time in handling)
        self.routes = [[(s, time // self.tick) for s, time in route] for route in routes]
        self.counts = np.array([job.count for job in instance.jobs], dtype=np.int64)
        self.stations, self.vehicles = len(travel), instance.vehicles
        self.stated_max_jobs = instance.max_jobs
        inputs, outputs = (
            [NEVER, *(capacity or NEVER for capacity in per_machine(instance, capacities))]
            for capacities in (instance.input_capacity, instance.output_capacity)
        )
        # One more than the stations and vehicles can hold is a cap that never binds.
        places = sum(inputs[1:]) + sum(outputs[1:]) + self.stations + self.vehicles
        self.max_jobs = min(instance.max_jobs or NEVER, instance.job_count, places)

        steps, self.first_steps = _shared_steps(self.routes)
        self.steps = view(layout.Step, steps.ravel(), count=len(steps))
        self.shop = self._shop(RULES.index(instance.rule), np.array([inputs, outputs]).T, steps)
        self.start = self._start(instance.vehicle_start)
        trip = int(self.travel.max() + self.loaded_travel.max()) + self.load_time + self.unload_time
        self.horizon = sum(
            job.count * (trip * (len(route) + 1) + sum(time for _, time in route))
            for job, route in zip(instance.jobs, self.routes, strict=True)
        )

    def time(self, ticks: int) -> float:
        """Ticks in the instance's own unit; NEVER is infinite."""
        return math.inf if ticks >= NEVER else from_thousandths(int(ticks) * self.tick)

    def makespans(self, sequences: Ints, start: Ints | None = None) -> Ints:
        """In ticks, for unchecked rows of type indices that end a sequence from `start` on."""
        out = np.empty(len(sequences), dtype=np.int64)
        rows = np.require(sequences, np.int64, ["C", "W"])
        scratch = np.empty_like(self.start)
        play_batch(self.shop, self.start if start is None else start, scratch, rows, out)
        return out

    def _shop(self, rule: int, buffers: Ints, steps: Ints) -> Ints:
        drives = np.stack([self.travel, self.loaded_travel], axis=-1)
        parts = [np.zeros(layout.SHOP, dtype=np.int64), buffers, drives, self.first_steps, steps]
        ends = np.cumsum([part.size for part in parts])
        memory = np.concatenate([part.ravel() for part in parts])
        shop = view(layout.Shop, memory)[0]
        shop["stations"], shop["vehicles"] = self.stations, self.vehicles
        shop["types"], shop["max_jobs"], shop["rule"] = len(self.counts), self.max_jobs, rule
        shop["load_time"], shop["unload_time"] = self.load_time, self.unload_time
        shop["drives_at"], shop["first_steps_at"], shop["steps_at"] = ends[1:4]
        shop["vehicles_at"] = layout.STATE + self.stations * layout.STATION
        shop["jobs_at"] = shop["vehicles_at"] + self.vehicles * layout.VEHICLE
        shop["state_size"] = shop["jobs_at"] + self.max_jobs * layout.JOB
        return memory

    def _start(self, vehicle_start: int) -> Ints:
        shop = view(layout.Shop, self.shop)[0]
        memory = np.zeros(shop["state_size"], dtype=np.int64)
        state = view(layout.State, memory)[0]
        state["idle"], state["chosen"] = self.vehicles, layout.NOT_CHOSEN
        state["unused"] = shop["jobs_at"]
        view(layout.Station, memory, layout.STATE, self.stations)["due"] = NEVER
        vehicles = view(layout.Vehicle, memory, shop["vehicles_at"], self.vehicles)
        vehicles["due"], vehicles["station"] = NEVER, vehicle_start
        return memory


_models: dict[int, Model] = {}


def model_of(instance: Instance) -> Model:
    """The instance's model, which is built once and lives as long as the instance does."""
    model = _models.get(id(instance))
    if model is None:
        model = _models[id(instance)] = Model(instance)
        weakref.finalize(instance, _models.pop, id(instance), None)
    return model


def now_of(state: Ints) -> int:
    """For Python: a state's clock, in ticks."""
    return int(view(layout.State, state)["now"][0])


def _thousandths(matrix: Matrix) -> Ints:
    return np.array([[to_thousandths(time) for time in row] for row in matrix], dtype=np.int64)


def _shared_steps(routes: list[list[tuple[int, int]]]) -> tuple[Ints, Ints]:
    """Each distinct end of a route as one step, so that jobs with the same future are equal."""
    numbers = {(0, 0, HOME, 1): HOME}
    first_steps = []
    for route in routes:
        step = HOME
        for trips_left, (station, time) in enumerate(reversed(route), start=2):
            step = numbers.setdefault((station, time, step, trips_left), len(numbers))
        first_steps.append(step)
    return np.array(list(numbers), dtype=np.int64), np.array(first_steps, dtype=np.int64)
