"""The least time that the vehicles need together for the trips that remain.

Machines are left out, and so is all waiting but one kind: a vehicle that takes on the job that it
has just brought waits for its processing. After its last trip a vehicle is charged with what its
job still needs. So for the n vehicles that make any more trips, n × makespan is at least the sum of
the times at which they are free, plus the table's entry.

A vehicle's *spot* is a station; or a job, if it has just brought that job; or else it is retired.
"""

import math
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.free.exact.places import NO_PLACE, Places, progress_count
from agents.free.problem import FreeProblem
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.compiler.slices import Check, Slices

TOO_LONG = 2**29


class FleetTable(NamedTuple):
    work: NDArray[np.int32]  # by progress and fleet, which is the vehicles' spots in any order
    fleets: Ints  # by the vehicles' spots, as the digits of one number
    spots: int  # stations, then jobs, then one for the retired


class _Moves(NamedTuple):
    """A *rest* is the spots of all vehicles but one."""

    joined: Ints  # by rest and one more spot: the fleet
    left: Ints  # by place and rest: the rest once that place's job has been taken away
    travel: Ints
    durations: Ints
    at: Ints  # scratch, by job: its place
    fetch: Ints  # scratch, by spot


def table_size(problem: FreeProblem) -> int:
    """In entries."""
    spots = problem.model.stations + len(problem.types) + 1
    return progress_count(problem) * math.comb(spots + problem.vehicles - 1, problem.vehicles)


def no_fleet_table() -> FleetTable:
    """The table for places without progress. It says that no trip need be left."""
    return FleetTable(np.zeros((1, 1), dtype=np.int32), np.zeros(1, dtype=np.int64), 1)


def fleet_table(problem: FreeProblem, places: Places, check: Check) -> FleetTable:
    stations, vehicles = problem.model.stations, problem.vehicles
    spots = range(stations + len(problem.types) + 1)
    fleets, rests = (
        {own: number for number, own in enumerate(combinations_with_replacement(spots, size))}
        for size in (vehicles, vehicles - 1)
    )
    joined = [[fleets[tuple(sorted((*rest, spot)))] for spot in spots] for rest in rests]
    left = [
        [rests[tuple(sorted(at if s == stations + job else s for s in rest))] for rest in rests]
        for job, at in places.all[["job", "station"]].tolist()
    ]
    scratch = (np.zeros(len(spots), dtype=np.int64) for _ in range(2))
    moves = _Moves(
        np.array(joined), np.array(left), problem.model.travel, problem.durations, *scratch
    )
    work = np.empty((progress_count(problem), len(fleets)), dtype=np.int32)
    for first, end in Slices(check, 64).over(0, len(work)):
        _fill(places, moves, work, len(work) - end, len(work) - first)
    numbers = [fleets[tuple(sorted(own))] for own in product(spots, repeat=vehicles)]
    return FleetTable(work, np.array(numbers), len(spots))


@kernel
def _fill(places: Places, moves: _Moves, work: NDArray[np.int32], first: int, end: int) -> None:
    jobs, stations, retired = len(places.strides), len(moves.travel), len(moves.fetch) - 1
    for progress in range(end - 1, first - 1, -1):
        row, finished = work[progress], True
        row[:] = TOO_LONG
        for job in range(jobs):
            count = places.starts[job + 1] - places.starts[job]
            moves.at[job] = places.starts[job] + progress // places.strides[job] % count
        for job in range(jobs):
            here = places.all[moves.at[job]]
            if here.first == here.end:
                continue
            finished = False
            for spot in range(retired):
                origin = spot if spot < stations else places.all[moves.at[spot - stations]].station
                moves.fetch[spot] = moves.travel[origin, here.station]
            moves.fetch[stations + job] = here.time
            for there in places.all[here.first : here.end]:
                after = work[progress - here.digit + there.digit]
                if here.stay != NO_PLACE and there.station == here.station:
                    for fleet in range(len(row)):
                        row[fleet] = min(row[fleet], after[fleet])
                    continue
                duration = moves.durations[here.station, there.station]
                for rest in range(len(moves.joined)):
                    others = moves.joined[moves.left[moves.at[job], rest]]
                    retiring = there.time + there.tail + after[others[retired]]
                    onward = duration + min(after[others[stations + job]], retiring)
                    for spot in range(retired if onward < TOO_LONG else 0):
                        fleet = moves.joined[rest, spot]
                        row[fleet] = min(row[fleet], onward + moves.fetch[spot])
        if finished:
            row[len(row) - 1] = 0  # all are retired
