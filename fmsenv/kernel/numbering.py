"""Numbers for families and steps, such that jobs with the same future are equal."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from fmsenv.kernel.layout import CHANGEOVER, HOME, NEVER, NO_FAMILY
from fmsenv.shop.instance import Instance


class Option(NamedTuple):
    """A machine for a step, in ticks. Each machine numbers its own families."""

    station: int
    time: int
    setup: int
    family: int


class Families:
    """The families that can change a set-up on each machine, numbered from 1.

    Any other family acts as none does, so it is NO_FAMILY, and tells no two jobs apart.

    Attributes:
        options: by type and step.
        counts: by station.
        at_start: by station, the family that it is set up for at time 0.
        changeovers: (family before, ticks) in order, by station and family after.
    """

    def __init__(self, instance: Instance, ticks: Callable[[float], int]) -> None:
        named = [
            [(step.family or (k, s), step.options) for s, step in enumerate(job.steps)]
            for k, job in enumerate(instance.jobs)
        ]
        self._numbers: list[dict[Hashable, int]] = [{} for _ in instance.stations]
        stations: dict[Hashable, set[int]] = defaultdict(set)
        for route in named if "setups" in instance.features else ():
            for family, options in route:
                for option in options:
                    stations[family].add(option.station)
                    if option.setup:
                        self._number(option.station, family)
        for station, family in instance.set_up_for:
            stations[family].add(station)
        self.changeovers = self._changeovers(instance, stations, ticks)
        self.counts = [len(numbers) for numbers in self._numbers]
        self.at_start = [NO_FAMILY] * len(self._numbers)
        for station, family in instance.set_up_for:
            self.at_start[station] = self._numbers[station].get(family, NO_FAMILY)
        self.options = [
            [
                tuple(
                    Option(at, ticks(time), ticks(setup), self._numbers[at].get(family, NO_FAMILY))
                    for at, time, setup in options
                )
                for family, options in route
            ]
            for route in named
        ]

    def _changeovers(
        self, instance: Instance, stations: dict[Hashable, set[int]], ticks: Callable[[float], int]
    ) -> dict[tuple[int, int], list[tuple[int, int]]]:
        """`stations` has those that each family can be on. An entry that names one comes last."""
        times: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        entries = sorted(instance.changeovers, key=lambda entry: entry.station is not None)
        for station, before, after, time in entries:
            meet, length = stations[before] & stations[after], ticks(time)
            for at in meet if station is None else meet & {station}:
                known = self._numbers[at]  # there can be 100,000 entries, and most need no call
                number = known.get(before) or self._number(at, before)
                times[at, known.get(after) or self._number(at, after)][number] = length
        return {key: sorted(own.items()) for key, own in times.items()}

    def _number(self, station: int, family: Hashable) -> int:
        return self._numbers[station].setdefault(family, len(self._numbers[station]) + 1)


class Steps:
    """The `layout.Step` records of all routes: one for each distinct end of a route.

    Attributes:
        changeovers: the `layout.Changeover` records that the steps point into.
    """

    def __init__(self, families: Families, exit_station: int) -> None:
        self.changeovers: list[tuple[int, int]] = []
        self._lists: dict[tuple[int, int], tuple[int, int]] = {}
        for key, entries in families.changeovers.items():
            self._lists[key] = len(self.changeovers) * CHANGEOVER, len(entries)
            self.changeovers += entries
        self.records: list[tuple[int, ...]] = []
        self._numbers: dict[Hashable, int] = {}
        self._exit = (Option(exit_station, 0, 0, NO_FAMILY),)
        self._step(self._exit, HOME, 1, 0, 0, NEVER, 0)

    def add(
        self, route: list[tuple[Option, ...]], source: int, release: int, due: int, weight: int
    ) -> int:
        """Returns the number of the route's first step."""
        step = HOME
        for trips_left, options in enumerate([self._exit, *reversed(route)], start=1):
            entry = (source, release) if trips_left > len(route) else (0, 0)
            step = self._step(options, step, trips_left, *entry, due, weight)
        return step

    def _step(
        self, options: tuple[Option, ...], following: int, trips_left: int, *last_fields: int
    ) -> int:
        key = options, following, trips_left, last_fields
        if key not in self._numbers:
            self._numbers[key] = len(self.records)
            listed = [(0, option) for option in options]
            if len(options) > 1:
                listed.insert(0, (len(options), min(options, key=lambda option: option.time)))
            for choices, (station, time, setup, family) in listed:
                set_up = setup, family, *self._lists.get((station, family), (0, 0))
                self.records.append(
                    (station, time, following, trips_left, choices, *set_up, *last_fields)
                )
        return self._numbers[key]
