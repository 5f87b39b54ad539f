"""The linear programme over the work of the machines and the vehicles.

Its variables are how many jobs go from each machine of a step to each machine of the next, how many
empty drives go from each station to each other, and where each needed set-up is made. Every
unloading is followed by an empty drive or ends a vehicle's work, and every loading follows an empty
drive. The makespan is at least each machine's work, and the vehicles' mean.

No bound is taken from the solver. Its duals only propose *prices* for the time of each machine and
of the vehicles, and for unloading at each station. At any prices, no schedule's work is worth less
than that of every job on its cheapest route, and the capacity up to the makespan must be worth as
much. That is computed in whole numbers.
"""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bounds.capacity.resources import Machines, first_time
from bounds.capacity.routing import Routing
from bounds.capacity.setups import Setups
from bounds.linear import INFINITY, add_rows, new_programme
from fmsenv.kernel.layout import NEVER

_MOST_VARIABLES = 100_000
_PRICE_OF_ONE = 2**48
_START = -1  # as the station that a vehicle's first empty drive comes from

Route = tuple[tuple[tuple[int, int], ...], ...]  # by step and option, the station and the time
Row = dict[int, float]


class Prices(NamedTuple):
    machines: dict[int, int]  # of a tick, by station; not negative
    vehicles: int  # likewise
    unloading: dict[int, int]  # by station, and for _START


class Flow:
    """The jobs' routes as flows, and the bound that any prices give.

    Args:
        known: a bound on the makespan, which an idle machine or vehicle also waits for.
    """

    def __init__(self, routing: Routing, setups: Setups, machines: Machines, known: int) -> None:
        model = routing.model
        self.routing, self.setups, self.machines, self.known = routing, setups, machines, known
        self.jobs: Counter[tuple[int, Route]] = Counter()  # by origin and route
        self.ready: dict[int, int] = defaultdict(lambda: NEVER)  # the first loading, by station
        self.rest: dict[int, int] = defaultdict(lambda: NEVER)  # the least after an unloading
        for origin, steps, count in zip(
            routing.origins, routing.routes, routing.counts, strict=True
        ):
            route = tuple(tuple(option[:2] for option in step.options) for step in steps)
            self.jobs[origin, route] += count
            sources: tuple[int, ...] = (origin,)
            for step in steps:
                for source in sources:
                    self.ready[source] = min(self.ready[source], step.head)
                for station, time, *_ in step.options:
                    self.rest[station] = min(self.rest[station], time + step.tail)
                sources = step.stations
        self.stations = [station for station in self.rest if station != model.exit_station]
        self.rest[_START] = known
        self.entries, self.transfers = routing.entries.tolist(), routing.transfers.tolist()
        self.travel = model.travel.tolist()
        from_start = self.travel[routing.vehicle_start]
        self.travel.append({at: max(from_start[at], ready) for at, ready in self.ready.items()})

    def least_makespan(self, seconds: float) -> int:
        """The programme's bound, or the known one if it is too large or the time too short."""
        variables = len(self.ready) * len(self.rest) + sum(
            len(one) * len(other) for _, route in self.jobs for one, other in pairwise(route)
        )
        if not self.ready or variables > _MOST_VARIABLES:
            return self.known
        prices = _Programme(self).prices(seconds)
        return self.known if prices is None else self.bound_at(prices)

    def capacity(self, station: int, makespan: int) -> int:
        end = np.array(makespan - self.routing.tails[station])
        return int(self.machines.capacity(station, 0, end))

    def bound_at(self, prices: Prices) -> int:
        """The least makespan whose capacity is worth as much as the work. Any prices will do."""
        fleet, priced = self.routing.model.vehicles, [s for s, p in prices.machines.items() if p]
        if not priced and not prices.vehicles:
            return self.known
        work = self._least_worth(prices)

        def is_enough(makespan: int) -> bool:
            machines = sum(prices.machines[at] * self.capacity(at, makespan) for at in priced)
            return machines + prices.vehicles * fleet * makespan >= work

        return first_time(is_enough, self.known)

    def _least_worth(self, prices: Prices) -> int:
        """The least that any schedule's work is worth at those prices.

        An unloading is charged its price, which the drive after it gets back.
        """
        machines, vehicles, unloading = prices
        loading = {
            to: min(vehicles * self.travel[at][to] - unloading[at] for at in self.rest)
            for to in self.ready
        }
        ending = min(vehicles * rest - unloading[at] for at, rest in self.rest.items())
        total = self.routing.model.vehicles * (unloading[_START] + ending)
        for (origin, route), count in self.jobs.items():
            worth = {origin: 0}  # of the cheapest way to each machine of the latest step
            for number, options in enumerate(route):
                trips = self.transfers if number else self.entries
                worth = {
                    to: machines.get(to, 0) * time
                    + min(
                        so_far + vehicles * trips[at][to] + loading[at] + unloading[to]
                        if self.needs_vehicle(number, at, to)
                        else so_far
                        for at, so_far in worth.items()
                    )
                    for to, time in options
                }
            total += count * min(worth.values())
        for stations, times, _ in self.setups.needed:
            total += min(machines[at] * time for at, time in zip(stations, times, strict=True))
        return total

    def needs_vehicle(self, step: int, source: int, target: int) -> bool:
        return step == 0 or source != target or not self.routing.model.stay_at_station


