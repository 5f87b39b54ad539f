"""An instance as tables of whole numbers."""

import math
from functools import cached_property

import numpy as np

from fmsenv.compiler.records import view
from fmsenv.kernel import layout
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.numbering import Families, Steps
from fmsenv.shop.chance import MOST_MEANS, Variability, breakdown_at, largest_factor
from fmsenv.shop.features import CHANCE
from fmsenv.shop.instance import Instance, per_machine
from fmsenv.shop.times import from_millionths, from_thousandths, to_thousandths

_PLAIN = frozenset({"exit", "due_dates", "overdue"})  # the features that the step's plain form has


class Tables:
    """An instance in whole ticks.

    A cost is a whole number of *units*: ticks of makespan × `cost_scale`, plus ticks of lateness
    × `weights`. Without due dates the scale is 1, and a cost is a makespan.

    A model with `chance` can play scenarios too. Its tick is a thousandth, as with `finest`.
    A `free` one has the extended form of the state whatever the shop.

    Attributes:
        tick: thousandths per tick: the largest unit that divides every time of the instance.
        steps: the `layout.Step` records, as a structured array.
        first_steps: each type's first step. Types that nothing tells apart have the same one.
        options: by type and step, its `numbering.Option`s.
        routes: by type and step, the (station, ticks) of its fastest option.
        origins: by type, the station where its first trip starts.
        releases, dues, weights: by type. One that cannot cost anything is due NEVER, at weight 0.
        families: by station, how many can change a set-up there.
        first_families: by station, the one that it is set up for at time 0.
        outages, vehicle_outages: by station or vehicle, (start, end) in order and apart.
            Time off shift is among them.
        means: by station, (mtbf, mttr); zeros where nothing fails.
        settled: the time from which no release or outage lies ahead.
        too_late: a play that lasts until then has a job on a machine whose last shift is over,
            and counts as a deadlock. NEVER unless hours differ.
        horizon: no schedule is longer, as from then on some vehicle or machine is always at work.
        max_cost: no schedule costs more.
    """

    def __init__(self, instance: Instance, chance: bool, free: bool, finest: bool) -> None:
        self.has_chance, jobs = chance, instance.jobs
        self.features = instance.features if chance else instance.features - CHANCE
        self.is_extended = free or not self.features <= _PLAIN
        self.stay_at_station = "stays" in self.features
        thousandths = {time: to_thousandths(time) for time in _times_of(instance)}
        downtime = instance.downtime()
        edges = np.concatenate(downtime.machines + downtime.vehicles, axis=None)
        common = math.gcd(*thousandths.values(), np.gcd.reduce(edges)) or 1000
        self.tick = 1 if chance or finest else common
        ticks = {time: exact // self.tick for time, exact in thousandths.items()}.__getitem__

        self.travel, self.loaded_travel = (
            np.array([list(map(ticks, row)) for row in matrix], dtype=np.int64)
            for matrix in (instance.travel, instance.loaded_travel or instance.travel)
        )
        self.load_time, self.unload_time = ticks(instance.load_time), ticks(instance.unload_time)
        self.stations, self.vehicles = len(self.travel), instance.vehicles
        self.exit_station, self.stated_max_jobs = instance.exit_station, instance.max_jobs
        self.counts = np.array([job.count for job in jobs], dtype=np.int64)
        self.buffers = _buffers(instance)
        # One more than the stations and vehicles can hold is a cap that never binds.
        machines = [n for n in range(1, self.stations) if n != self.exit_station]
        self.buffer_places = sum(sum(self.buffers[n]) for n in machines)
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
        self.outages, self.vehicle_outages = (
            [[*map(tuple, (own // self.tick).tolist())] for own in spells]
            for spells in (downtime.machines, downtime.vehicles)
        )
        self.too_late = NEVER if downtime.until >= NEVER else -(-downtime.until // self.tick)
        ends = (own[-1][1] for own in self.outages + self.vehicle_outages if own)
        self.settled = max([*(ticks(job.release) for job in jobs if job.count), *ends])

        families = Families(instance, ticks)
        self.options, self.families = families.options, families.counts
        self.first_families = families.at_start
        self.origins = np.array([job.waits_at or 0 for job in jobs], dtype=np.int64)
        steps = Steps(families, self.exit_station)
        types = zip(self.options, self.origins.tolist(), dates, strict=True)
        firsts = [steps.add(route, origin, *own) for route, origin, own in types]
        self.first_steps = np.array(firsts, dtype=np.int64)
        records = np.array(steps.records, dtype=np.int64)
        self.steps = view(layout.Step, records.ravel(), count=len(records))
        self.changeovers = steps.changeovers
        self.variability = (chance and instance.variability) or Variability()
        self.means = [(0, 0)] * self.stations
        for station in machines if chance else ():
            if entry := breakdown_at(instance.breakdowns, station):
                self.means[station] = to_thousandths(entry.mtbf), to_thousandths(entry.mttr)
        self._measure()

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
        common = math.gcd(self.cost_unit, 10**6)
        return self.cost_unit // common, 10**6 // common

    def time(self, ticks: int) -> float:
        """Ticks in the instance's own unit; NEVER is infinite."""
        return math.inf if ticks >= NEVER else from_thousandths(int(ticks) * self.tick)

    def cost(self, units: int) -> float:
        """Units of cost as users see them; NEVER is infinite."""
        return math.inf if units >= NEVER else from_millionths(int(units) * self.cost_unit)

    def _measure(self) -> None:
        """Sets the limits on one piece of work, on a makespan and on a cost."""
        changeover = max((time for _, time in self.changeovers), default=0)
        mttr = max(mttr for _, mttr in self.means)
        setups = np.maximum(self.steps["setup"], changeover)
        self.longest_work = int((self.steps["time"] + setups).max()) + mttr
        slow_work, slow_drive = map(largest_factor, self.variability)
        drives = int(self.travel.max()), int(self.loaded_travel.max())
        trip = sum(math.ceil(slow_drive * drive) for drive in drives)
        trip += self.load_time + self.unload_time
        visit = trip + math.ceil(MOST_MEANS * mttr)

        work = (np.ceil(slow_work * self.steps["time"]).astype(np.int64) + setups).tolist()
        to_exit: list[int] = []
        for step, (following, trips, options) in enumerate(
            self.steps[["next", "trips_left", "options"]].tolist()
        ):
            longest = max(work[step : step + 1 + options])
            to_exit.append(trip if trips == 1 else visit + longest + to_exit[following])
        counts = self.counts.tolist()
        firsts = zip(counts, self.first_steps.tolist(), strict=True)
        self.horizon = self.settled + sum(count * to_exit[first] for count, first in firsts)
        self.horizon = min(self.horizon, self.too_late)
        self.max_cost = self.horizon * self.cost_scale + sum(
            count * weight * max(0, self.horizon - due)
            for count, due, weight in zip(
                counts, self.dues.tolist(), self.weights.tolist(), strict=True
            )
        )


def _times_of(instance: Instance) -> set[float]:
    jobs = instance.jobs
    options = [option for job in jobs for step in job.steps for option in step.options]
    return {0.0, instance.load_time, instance.unload_time}.union(
        *instance.travel,
        *(instance.loaded_travel or ()),
        [option.time for option in options],
        [option.setup for option in options],
        *((job.release, job.due or 0) for job in jobs),
        [entry.time for entry in instance.changeovers],
        *((outage.start, outage.end) for outage in instance.outages),
    )


def _buffers(instance: Instance) -> list[tuple[int, int]]:
    """Each station's capacities. L/U and the exit always have room."""
    sides = (
        per_machine(instance, instance.input_capacity),
        per_machine(instance, instance.output_capacity),
    )
    buffers = [(NEVER, NEVER), *((a or NEVER, b or NEVER) for a, b in zip(*sides, strict=True))]
    buffers[instance.exit_station] = NEVER, NEVER
    return buffers
