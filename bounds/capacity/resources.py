"""The resources that jobs compete for, each with its work and the time that it has for it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bounds.capacity.routing import Routing, Stations, Step
from bounds.capacity.setups import Setup, Setups
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER

_MOST_CENTRES = 300  # each is compared with the machines of every step


class Machines:
    """The time that each machine has for work."""

    def __init__(self, routing: Routing, setups: Setups) -> None:
        self._heads, self._savings = routing.heads, setups.savings
        self._outages = {}
        for station, spells in enumerate(routing.model.outages):
            if spells:
                starts, ends = np.array([*spells, (NEVER, NEVER)]).T
                self._outages[station] = starts, ends, np.cumsum(ends - starts) - (ends - starts)

    def capacity(self, station: int, start: int, ends: Ints) -> Ints:
        """The most work that the machine can do between the start and each of the ends."""
        start = max(start, self._heads[station])
        work = self._uptime(station, ends) - self._uptime(station, np.array(start))
        return np.maximum(work + self._savings[station], 0)

    def _uptime(self, station: int, times: Ints) -> Ints:
        if station not in self._outages:
            return times
        starts, ends, lost_before = self._outages[station]
        following = np.searchsorted(ends, times, side="right")
        return np.minimum(times, starts[following]) - lost_before[following]


class Resource(NamedTuple):
    """Equal servers, and the tasks that only they can do. A task is one step of one kind."""

    servers: int
    capacity: Callable[[int, Ints], Ints]  # of all servers, from a start to each of some ends
    kinds: Ints  # this and the next three are by task
    times: Ints  # for one job
    heads: Ints  # it cannot begin sooner
    tails: Ints  # its job is not complete sooner than this after it
    setups: list[Setup]

    def first_start(self, tasks: Ints | slice) -> int:
        """When work for those tasks can begin. Any other job may make their set-ups before."""
        return 0 if self.setups else int(self.heads[tasks].min())


def resources(routing: Routing, setups: Setups, machines: Machines) -> Iterator[Resource]:
    """The vehicles, the places that `max_jobs` allows, and the work centres."""
    model = routing.model
    steps = [step for route in routing.routes for step in route]
    if steps:
        yield _always_open(
            model.vehicles, [(one.kind, one.trip, one.head, one.time + one.tail) for one in steps]
        )
    if model.stated_max_jobs and model.stated_max_jobs < sum(routing.counts):
        stays = enumerate(zip(routing.starts, routing.ends, strict=True))
        yield _always_open(
            model.stated_max_jobs, [(kind, end - start, start, 0) for kind, (start, end) in stays]
        )
    yield from _work_centres(routing, setups, machines)


def least_makespan(resource: Resource, counts: Ints) -> int:
    """The time by which the resource can have done its work, plus the shortest tail.

    One count takes all tasks, with set-ups and outages. Another takes, for each head, the tasks
    that begin no sooner.
    """
    work, order = resource.times * counts[resource.kinds], np.argsort(-resource.heads)
    each = -(-np.cumsum(work[order]) // resource.servers)
    known = int((resource.heads[order] + each + np.minimum.accumulate(resource.tails[order])).max())
    total = int(work.sum()) + sum(min(setup.times) for setup in resource.setups)
    head, tail = resource.first_start(slice(None)), int(resource.tails.min())
    return first_time(lambda end: resource.capacity(head, np.array(end - tail)) >= total, known)


def first_time(is_enough: Callable[[int], object], earliest: int) -> int:
    """The first time from `earliest` on that is enough. Every later time must be enough too."""
    span = 0
    while not is_enough(earliest + span):
        span = 2 * span + 1
    times = range(earliest + span // 2, earliest + span + 1)
    return times[bisect_left(times, True, key=lambda time: bool(is_enough(time)))]


def _always_open(servers: int, tasks: list[tuple[int, int, int, int]]) -> Resource:
    def capacity(start: int, ends: Ints) -> Ints:
        return servers * np.clip(ends - start, 0, NEVER // servers)

    kinds, times, heads, tails = np.array(tasks).T
    return Resource(servers, capacity, kinds, times, heads, tails, [])


def _work_centres(routing: Routing, setups: Setups, machines: Machines) -> Iterator[Resource]:
    """A work centre is the machines of some step, or all that a chain of alternatives joins.

    Its tasks are the steps that can use no other machine.
    """
    steps: dict[frozenset[int], list[Step]] = defaultdict(list)
    for step in routing.operations:
        steps[frozenset(step.stations)].append(step)
    needed: dict[frozenset[int], list[Setup]] = defaultdict(list)
    for setup in setups.needed:
        needed[frozenset(setup.stations)].append(setup)
    joined: list[frozenset[int]] = []
    for own in steps:
        apart = [group for group in joined if group.isdisjoint(own)]
        joined = [*apart, own.union(*(group for group in joined if not group.isdisjoint(own)))]
    for centre in dict.fromkeys([*joined, *sorted(steps, key=len)[:_MOST_CENTRES]]):
        inside = [own for own in steps if own <= centre]
        tasks = [(s.kind, s.time, s.head + s.trip, s.tail) for own in inside for s in steps[own]]
        kinds, times, heads, tails = np.array(tasks).T
        own_setups = [setup for own in inside for setup in needed[own]]
        capacity = _capacity_of(tuple(centre), machines)
        yield Resource(len(centre), capacity, kinds, times, heads, tails, own_setups)


def _capacity_of(stations: Stations, machines: Machines) -> Callable[[int, Ints], Ints]:
    def capacity(start: int, ends: Ints) -> Ints:
        total = np.zeros_like(ends)
        for station in stations:
            total = np.minimum(total + machines.capacity(station, start, ends), NEVER // 2)
        return total

    return capacity
