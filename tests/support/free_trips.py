"""Free trips by plain exhaustive search, and shops that are small and awkward enough for it."""

import csv
import itertools
import math
import random
import warnings
from fractions import Fraction

from fmsenv import Instance
from fmsenv.shop.instance import per_machine
from tests.support.reference import DATA

TIMES = ((0, 0, 1), (0, 1, 2, 7), (1, 2, 3, 9), (0, 0.5, 1.25, 4))


def published():
    """The literature's makespans, by instance name and whether there is no return."""
    with open(DATA / "free_optima.csv", newline="") as file:
        return {
            (f"BU{row['job_set']}{row['layout']}", no_return): int(row[column])
            for row in csv.DictReader(file)
            for no_return, column in ((False, "makespan_home"), (True, "makespan_last_operation"))
        }


def tiny_shop(seed, trips=6, no_return=False, roomy=False):
    """A shop of up to so many trips. A `roomy` one has no limits, set-ups or due dates."""
    rng = random.Random(f"free {seed}")
    times, machines = rng.choice(TIMES), rng.choice((1, 2, 2, 3))
    has_exit, has_setups, has_dues, has_choice = (rng.random() < 0.35 for _ in range(4))
    has_setups, has_dues = has_setups and not roomy, has_dues and not roomy
    stations, stretch = range(1 + machines + has_exit), rng.choice((1, 1, 4))

    def matrix():
        rows = [[0 if a == b else rng.choice(times) for b in stations] for a in stations]
        for via, a, b in itertools.product(stations if rng.random() < 0.5 else (), repeat=3):
            rows[a][b] = min(rows[a][b], rows[a][via] + rows[via][b])
        return rows

    def step():
        at = rng.sample(range(1, machines + 1), min(machines, rng.randint(1, 1 + has_choice)))
        options = [
            [m, rng.choice(times) * stretch + roomy, has_setups * rng.choice(times)] for m in at
        ]
        return {"machines": options, **rng.choice(({}, {"family": "a"}, {"family": "b"}))}

    jobs, room = [], trips if roomy else 3  # limits make the search of more jobs too slow
    while room and (most := min(3, trips - (not no_return))) > 0:
        route = [step() for _ in range(rng.randint(1, rng.randint(1, most)))]
        length = len(route) + (not no_return)
        count = min(rng.choice((1, 1, 2, 3)), trips // length, room)
        job = {"name": f"J{len(jobs)}", "route": route, "count": count}
        if rng.random() < 0.2:
            job["release"] = 3 * rng.choice(times)
        if has_dues and rng.random() < 0.7:
            job |= {"due": 3 * rng.choice(times), "weight": rng.choice((0, 0.5, 1, 3))}
        jobs.append(job)
        trips, room = trips - count * length, room - count
    shop = {"travel": matrix(), "jobs": jobs, "exit_station": has_exit * (machines + 1)}
    shop |= {"vehicles": rng.choice((1, 1, 2, 2, 3)), "vehicle_start": rng.choice(stations)}
    if rng.random() < 0.3:
        shop["loaded_travel"] = matrix()
    for key in "load_time", "unload_time":
        shop[key] = rng.choice((0, rng.choice(times)))
    if not roomy:
        shop |= {key: rng.choice((1, 1, None)) for key in ("input_capacity", "output_capacity")}
        shop["max_jobs"] = rng.choice((1, 2, 2, None, None))
    if has_setups:
        pairs = rng.sample([("a", "b"), ("b", "a")], rng.randint(0, 2))
        shop["changeovers"] = [
            {"from": a, "to": b, "time": 2 * rng.choice(times)} for a, b in pairs
        ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Instance.from_dict(shop)


def tiny_floor_shop(seed, trips=6, no_return=False, roomy=False):
    """A tiny shop with stays, work that has begun and, unless it is `roomy`, with outages."""
    rng = random.Random(f"floor {seed}")
    shop = tiny_shop(seed, trips, no_return, roomy).to_dict()
    del shop["version"]
    machines = [n for n in range(1, len(shop["travel"])) if n != shop.get("exit_station")]
    shop["stay_at_station"] = rng.random() < 0.8
    for job in shop["jobs"]:
        if rng.random() < 0.3:
            job |= {"waits_at": rng.choice(machines), "route": job["route"][rng.randint(0, 1) :]}
        if "due" in job and rng.random() < 0.4:
            job["due"] = -rng.randint(1, 40)
    shop["set_up_for"] = [{"station": rng.choice(machines), "family": rng.choice("ab")}]
    if not roomy and rng.random() < 0.5:
        starts = rng.sample(range(12), rng.randint(1, 3))
        shop["outages"] = [
            {"station": rng.choice(machines), "from": start, "to": start + rng.randint(1, 6)}
            for start in starts
        ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Instance.from_dict(shop)


def least_cost(instance, no_return):
    """Tries every choice of machines and every order on each vehicle and each machine."""
    jobs = [job for job in instance.jobs for _ in range(job.count)]
    search = _Search(instance, jobs, no_return)
    for routes in itertools.product(
        *(itertools.product(*(step.options for step in job.steps)) for job in jobs)
    ):
        search.try_routes(routes)
    return float(Fraction(search.best, 10**6))


def _whole(time):
    return round(1000 * time)


class _Search:
    """A schedule is the least solution of rules (a, b, d), each of which says b ≥ a + d.

    In place of d there may be (station, work), which takes longer if an outage interrupts it.

    A moment is (event, offset), and an event is ("load" | "taken" | "ready", job, step).
    """

    def __init__(self, instance, jobs, no_return):
        self.shop, self.jobs, self.no_return, self.best = instance, jobs, no_return, math.inf

    def try_routes(self, routes):
        shop, loading = self.shop, _whole(self.shop.load_time)
        self.trips, self.visits, self.ends, rules = {}, {}, [], []
        self.stays = {}  # by (place, capacity): (start, end)
        inputs, outputs = (
            (None, *per_machine(shop, side)) for side in (shop.input_capacity, shop.output_capacity)
        )
        for job, route in enumerate(routes):
            ready, source = ("zero", _whole(self.jobs[job].release)), self.jobs[job].waits_at or 0
            targets = [option.station for option in route] + [shop.exit_station] * (
                not self.no_return
            )
            for step, target in enumerate(targets):
                load, taken = ("load", job, step), ("taken", job, step)
                drive = (shop.loaded_travel or shop.travel)[source][target]
                arrival = load, loading + _whole(drive) + _whole(shop.unload_time)
                if step and source == target and shop.stay_at_station:
                    arrival = ready
                else:
                    rules.append((ready[0], load, ready[1]))
                    self.trips[load] = source, target, arrival[1]
                    if step:
                        self._stay(("out", source), outputs[source], ready, (load, loading))
                ready, source = arrival, target
                if step < len(route):
                    ready = ("ready", job, step), 0
                    rules += [
                        (arrival[0], taken, arrival[1]),
                        (taken, ready[0], _whole(route[step].time)),
                    ]
                    self._stay(("in", target), inputs[target], arrival, (taken, 0))
                    self.visits.setdefault(target, {})[job, step] = route[step]
            self.ends.append(ready)
            if targets:
                self._stay("shop", shop.max_jobs, (("load", job, 0), 0), ready)
        events = len(self.trips) + 2 * sum(map(len, routes))
        self.rounds = (events + 2) * (1 + len(shop.outages))
        self._order_work(rules, {"zero": 0}, sorted(self.visits), None, None)

    def _stay(self, place, capacity, start, end):
        if capacity:
            self.stays.setdefault((place, capacity), []).append((start, end))

    def _finish(self, time, station, work):
        for start, end in sorted(o[1:] for o in self.shop.outages if o.station == station):
            if work and time + work > _whole(start) and time < _whole(end):
                time, work = _whole(end), work - max(0, _whole(start) - time)
        return time + work

    def _solve(self, rules, times):
        """The least times and their cost; None if there are none, or they are no better."""
        times = dict(times)
        for _ in range(self.rounds):
            changed = False
            for a, b, gap in rules:
                start = times.setdefault(a, 0)
                end = self._finish(start, *gap) if isinstance(gap, tuple) else start + gap
                if times.setdefault(b, 0) < end:
                    times[b], changed = end, True
            ends = [times[event] + offset for event, offset in self.ends]
            cost = 1000 * max(ends) + sum(
                _whole(job.weight) * max(0, end - _whole(job.due))
                for job, end in zip(self.jobs, ends, strict=True)
                if job.due is not None
            )
            if cost >= self.best:
                break
            if not changed:
                return times, cost
        return None, None

    def _order_trips(self, rules, times, left, last, vehicles):
        if (times := self._solve(rules, times)[0]) is None:
            return
        if not left:
            self._make_room(rules, times, has_tours=True)
            return
        _, at, duration = self.trips.get(last, (None, self.shop.vehicle_start, 0))
        for trip in sorted(left, key=times.get):
            gap = duration + _whole(self.shop.travel[at][self.trips[trip][0]])
            more = [(last or "zero", trip, gap)]
            if vehicles == 1:
                more += [(trip, later, self.trips[trip][2]) for later in left - {trip}]
            self._order_trips(rules + more, times, left - {trip}, trip, vehicles)
        if last and vehicles > 1:
            self._order_trips(rules, times, left, None, vehicles - 1)

    def _order_work(self, rules, times, stations, left, last):
        if not stations:
            return self._make_room(rules, times, has_tours=False)
        if (times := self._solve(rules, times)[0]) is None:
            return None
        left = set(self.visits[stations[0]]) if left is None else left
        if not left:
            return self._order_work(rules, times, stations[1:], None, None)
        for visit in sorted(left):
            option = self.visits[stations[0]][visit]
            work = _whole(option.time) + _whole(self._setup(last, visit, option))
            more = [(("taken", *visit), ("ready", *visit), (option.station, work))]
            more += [(("ready", *visit), ("taken", *later), 0) for later in left - {visit}]
            self._order_work(rules + more, times, stations, left - {visit}, visit)

    def _setup(self, last, visit, option):
        def family(job, step):
            return self.jobs[job].steps[step].family or (self.jobs[job].name, step)

        at_first = dict(self.shop.set_up_for).get(option.station)
        pair = family(*last) if last else at_first, family(*visit)
        if pair[0] == pair[1]:
            return 0
        entries = {
            entry.station: entry.time for entry in self.shop.changeovers if entry[1:3] == pair
        }
        return entries.get(option.station, entries.get(None, option.setup))

    def _make_room(self, rules, times, has_tours):
        """Of too many stays that share a moment, one must end before another, or itself, starts."""
        times, cost = self._solve(rules, times)
        if times is None:
            return
        for (_, capacity), stays in self.stays.items():
            spans = {stay: [times[event] + offset for event, offset in stay] for stay in stays}
            for moment, _ in spans.values():
                crowd = [stay for stay, (start, end) in spans.items() if start <= moment < end]
                if len(crowd) > capacity:
                    for (_, end), (start, _) in itertools.product(crowd, repeat=2):
                        rule = end[0], start[0], end[1] - start[1]
                        self._make_room([*rules, rule], times, has_tours)
                    return
        if has_tours:
            self.best = cost
        else:
            self._order_trips(rules, times, set(self.trips), None, self.shop.vehicles)
