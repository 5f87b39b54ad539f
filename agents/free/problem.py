"""The trips that an order book needs, in the form that every search for free trips reads."""

from functools import cached_property
from typing import Any

import numpy as np

from fmsenv.compiler.records import Ints, records
from fmsenv.kernel.model import model_of
from fmsenv.kernel.numbering import Families
from fmsenv.shop.instance import Instance, per_machine
from fmsenv.shop.times import to_thousandths

UNLIMITED = 0
# For compiled code, where a constant or a narrow number would have its callee compiled again.
int64: Any = np.int64


class Need:
    """A step of a job: the trip to it, unless the job stays, and its operation.

    The trip to the exit counts as a step whose operation takes no time.
    """

    job: int
    number: int  # of the step in its route
    left: int  # the job's trips from this one on
    source: int  # of a job's first trip; 0 for the others
    first: int  # its options are the model's steps first..end
    end: int
    duration: int  # the least, from the start of loading to the end of unloading
    time: int  # the least processing time
    head: int  # it is not loaded sooner
    tail: int  # the job is not complete sooner than this after the operation


class FreeProblem:
    """Jobs are numbered by type, and trips by job and then by step. Times are ticks.

    Attributes:
        needs: a `Need` for each trip.
        finished: the types of the jobs that need no trip. They are not among the numbered jobs.
        stays: whether a job needs no trip between two steps on one machine.
        types, firsts, lasts: by job, its type and its first and last trip.
        durations: by source and target, from the start of loading to the end of unloading.
        step_durations: the same between two steps of a job, so with 0 where it stays.
        reach: by station and station, no vehicle gets there sooner, whatever it carries on the way.
        inputs, outputs, max_jobs: the capacities, with UNLIMITED for those that cannot bind.
    """

    def __init__(self, instance: Instance, no_return: bool) -> None:
        self.instance, self.no_return = instance, no_return
        self.model = model = model_of(instance)
        self.durations = model.loaded_travel + model.load_time + model.unload_time
        self.reach = np.minimum(model.travel, self.durations)
        for via in range(model.stations):
            np.minimum(self.reach, self.reach[:, via, None] + self.reach[via], out=self.reach)

        self.stays = "stays" in instance.features
        self.step_durations = self.durations.copy()
        if self.stays:
            np.fill_diagonal(self.step_durations, 0)
        self.has_setups = any(model.families)
        self.has_outages = "outages" in instance.features
        self.has_vehicle_outages = "vehicle_outages" in instance.features

        is_done = model.steps["trips_left"][model.first_steps] == no_return
        kinds, counts = np.arange(len(is_done)), np.where(is_done, 0, model.counts)
        self.types = np.repeat(kinds, counts)
        self.finished = np.repeat(kinds, model.counts - counts)
        routes = [np.tile(self._route(k), counts[k]) for k in np.flatnonzero(counts).tolist()]
        self.needs = np.concatenate([records(Need, 0), *routes])
        self.firsts = np.flatnonzero(self.needs["number"] == 0)
        self.lasts = np.flatnonzero(self.needs["left"] == 1)
        self.needs["job"] = np.cumsum(self.needs["number"] == 0) - 1
        self.vehicles = model.vehicles
        if not self.has_vehicle_outages:
            self.vehicles = min(model.vehicles, len(self.needs))

        visitors = np.zeros(model.stations, dtype=np.int64)
        for route, count in zip(model.options, model.counts, strict=True):
            visitors[list({option.station for step in route for option in step})] += count
        self.inputs, self.outputs = (
            np.array(list(map(_binding, (None, *per_machine(instance, side)), visitors.tolist())))
            for side in (instance.input_capacity, instance.output_capacity)
        )
        self.max_jobs = _binding(instance.max_jobs, len(self.types))
        self.has_limits = bool(self.max_jobs or self.inputs.any() or self.outputs.any())

    def _route(self, job_type: int) -> np.ndarray:
        model, steps = self.model, self.model.steps
        step = int(model.first_steps[job_type])
        route = records(Need, int(steps["trips_left"][step]) - self.no_return)
        route["source"][0] = origin = model.origins[job_type]
        sources = np.array([origin])
        for number, need in enumerate(route):
            choices = int(steps["options"][step])
            first, end = (step + 1, step + 1 + choices) if choices else (step, step + 1)
            targets = steps["station"][first:end]
            need["number"], need["left"] = number, len(route) - number
            need["first"], need["end"], need["time"] = first, end, steps["time"][step]
            durations = self.step_durations if number else self.durations
            need["duration"] = durations[sources[:, None], targets].min()
            sources, step = targets, int(steps["next"][step])
        spans = route["duration"] + route["time"]
        start = max(model.releases[job_type], self.reach[self.instance.vehicle_start, origin])
        route["head"] = start + np.cumsum(spans) - spans
        route["tail"] = spans.sum() - np.cumsum(spans)
        return route

    def options(self, trip: int) -> range:
        return range(self.needs["first"][trip], self.needs["end"][trip])

    def can_stay(self, trip: int) -> bool:
        """Whether the machines can be chosen such that the trip is not made."""
        if not self.stays or self.needs["number"][trip] == 0:
            return False
        before, after = (self.model.steps["station"][self.options(t)] for t in (trip - 1, trip))
        return bool((before[:, None] == after).any())

    def outages(self, station: int, until: int) -> list[tuple[int, int]]:
        """The start and end of the machine's outages that begin before that time."""
        spells = np.reshape(self.model.outages[station], (-1, 2))
        return [(start, end) for start, end in spells[spells[:, 0] < until].tolist()]

    def sources(self, targets: Ints) -> Ints:
        """Where each trip loads, given where each unloads."""
        return np.where(self.needs["number"] > 0, np.roll(targets, 1), self.needs["source"])

    def setup(self, before: int, option: int) -> int:
        """The set-up for an option after a job of the family `before`."""
        step = self.model.steps[option]
        if before == step["family"]:
            return 0
        return self.changeovers_into(option).get(before, int(step["setup"]))

    def changeovers_into(self, option: int) -> dict[int, int]:
        step = self.model.steps[option]
        return self._changeovers.get((int(step["station"]), int(step["family"])), {})

    @cached_property
    def _changeovers(self) -> dict[tuple[int, int], dict[int, int]]:
        families = Families(self.instance, lambda time: to_thousandths(time) // self.model.tick)
        return {into: dict(entries) for into, entries in families.changeovers.items()}

    @cached_property
    def is_metric(self) -> bool:
        """Whether leaving out a trip never makes its vehicle later for another."""
        return bool((self.reach == self.model.travel).all())

    @cached_property
    def typical_step(self) -> float:
        """The mean length of a trip or an operation."""
        return max(1.0, float((self.needs["duration"] + self.needs["time"]).mean()) / 2)

    @cached_property
    def twins(self) -> list[Ints]:
        """The groups of jobs that nothing tells apart."""
        kinds = self.model.first_steps[self.types]
        order = np.argsort(kinds, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)

    def makespan(self, completions: Ints) -> int:
        """From the completion of each numbered job."""
        return int(
            max(completions.max(initial=0), self.model.releases[self.finished].max(initial=0))
        )

    def cost(self, completions: Ints) -> int:
        """In the model's units, from the completion of each numbered job."""
        lateness = self.lateness(self.types, completions) + self.finished_lateness
        return self.makespan(completions) * self.model.cost_scale + lateness

    def lateness(self, types: Ints, completions: Ints) -> int:
        """The weighted lateness of jobs of those types, in units of cost."""
        return int(np.maximum(0, completions - self.model.dues[types]) @ self.model.weights[types])

    @cached_property
    def finished_lateness(self) -> int:
        return self.lateness(self.finished, self.model.releases[self.finished])


def _binding(capacity: int | None, jobs: int) -> int:
    return capacity if capacity is not None and capacity < jobs else UNLIMITED