class _Programme:
    """The programme in HiGHS. Its unit of time is the known makespan, and column 0 the makespan."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.unit, self.columns = flow, max(1, flow.known), 1
        fleet = flow.routing.model.vehicles
        self.machines: dict[int, Row] = {station: {0: 1} for station in flow.stations}
        self.vehicles: Row = {0: fleet}
        self.unloadings: dict[int, Row] = {station: {} for station in flow.rest}
        self.loadings: dict[int, Row] = {station: {} for station in flow.ready}
        self.balances: list[tuple[Row, int]] = []  # each with its sum
        for (origin, route), count in flow.jobs.items():
            self._add_route(origin, route, count)
        for stations, times, _ in flow.setups.needed:
            columns = map(self._column_with_work, stations, times)
            self.balances.append((dict.fromkeys(columns, 1), 1))
        for source, rest in flow.rest.items():
            self.unloadings[source][self._column_with_drive(rest)] = 1
            for target in flow.ready:
                column = self._column_with_drive(flow.travel[source][target])
                self.unloadings[source][column] = self.loadings[target][column] = 1

    def prices(self, seconds: float) -> Prices | None:
        """The duals as whole numbers, or None. They serve even if they are not yet optimal."""
        flow, programme = self.flow, new_programme()
        programme.setOptionValue("time_limit", max(0.0, seconds))
        programme.setOptionValue("dual_feasibility_tolerance", 1e-8)
        programme.addVars(self.columns, np.zeros(self.columns), np.full(self.columns, INFINITY))
        programme.changeColCost(0, 1)
        idle = [1 - flow.capacity(at, flow.known) / self.unit for at in self.machines]
        add_rows(programme, [*self.machines.values(), self.vehicles], [*idle, 0], INFINITY)
        fleet = flow.routing.model.vehicles
        equations = [(row, fleet * (at == _START)) for at, row in self.unloadings.items()]
        equations += [(row, 0) for row in self.loadings.values()] + self.balances
        rows, sums = zip(*equations, strict=True)
        add_rows(programme, rows, sums, sums)
        programme.run()
        solution = programme.getSolution()
        if not solution.dual_valid or not np.isfinite(solution.row_dual).all():
            return None
        duals = (round(dual * _PRICE_OF_ONE) for dual in solution.row_dual)
        return Prices(
            machines={station: max(0, next(duals)) for station in self.machines},
            vehicles=max(0, next(duals)),
            unloading={station: next(duals) * self.unit for station in self.unloadings},
        )

    def _add_route(self, origin: int, route: Route, count: int) -> None:
        flow = self.flow
        leaving: dict[int, Row] = {origin: {}}  # by station: jobs that leave, less those that came
        for number, options in enumerate(route):
            trips = flow.transfers if number else flow.entries
            arriving: dict[int, Row] = {station: {} for station, _ in options}
            for source, row in leaving.items():
                for target, time in options:
                    column = self._column_with_work(target, time)
                    row[column], arriving[target][column] = 1, -1
                    if flow.needs_vehicle(number, source, target):
                        self.vehicles[column] = -trips[source][target] / self.unit
                        self.loadings[source][column] = self.unloadings[target][column] = -1
                self.balances.append((row, 0 if number else count))
            leaving = arriving

    def _column_with_work(self, station: int, time: int) -> int:
        self.columns += 1
        if time:
            self.machines[station][self.columns - 1] = -time / self.unit
        return self.columns - 1

    def _column_with_drive(self, time: int) -> int:
        self.columns += 1
        self.vehicles[self.columns - 1] = -time / self.unit
        return self.columns - 1
