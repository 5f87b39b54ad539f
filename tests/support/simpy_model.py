"""The shop in SimPy, sharing nothing with the kernel: the tests' second opinion and the
benchmarks' peer. The clock counts thousandths, so ties are exact."""

from collections import deque
from dataclasses import dataclass, field
from math import inf

import simpy
from simpy.events import NORMAL


def exact(time):
    return round(time * 1000)


class Delay(simpy.Event):
    """A timeout with a rank: of those that are due at one instant, the lowest rank goes first."""

    def __init__(self, env, delay, rank):
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, NORMAL + 1 + rank, delay)


@dataclass(eq=False)
class Job:
    number: int
    route: list  # ends with (0, 0), the trip home
    step: int = 0
    ready: int = 0

    @property
    def target(self):
        return self.route[self.step][0]

    @property
    def processing(self):
        return self.route[self.step][1]


@dataclass
class Station:
    input: simpy.Store
    output: simpy.FilterStore
    expected: int = 0  # jobs that a vehicle has been sent to bring here
    unclaimed: deque = field(default_factory=deque)  # no vehicle has been sent for these

    def has_room(self):
        return len(self.input.items) + self.expected < self.input.capacity


class Shop:
    """Plays a sequence of type indices. Trips and operations have the fields of a Schedule's."""

    def __init__(self, instance, sequence):
        self.env = simpy.Environment()
        self.instance = instance
        self.empty = [[exact(time) for time in row] for row in instance.travel]
        loaded = instance.loaded_travel or instance.travel
        self.loaded = [[exact(time) for time in row] for row in loaded]
        routes = [[(s, exact(time)) for s, time in job.route] + [(0, 0)] for job in instance.jobs]
        self.outside = deque(Job(number, routes[kind]) for number, kind in enumerate(sequence))
        self.inside = 0
        self.idle = dict.fromkeys(range(instance.vehicles), instance.vehicle_start)
        self.stations = {
            number: Station(
                simpy.Store(self.env, self._capacity(instance.input_capacity, number)),
                simpy.FilterStore(self.env, self._capacity(instance.output_capacity, number)),
            )
            for number in range(1, len(instance.travel))
        }
        self.trips, self.operations = [], []
        self.changed = self.env.event()

    @staticmethod
    def _capacity(capacity, station):
        return (capacity[station - 1] if isinstance(capacity, tuple) else capacity) or inf

    def run(self):
        """The makespan, or None on deadlock."""
        for number in self.stations:
            self.env.process(self.machine(number))
        self.env.process(self.dispatcher())
        self.env.run()
        return None if self.inside or self.outside else self.env.now / 1000

    def notify(self):
        if not self.changed.triggered:
            self.changed.succeed()

    def machine(self, number):
        env, station = self.env, self.stations[number]
        while True:
            job = yield station.input.get()
            self.notify()
            operation = [job.number, job.step, number, env.now, env.now + job.processing, None]
            self.operations.append(operation)
            yield env.timeout(job.processing)
            yield station.output.put(job)
            job.ready = operation[-1] = env.now
            job.step += 1
            station.unclaimed.append(job)
            self.notify()

    def trip(self, vehicle, origin, job, source):
        env, step, target = self.env, job.step, job.target
        times = [env.now]
        for duration in self.empty[origin][source], exact(self.instance.load_time):
            yield Delay(env, duration, vehicle)
            times.append(env.now)
        if source:
            yield self.stations[source].output.get(lambda other: other is job)
        for duration in self.loaded[source][target], exact(self.instance.unload_time):
            yield Delay(env, duration, vehicle)
            times.append(env.now)
        if target:
            self.stations[target].expected -= 1
            yield self.stations[target].input.put(job)
        else:
            self.inside -= 1
        self.trips.append([job.number, step, vehicle, origin, source, target, *times])
        self.idle[vehicle] = target
        self.notify()

    def dispatcher(self):
        while True:
            yield Delay(self.env, 0, self.instance.vehicles)  # after every vehicle and machine
            if not self.dispatch():
                self.changed = self.env.event()
                yield self.changed

    def dispatch(self):
        if not self.idle:
            return False
        may_enter = self.outside and self.inside < (self.instance.max_jobs or inf)
        if may_enter and self.can_move(self.outside[0]):
            source, job = 0, self.outside.popleft()
            self.inside += 1
        else:
            offers = [
                number
                for number, station in self.stations.items()
                if station.unclaimed and self.can_move(station.unclaimed[0])
            ]
            if not offers:
                return False
            source = min(offers, key=self.preference)
            job = self.stations[source].unclaimed.popleft()
        if job.target:
            self.stations[job.target].expected += 1
        vehicle = min(self.idle, key=lambda number: (self.empty[self.idle[number]][source], number))
        self.env.process(self.trip(vehicle, self.idle.pop(vehicle), job, source))
        return True

    def can_move(self, job):
        return job.target == 0 or self.stations[job.target].has_room()

    def preference(self, source):
        unclaimed = self.stations[source].unclaimed
        job = unclaimed[0]
        match self.instance.rule:
            case "FIFO":
                score = job.ready
            case "STT":
                score = min(self.empty[position][source] for position in self.idle.values())
            case "SPT":
                score = job.processing
            case "MOQS":
                score = -len(unclaimed)
        return score, job.ready, source


def play(instance, sequence):
    """The makespan, trips and operations, in the units and the order of a Schedule."""

    def table(rows, first_time):
        return [
            (*row[:first_time], *(None if t is None else t / 1000 for t in row[first_time:]))
            for row in sorted(rows)
        ]

    shop = Shop(instance, sequence)
    return shop.run(), table(shop.trips, 6), table(shop.operations, 3)
