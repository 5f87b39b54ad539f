"""The shop in SimPy, sharing nothing with the kernel: the tests' second opinion and the
benchmarks' peer. The clock counts thousandths, so ties are exact."""

from bisect import bisect_right
from collections import deque
from dataclasses import dataclass, field
from itertools import islice
from math import inf
from operator import itemgetter
from typing import NamedTuple

import simpy
from simpy.events import NORMAL

from fmsenv.checker.draws import draws_in_order
from fmsenv.simulation.schedule import Operation, Repair, Schedule, Setup, Trip, blocked_spells


def exact(time):
    return round(time * 1000)


class Delay(simpy.Event):
    """A timeout with a rank: of those that are due at one instant, the lowest rank goes first."""

    def __init__(self, env, delay, rank):
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, NORMAL + 1 + rank, delay)


class Option(NamedTuple):
    station: int
    time: int
    setup: int
    family: object


@dataclass(eq=False)
class Job:
    number: int
    route: list  # of lists of options; it ends with the trip to the exit
    release: int
    source: int  # of its first trip
    draws: object
    step: int = 0
    ready: int = 0
    option: Option = None  # since a vehicle was last sent for it


@dataclass
class Station:
    input: simpy.Store
    output: simpy.FilterStore
    outages: list  # in order, and apart
    mttr: int
    coming: dict = field(default_factory=dict)  # by vehicle: the jobs that are being brought here
    unclaimed: deque = field(default_factory=deque)  # no vehicle has been sent for these
    family: object = None
    work: tuple = None  # of the unfinished job: when it was taken, and its stated length
    repair: tuple = (0, 0)  # the latest one's start and end

    def has_room(self):
        return len(self.input.items) + len(self.coming) < self.input.capacity

    def is_down(self, now):
        return any(start <= now for start, _ in islice(self.outages_after(now), 1))

    def outages_after(self, now):
        return islice(self.outages, bisect_right(self.outages, now, key=itemgetter(1)), None)

    def finish(self, now, work):
        for start, end in self.outages_after(now) if self.outages else ():
            if not work or start >= now + work:
                break
            work, now = work - max(0, start - now), end
        return now + work

    def worked(self, since, now):
        total = 0
        for start, end in self.outages_after(since) if self.outages else ():
            if start >= now:
                break
            total += max(0, min(start, now) - since)
            since = max(since, end)
        return total + max(0, now - since)

    def left(self, now):
        if self.work is None:
            return 0
        taken, stated = self.work
        start, end = self.repair
        spent = self.worked(taken, now) - self.worked(min(start, now), min(end, now))
        return max(0, stated - spent) + (self.mttr if start <= now < end else 0)


