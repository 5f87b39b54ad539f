"""An instance in the form that compiled code reads."""

import math
import weakref
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from fmsenv.clock import merged
from fmsenv.instance import Instance, per_machine
from fmsenv.kernel import layout
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.numbering import Families, Steps
from fmsenv.kernel.play import play_batch
from fmsenv.kernel.records import Ints, view
from fmsenv.kernel.step import prepare
from fmsenv.rules import RULES
from fmsenv.times import from_millionths, from_thousandths, to_thousandths

_WIDER = {"alternatives", "setups", "outages", "releases"}  # these need the step's wider form


class Model:
    """An instance in whole ticks. Nothing here is ever written to, so a model can be shared.

    A cost is a whole number of *units*: ticks of makespan × `cost_scale`, plus ticks of lateness
    × `weights`. Without due dates the scale is 1, and a cost is a makespan.

    Attributes:
        tick: thousandths per tick: the largest unit that divides every time of the instance.
        shop: the shop's memory, as `layout` describes it.
        start: the state at time 0, which is the first decision point.
        steps: the `layout.Step` records, as a structured array.
        first_steps: each type's first step. Types that nothing tells apart have the same one.
        options: by type and step, its `numbering.Option`s.
        routes: by type and step, the (station, ticks) of its fastest option.
        releases, dues, weights: by type. One that cannot cost anything is due NEVER, at weight 0.
        families: by station, how many can change a set-up there.
        outages: by station, (start, end) in order and apart.
        settled: the time from which no release or outage lies ahead.
        horizon: no schedule is longer, as from then on some vehicle or machine is always at work.
        max_cost: no schedule costs more.
    """

    def __init__(self, instance: Instance) -> None:
        self.features, jobs = instance.features, instance.jobs
        thousandths = {time: to_thousandths(time) for time in {0, *_times_of(instance)}}
        self.tick = math.gcd(*thousandths.values()) or 1000
        ticks = {time: exact // self.tick for time, exact in thousandths.items()}.__getitem__

        self.travel, self.loaded_travel = (
            np.array([list(map(ticks, row)) for row in matrix], dtype=np.int64)
            for matrix in (instance.travel, instance.loaded_travel or instance.travel)
        )
        self.load_time, self.unload_time = ticks(instance.load_time), ticks(instance.unload_time)
        self.stations, self.vehicles = len(self.travel), instance.vehicles
        self.exit_station, self.stated_max_jobs = instance.exit_station, instance.max_jobs
        self.counts = np.array([job.count for job in jobs], dtype=np.int64)
        buffers = _buffers(instance)
        # One more than the stations and vehicles can hold is a cap that never binds.
        machines = [n for n in range(1, self.stations) if n != self.exit_station]
        self.buffer_places = sum(sum(buffers[n]) for n in machines)
        places = self.buffer_places + len(machines) + self.vehicles + 1
        self.max_jobs = min(instance.max_jobs or NEVER, instance.job_count, places)

        weights = [0 if job.due is None else to_thousandths(job.weight) for job in jobs]
        self._weight_unit = math.gcd(1000, *weights)
        self.cost_scale = 1000 // self._weight_unit
        dates = [
            (
                ticks(job.release),
                ticks(job.due or 0) if weight else NEVER,
                weight // self._weight_unit,
            )
            for job, weight in zip(jobs, weights, strict=True)
        ]
        self.releases, self.dues, self.weights = np.array(dates, dtype=np.int64).T.copy()
        spells: list[list[tuple[int, int]]] = [[] for _ in range(self.stations)]
        for station, start, end in instance.outages:
            spells[station].append((ticks(start), ticks(end)))
        self.outages = list(map(merged, spells))
        ends = (own[-1][1] for own in self.outages if own)
        self.settled = max([*(ticks(job.release) for job in jobs if job.count), *ends])

        families = Families(instance, ticks)
        self.options, self.families = families.options, families.counts
        steps = Steps(families, self.exit_station)
        firsts = [steps.add(route, *own) for route, own in zip(self.options, dates, strict=True)]
        self.first_steps = np.array(firsts, dtype=np.int64)
        records = np.array(steps.records, dtype=np.int64)
        self.steps = view(layout.Step, records.ravel(), count=len(records))
        self.shop = self._shop(RULES.index(instance.rule), buffers, records, steps.changeovers)
        self.start = self._start(instance.vehicle_start)

        changeover = max((time for _, time in steps.changeovers), default=0)
        self.longest_work = int(
            (self.steps["time"] + np.maximum(self.steps["setup"], changeover)).max()
        )
        trip = int(self.travel.max() + self.loaded_travel.max()) + self.load_time + self.unload_time
        self.horizon = self.settled + sum(
            job.count
            * (
                trip
                + sum(trip + max(o.time + max(o.setup, changeover) for o in step) for step in route)
            )
            for job, route in zip(jobs, self.options, strict=True)
        )
        self.max_cost = self.horizon * self.cost_scale + sum(
            job.count * weight * max(0, self.horizon - due)
            for job, (_, due, weight) in zip(jobs, dates, strict=True)
        )
        prepare(self.is_wider)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)
        prepare(self.is_wider)  # this may be another process

    @property
    def is_wider(self) -> bool:
        return not _WIDER.isdisjoint(self.features)

    @cached_property
    def routes(self) -> list[list[tuple[int, int]]]:
        return [[min(step, key=lambda o: o.time)[:2] for step in route] for route in self.options]

    @property
    def cost_unit(self) -> int:
        """Millionths per unit of cost."""
        return self.tick * self._weight_unit

    @property
    def cost_fraction(self) -> tuple[int, int]:
        """A unit of cost in lowest terms. Multiplying and then dividing by it rounds only once."""
        return Fraction(self.cost_unit, 10**6).as_integer_ratio()

    def time(self, ticks: int) -> float:
        """Ticks in the instance's own unit; NEVER is infinite."""
        return math.inf if ticks >= NEVER else from_thousandths(int(ticks) * self.tick)

    def cost(self, units: int) -> float:
        """Units of cost as users see them; NEVER is infinite."""
        return math.inf if units >= NEVER else from_millionths(int(units) * self.cost_unit)

    def costs(self, sequences: Ints, start: Ints | None = None) -> Ints:
        """In units, for unchecked rows of type indices that end a sequence from `start` on."""
        return _play(self.shop, self.start if start is None else start, sequences)

    def makespans(self, sequences: Ints, start: Ints | None = None) -> Ints:
        """As `costs`, but the makespans, in ticks."""
        if not self.weights.any():
            return self.costs(sequences, start)
        state = (self.start if start is None else start).copy()
        view(layout.State, state)["lateness"] = 0
        return _play(self._shop_without_dues, state, sequences)

    @cached_property
    def _shop_without_dues(self) -> Ints:
        memory = self.shop.copy()
        shop = view(layout.Shop, memory)[0]
        shop["cost_scale"] = 1
        view(layout.Step, memory, shop["steps_at"], len(self.steps))["weight"] = 0
        return memory

    def _shop(self, rule: int, buffers: Any, steps: Ints, changeovers: Any) -> Ints:
        machines, outages = [], []
        for spells, families in zip(self.outages, self.families, strict=True):
            machines.append(
                (len(outages) * layout.OUTAGE, len(spells), families, families.bit_length())
            )
            lost = 0
            for start, end in [*spells, (NEVER, NEVER)]:
                outages.append((start, end, lost))
                lost += end - start
        drives = np.stack([self.travel, self.loaded_travel], axis=-1)
        tables = {
            "drives_at": drives,
            "first_steps_at": self.first_steps,
            "steps_at": steps,
            "machines_at": machines,
            "outages_at": outages,
            "changeovers_at": changeovers,
        }
        head = np.zeros(layout.SHOP, dtype=np.int64)
        parts = [np.asarray(part, np.int64).ravel() for part in (head, buffers, *tables.values())]
        memory = np.concatenate(parts)
        shop = view(layout.Shop, memory)[0]
        for name, offset in zip(tables, np.cumsum([len(part) for part in parts])[1:], strict=False):
            shop[name] = offset
        shop["stations"], shop["vehicles"] = self.stations, self.vehicles
        shop["types"], shop["max_jobs"], shop["rule"] = len(self.counts), self.max_jobs, rule
        shop["load_time"], shop["unload_time"] = self.load_time, self.unload_time
        shop["exit_station"], shop["wider"] = self.exit_station, self.is_wider
        shop["cost_scale"], shop["settled"] = self.cost_scale, self.settled
        shop["vehicles_at"] = layout.STATE + self.stations * layout.STATION
        shop["work_at"] = shop["vehicles_at"] + self.vehicles * layout.VEHICLE
        shop["jobs_at"] = shop["work_at"] + self.is_wider * self.stations * layout.WORK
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


