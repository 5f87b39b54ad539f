"""Lists of trips to begin with, and their timetables."""

from typing import Any, NamedTuple

import numpy as np

from agents.free.local.floor import as_floor, empty_floor
from agents.free.local.playing import ANYWHERE, Choice, TripTables, play
from agents.free.problem import FreeProblem, int64
from agents.free.timetable import Timetable, Visit
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints, records
from fmsenv.kernel.layout import NEVER, NO_VEHICLE, as_shop

_MOST_PASSED = 32  # by one job in an input buffer, as far as a list copies it
_AHEAD = 1000


class TripList(NamedTuple):
    trips: Ints
    choices: Any


def one_by_one(problem: FreeProblem) -> TripList:
    """A job at a time, which never lacks room."""
    choices = records(Choice, len(problem.needs))
    choices["option"], choices["origin"] = problem.needs["first"], ANYWHERE
    if problem.has_outages:
        choices["option"] = _longest_working(problem)
    return TripList(np.arange(len(choices)), choices)


def _longest_working(problem: FreeProblem) -> Ints:
    """By trip, the option whose machine's last outage is shortest. Another's may be for good."""
    model, needs = problem.model, problem.needs
    lost = np.array([np.diff(np.reshape(spells, (-1, 2))[-1:]).sum() for spells in model.outages])
    lost, best = lost[model.steps["station"]], needs["first"]
    for offset in range(1, (needs["end"] - needs["first"]).max(initial=0)):
        other = np.minimum(needs["first"] + offset, needs["end"] - 1)
        best = np.where(lost[other] < lost[best], other, best)
    return best


def list_from(
    problem: FreeProblem, timetable: Timetable, times: Ints, same_vehicles: bool
) -> TripList:
    """The trips in the order of those times, with the timetable's machines and order of work."""
    trips = np.lexsort((timetable["arrival"], times))
    choices = records(Choice, len(timetable))
    choices["option"] = timetable["option"]
    choices["origin"] = timetable["origin"] if same_vehicles else ANYWHERE
    choices["rank"] = (timetable["vehicle"] == NO_VEHICLE) & (
        timetable["taken"] > timetable["arrival"]
    )
    stations = problem.model.steps["station"][timetable["option"]]
    line = trips[np.argsort(stations[trips], kind="stable")]
    station, middle = stations[line], (timetable["taken"] + timetable["ready"])[line]
    for gap in range(1, min(_MOST_PASSED, len(line))):
        passed = (station[gap:] == station[:-gap]) & (middle[gap:] < middle[:-gap])
        choices["lets_pass"][line[:-gap]] += passed
    return TripList(trips, choices)


def played(problem: FreeProblem, trip_list: TripList) -> Timetable:
    """Its timetable, or None if it deadlocks. The list is left in the order that was played."""
    tables = TripTables(problem.needs, trip_list.choices, records(Visit, len(problem.needs)))
    bound = _play_all(problem.model.shop, empty_floor(problem), tables, trip_list.trips)
    return tables.timetable if bound < NEVER else None


@kernel
def _play_all(shop: Ints, floor: Ints, tables: TripTables, trips: Ints) -> int:
    return play(as_shop(shop), as_floor(floor), tables, trips, int64(0), len(trips), int64(_AHEAD))[
        0
    ]
