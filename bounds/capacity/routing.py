"""The order book's routes, with the least time that must pass before and after each step."""

from functools import cache
from typing import NamedTuple

import numpy as np

from fmsenv.compiler.records import Ints, view
from fmsenv.compiler.slices import Check
from fmsenv.kernel.layout import NEVER, NO_FAMILY, Shop, Vehicle
from fmsenv.kernel.model import Model
from fmsenv.kernel.numbering import Option

Stations = tuple[int, ...]


class Step(NamedTuple):
    """A trip and the operation that follows it. The exit's operation takes no time."""

    kind: int
    options: tuple[Option, ...]
    stations: Stations  # those of the options
    trip: int  # the least, from the start of loading to the end of unloading
    time: int  # the least processing time
    head: int  # no job is loaded for this step sooner
    tail: int  # no job is complete sooner than this after the operation


class Routing:
    """A *kind* stands for all the job types that nothing tells apart. Times are in ticks.

    Attributes:
        counts, origins, dues, weights: by kind. The origin is where its first trip starts.
        routes: the steps of each kind, with the one to the exit if jobs are taken there.
        starts, ends: by kind, the earliest that a job can be loaded and that it can be complete.
        entries, transfers: by source and target, how long a job's first trip and a later one take.
        heads: by station, the earliest that a job can arrive there; NEVER if none does.
        tails: by station, the least time from the end of an operation there to a completion.
    """

    def __init__(self, model: Model, no_return: bool, check: Check) -> None:
        self.model = model
        fleet_at = view(Shop, model.shop)["vehicles_at"].item()
        self.vehicle_start: int = view(Vehicle, model.start, fleet_at)["station"].item()
        ordered = np.flatnonzero(model.counts)
        _, firsts, kinds = np.unique(
            model.first_steps[ordered], return_index=True, return_inverse=True
        )
        types = ordered[firsts]
        self.counts: list[int] = np.bincount(kinds, model.counts[ordered]).astype(int).tolist()
        self.origins: list[int] = model.origins[types].tolist()
        self.dues, self.weights = model.dues[types], model.weights[types]
        self.entries = model.loaded_travel + model.load_time + model.unload_time
        self.transfers = self.entries.copy()
        if model.stay_at_station:
            np.fill_diagonal(self.transfers, 0)
        self.heads, self.tails = [NEVER] * model.stations, [NEVER] * model.stations
        self._quickest_trips = cache(self._find_quickest_trips)

        to_exit = [] if no_return else [(Option(model.exit_station, 0, 0, NO_FAMILY),)]
        reach = _earliest_arrivals(np.minimum(model.travel, self.entries), self.vehicle_start)
        self.routes: list[list[Step]] = []
        self.starts: list[int] = []
        self.ends: list[int] = []
        for job_type, origin in zip(types.tolist(), self.origins, strict=True):
            check()
            options = [*model.options[job_type], *to_exit]
            start = max(model.releases.item(job_type), reach.item(origin) if options else 0)
            self._add_route(options, origin, start)

    @property
    def operations(self) -> list[Step]:
        """The steps that are done on a machine."""
        exit_only = (self.model.exit_station,)
        return [step for route in self.routes for step in route if step.stations != exit_only]

    def _add_route(self, route: list[tuple[Option, ...]], origin: int, start: int) -> None:
        steps: list[tuple[tuple[Option, ...], Stations, int, int, int]] = []
        sources: Stations = (origin,)
        now = start
        for options in route:
            stations = tuple(option.station for option in options)
            trips = self._quickest_trips(sources, stations, not steps)
            for station, trip in zip(stations, trips, strict=True):
                self.heads[station] = min(self.heads[station], now + trip)
            trip, time = min(trips), min(option.time for option in options)
            steps.append((options, stations, trip, time, now))
            sources, now = stations, now + trip + time
        kind = len(self.routes)
        self.routes.append([Step(kind, *step, now - sum(step[2:])) for step in steps])
        for step in self.routes[kind]:
            for station in step.stations:
                self.tails[station] = min(self.tails[station], step.tail)
        self.starts.append(start)
        self.ends.append(now)

    def _find_quickest_trips(self, sources: Stations, targets: Stations, first: bool) -> list[int]:
        """For each target, the quickest trip to it from any of the sources."""
        trips = self.entries if first else self.transfers
        return trips[np.ix_(sources, targets)].min(axis=0).tolist()


def _earliest_arrivals(drives: Ints, start: int) -> Ints:
    """For each station, the shortest time to it from the start, by any chain of drives."""
    times = drives[start]
    while ((shorter := (times[:, None] + drives).min(axis=0)) < times).any():
        times = shorter
    return times