def lateness_of(state: Ints) -> int:
    """For Python: the weighted lateness of a state's completed jobs, in units of cost."""
    return int(view(layout.State, state)["lateness"][0])


def _play(shop: Ints, start: Ints, sequences: Ints) -> Ints:
    out = np.empty(len(sequences), dtype=np.int64)
    play_batch(shop, start, np.empty_like(start), np.require(sequences, np.int64, ["C", "W"]), out)
    return out


def _times_of(instance: Instance) -> Iterator[float]:
    yield from (instance.load_time, instance.unload_time)
    for row in (*instance.travel, *(instance.loaded_travel or ())):
        yield from row
    for job in instance.jobs:
        yield from (job.release, job.due or 0)
        for step in job.steps:
            for option in step.options:
                yield from option[1:]
    yield from (entry.time for entry in instance.changeovers)
    for outage in instance.outages:
        yield from outage[1:]


def _buffers(instance: Instance) -> list[tuple[int, int]]:
    """Each station's capacities. L/U and the exit always have room."""
    sides = (
        per_machine(instance, instance.input_capacity),
        per_machine(instance, instance.output_capacity),
    )
    buffers = [(NEVER, NEVER), *((a or NEVER, b or NEVER) for a, b in zip(*sides, strict=True))]
    buffers[instance.exit_station] = NEVER, NEVER
    return buffers