class Shop:
    """Plays a sequence of type indices. Its records have the fields of a Schedule's."""

    def __init__(self, instance, sequence, scenario=None):
        self.env = simpy.Environment()
        self.instance, self.exit = instance, instance.exit_station
        self.empty = [[exact(time) for time in row] for row in instance.travel]
        loaded = instance.loaded_travel or instance.travel
        self.loaded = [[exact(time) for time in row] for row in loaded]
        self.changeovers = {entry[:3]: exact(entry.time) for entry in instance.changeovers}
        types = [(self._route(job), exact(job.release), job.waits_at or 0) for job in instance.jobs]
        kinds = [int(kind) for kind in sequence]
        draws = draws_in_order(instance, scenario, kinds)
        self.outside = deque(Job(n, *types[kind], draws[n]) for n, kind in enumerate(kinds))
        self.scenario, mttr = scenario, {entry.station: entry.mttr for entry in instance.breakdowns}
        self.inside = self.last_exit = 0
        self.idle = dict.fromkeys(range(instance.vehicles), instance.vehicle_start)
        self.downtime = instance.downtime()
        self.out_of_service = [spells.tolist() for spells in self.downtime.vehicles]
        self.stations = {
            number: Station(
                simpy.Store(self.env, self._capacity(instance.input_capacity, number)),
                simpy.FilterStore(self.env, self._capacity(instance.output_capacity, number)),
                self.downtime.machines[number].tolist(),
                exact(mttr.get(number, mttr.get(None, 0))),
            )
            for number in range(1, len(instance.travel))
            if number != self.exit
        }
        for number, family in instance.set_up_for:
            self.stations[number].family = family
        self.trips, self.operations, self.setups, self.repairs = [], [], [], []
        self.changed = self.env.event()

    def _route(self, job):
        return [
            [
                Option(at, exact(time), exact(setup), step.family or (job.name, s))
                for at, time, setup in step.options
            ]
            for s, step in enumerate(job.steps)
        ] + [[Option(self.exit, 0, 0, None)]]

    @staticmethod
    def _capacity(capacity, station):
        return (capacity[station - 1] if isinstance(capacity, tuple) else capacity) or inf

    def run(self):
        """The makespan, or None on deadlock."""
        for number in self.stations:
            self.env.process(self.machine(number))
        self.env.process(self.dispatcher())
        dates = {exact(job.release) for job in self.instance.jobs}
        for spells in (*self.out_of_service, *(each.outages for each in self.stations.values())):
            dates.update(end for _, end in spells)
        if dates := sorted(dates - {0}):
            self.env.process(self.alarm_clock(dates))
        self.env.run()
        return None if self.inside or self.outside else self.last_exit / 1000

    def alarm_clock(self, dates):
        for date in dates:
            if self.inside or self.outside:
                yield self.env.timeout(date - self.env.now)
                self.notify()

    def notify(self):
        if not self.changed.triggered:
            self.changed.succeed()

    def setup(self, family, option):
        if family == option.family:
            return 0
        for station in option.station, None:
            if (station, family, option.family) in self.changeovers:
                return self.changeovers[station, family, option.family]
        return option.setup

    def machine(self, number):
        env, station = self.env, self.stations[number]
        job = None
        while True:
            job = job or (yield station.input.get())
            self.notify()
            setup, time = self.setup(station.family, job.option), job.option.time
            station.family, station.work = job.option.family, (env.now, setup + time)
            start, station.repair, repair = station.finish(env.now, setup), (0, 0), 0
            if self.scenario is not None:
                time, lasts, repair = job.draws.operation(job.step, number, time / 1000)
            if repair:
                failure = station.finish(start, lasts)
                station.repair = failure, station.finish(failure, repair)
                self.repairs.append([job.number, job.step, number, *station.repair, repair])
            end = station.finish(start, time + repair)
            if setup:
                self.setups.append([job.number, job.step, number, env.now, start, setup])
            operation = [job.number, job.step, number, start, end, None]
            self.operations.append(operation)
            yield env.timeout(end - env.now)
            station.work = None
            onward = job.route[job.step + 1] if self.instance.stay_at_station else ()
            stay = next((option for option in onward if option.station == number), None)
            if not stay:
                yield station.output.put(job)
            job.ready = operation[-1] = env.now
            job.step += 1
            if stay:
                job.option = stay
                continue
            station.unclaimed.append(job)
            job = None
            self.notify()

    def trip(self, vehicle, origin, job, source):
        env, step, target = self.env, job.step, job.option.station
        times, empty, loaded = [env.now], self.empty[origin][source], self.loaded[source][target]
        if self.scenario is not None:
            empty, loaded = (job.draws.drive(step, time / 1000) for time in (empty, loaded))
        for duration in empty, exact(self.instance.load_time):
            yield Delay(env, duration, vehicle)
            times.append(env.now)
        if step:
            yield self.stations[source].output.get(lambda other: other is job)
        for duration in loaded, exact(self.instance.unload_time):
            yield Delay(env, duration, vehicle)
            times.append(env.now)
        if target != self.exit:
            del self.stations[target].coming[vehicle]
            yield self.stations[target].input.put(job)
        else:
            self.inside, self.last_exit = self.inside - 1, env.now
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
        idle = self.available()
        if not idle:
            return False
        may_enter = self.outside and self.inside < (self.instance.max_jobs or inf)
        if (
            may_enter
            and self.outside[0].release <= self.env.now
            and self.choice(self.outside[0], self.outside[0].source)
        ):
            source, job = self.outside[0].source, self.outside.popleft()
            self.inside += 1
        else:
            offers = [
                number
                for number, station in self.stations.items()
                if station.unclaimed and self.choice(station.unclaimed[0], number)
            ]
            if not offers:
                return False
            source = min(offers, key=self.preference)
            job = self.stations[source].unclaimed.popleft()
        vehicle = min(idle, key=lambda number: (self.empty[idle[number]][source], number))
        job.option = self.choice(job, source)
        if job.option.station != self.exit:
            self.stations[job.option.station].coming[vehicle] = job
        self.env.process(self.trip(vehicle, self.idle.pop(vehicle), job, source))
        return True

    def available(self):
        """Where each vehicle is that is idle and in service."""
        if not any(self.out_of_service):
            return self.idle
        return {
            vehicle: position
            for vehicle, position in self.idle.items()
            if not any(start <= self.env.now < end for start, end in self.out_of_service[vehicle])
        }

    def choice(self, job, source):
        """The option that the job would be sent to now, or None."""
        options = job.route[job.step]
        if len(options) == 1:
            (only,) = options
            return (
                only
                if only.station == self.exit or self.stations[only.station].has_room()
                else None
            )
        usable = [
            option
            for option in options
            if self.stations[option.station].has_room()
            and not self.stations[option.station].is_down(self.env.now)
        ]
        return min(usable, key=lambda option: self.time_until_done(option, source), default=None)

    def time_until_done(self, option, source):
        now, station = self.env.now, self.stations[option.station]
        ahead = station.input.items + [station.coming[number] for number in sorted(station.coming)]
        line, family = 0, station.family
        for each in *(job.option for job in ahead), option:
            line, family = line + self.setup(family, each) + each.time, each.family
        return (
            self.loaded[source][option.station]
            + station.finish(now, station.left(now) + line)
            - now
        )

    def preference(self, source):
        unclaimed = self.stations[source].unclaimed
        job = unclaimed[0]
        match self.instance.rule:
            case "FIFO":
                score = job.ready
            case "STT":
                score = min(self.empty[position][source] for position in self.available().values())
            case "SPT":
                score = self.choice(job, source).time
            case "MOQS":
                score = -len(unclaimed)
        return score, job.ready, source


def play(instance, sequence, scenario=None):
    """The makespan, trips, operations, set-ups and repairs, as a Schedule has them."""

    def table(rows, first_time):
        return [
            (*row[:first_time], *(None if t is None else t / 1000 for t in row[first_time:]))
            for row in sorted(rows)
        ]

    shop = Shop(instance, sequence, scenario)
    return (
        shop.run(),
        table(shop.trips, 6),
        table(shop.operations, 3),
        table(shop.setups, 3),
        table(shop.repairs, 3),
    )


def schedule(instance, sequence, scenario=None):
    """The play as a Schedule, or None on deadlock."""
    makespan, *tables = play(instance, sequence, scenario)
    if makespan is None:
        return None
    trips, operations, setups, repairs = (
        [*map(row._make, table)]
        for row, table in zip((Trip, Operation, Setup, Repair), tables, strict=True)
    )
    names = [instance.jobs[kind].name for kind in sequence]
    entries = [trip.load_end for trip in trips if trip.step == 0]
    rows = trips, operations, blocked_spells(operations), [], setups, repairs
    return Schedule(instance, names, makespan, entries, *rows, scenario)
