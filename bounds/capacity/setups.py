"""The set-ups that no schedule can avoid."""

from collections import defaultdict
from typing import NamedTuple

from bounds.capacity.routing import Routing, Stations, Step
from fmsenv.kernel.layout import CHANGEOVER, NO_FAMILY

Place = tuple[int, int]  # a station, and a family in that machine's numbering


class Setup(NamedTuple):
    """One of these machines must be set up for a family before any of the steps is done."""

    stations: Stations
    times: tuple[int, ...]  # the least, on each of them
    steps: list[Step]


class Setups:
    """Each family is counted once on a machine, with its shortest set-up after any other family.

    The family that a machine is set up for at the start is not counted. Without one, its first
    set-up follows no family, and may be shorter than counted.

    Attributes:
        needed: no two of them can be met by the same set-up.
        savings: by station, the most by which its first set-up can be shorter than counted.
    """

    def __init__(self, routing: Routing) -> None:
        self.needed: list[Setup] = []
        self.savings = [0] * routing.model.stations
        if "setups" not in routing.model.features:
            return
        groups: dict[frozenset[Place], list[Step]] = defaultdict(list)
        own_setups: dict[Place, int] = {}
        for step in routing.operations:
            groups[frozenset((one.station, one.family) for one in step.options)].append(step)
            for station, _, setup, family in step.options:
                own_setups[station, family] = min(setup, own_setups.get((station, family), setup))
        least = _least_setups(routing, own_setups)
        counted: set[Place] = set()
        for places in sorted(groups, key=len):
            if counted.isdisjoint(places) and all(least[place] for place in places):
                counted |= places
                stations, times = zip(*sorted((at[0], least[at]) for at in places), strict=True)
                self.needed.append(Setup(stations, times, groups[places]))
        for station, family in counted:
            if routing.model.first_families[station] == NO_FAMILY:
                saving = least[station, family] - own_setups[station, family]
                self.savings[station] = max(self.savings[station], saving)


def _least_setups(routing: Routing, own_setups: dict[Place, int]) -> dict[Place, int]:
    """The shortest set-up for each family on each machine, after any other that it can have.

    `own_setups` has the options' own set-ups, which apply where there is no changeover.
    """
    model, families = routing.model, defaultdict(set)
    for station, family in own_setups:
        families[station].add(family)
    for station, family in enumerate(model.first_families):
        if family != NO_FAMILY:
            families[station].add(family)
    columns = model.steps[["station", "family", "changeovers_at", "changeovers"]].tolist()
    rows = {(station, family): (at // CHANGEOVER, count) for station, family, at, count in columns}
    least = {}
    for (station, family), own in own_setups.items():
        first, count = rows[station, family]
        entries = model.changeovers[first : first + count]
        times = [time for before, time in entries if before in families[station]]
        if not times or len(times) < len(families[station]) - 1:
            times.append(own)
        least[station, family] = (
            0 if family in (NO_FAMILY, model.first_families[station]) else min(times)
        )
    return least
