"""What the closed-form bounds read: constants of a problem, and sums over a node's jobs.

In the paper's terms `t` is loaded travel without handling, a job's *length* is its `t` plus its
processing, and `back(a, b)` is the quickest way from a to b by any mix of loaded and empty drives.
"""

from typing import Any, NamedTuple

import numpy as np

from bounds.problem import Problem
from fmsenv.kernel.jit import inline
from fmsenv.kernel.layout import NEVER, Shop, State
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints, records


class Kind:
    remaining: int  # at the node
    first: int  # station
    loaded: int  # its `t`
    length: int
    carrying: int  # its `t` with handling
    stay: int  # its length with handling: the least time that it counts against max_jobs
    entry_gap: int  # t(0, first) + back(first, 0)
    widest_gap: int  # the same over all steps, or a step's processing time if that is more
    by_length: int  # the kind that has this rank


class Visits:
    """Of one kind to one station."""

    count: int
    load: int
    arrival: int  # the earliest, from L/U and without handling; NEVER if there is none
    by_arrival: int  # the kind that has this rank


class StationWork:
    round_trip: int  # t(0, station) + back(station, 0)
    head: int  # least time from sending for a job to its arrival here
    tail: int  # least time from the end of an operation here to the job's leaving the shop
    way_out: int  # from L/U to here, by empty drives alone
    entries: int  # this and the next two are sums over the remaining jobs: those that begin here
    visits: int
    load: int
    all_load: int  # this and `first_start` count the jobs inside too; `count_jobs_inside` sets them
    first_start: int


class StepWork:
    """From a job's arrival at the step's station until it has left, with handling."""

    carrying: int
    stay: int


class Sums:
    max_jobs: int  # as the instance states it; NEVER if unlimited
    jobs: int  # this and the next three are over the remaining jobs
    loaded: int
    carrying: int
    stay: int
    all_carrying: int  # these three count the jobs inside too; `count_jobs_inside` sets them
    all_stay: int
    last_exit: int


class Workload(NamedTuple):
    kinds: Any
    visits: Any  # by kind and station
    stations: Any
    steps: Any
    sums: Any  # one record
    scratch: Ints  # room for one state


def workload_of(problem: Problem) -> Workload:
    """The workload, with the sums set for the problem's own remaining jobs."""
    model = problem.model
    back = _shortest_ways(np.minimum(model.travel, model.loaded_travel))
    work = Workload(
        kinds=records(Kind, len(problem.types)),
        visits=records(Visits, (len(problem.types), model.stations)),
        stations=records(StationWork, model.stations),
        steps=records(StepWork, len(model.steps)),
        sums=records(Sums, 1),
        scratch=np.empty_like(model.start),
    )
    work.stations["round_trip"] = model.loaded_travel[0] + back[:, 0]
    work.stations["way_out"] = _shortest_ways(model.travel)[0]
    work.stations["head"] = work.stations["tail"] = work.visits["arrival"] = NEVER
    _read_steps(model, work)
    for kind, job_type in enumerate(problem.types):
        _read_route(model, back, work, kind, model.routes[job_type])
    work.kinds["by_length"] = np.argsort(work.kinds["length"])
    work.visits["by_arrival"] = np.argsort(work.visits["arrival"], axis=0)

    work.kinds["remaining"] = problem.counts
    work.sums["max_jobs"], work.sums["jobs"] = model.stated_max_jobs or NEVER, problem.jobs
    for field in ("loaded", "carrying", "stay"):
        work.sums[field] = problem.counts @ work.kinds[field]
    np.add.at(work.stations["entries"], work.kinds["first"], problem.counts)
    work.stations["visits"] = problem.counts @ work.visits["count"]
    work.stations["load"] = problem.counts @ work.visits["load"]
    return work


def _shortest_ways(drives: Ints) -> Ints:
    for via in range(len(drives)):
        drives = np.minimum(drives, drives[:, [via]] + drives[[via], :])
    return drives


def _read_steps(model: Model, work: Workload) -> None:
    station, time, following = (model.steps[field] for field in ("station", "time", "next"))
    trip = model.loaded_travel[station, station[following]] + model.load_time + model.unload_time
    carrying, stay = work.steps["carrying"], work.steps["stay"]
    for trips_left in range(2, model.steps["trips_left"].max() + 1):
        steps = np.flatnonzero(model.steps["trips_left"] == trips_left)
        carrying[steps] = trip[steps] + carrying[following[steps]]
        stay[steps] = time[steps] + trip[steps] + stay[following[steps]]
    np.minimum.at(work.stations["tail"], station, stay - time)


def _read_route(
    model: Model, back: Ints, work: Workload, kind: int, route: list[tuple[int, int]]
) -> None:
    targets, times = np.array([*route, (0, 0)]).T
    sources = np.roll(targets, 1)
    drives = model.loaded_travel[sources, targets]
    arrivals = np.cumsum(drives + times) - times
    handling = np.arange(1, len(targets) + 1) * (model.load_time + model.unload_time)
    gaps = (back[targets, sources] + drives)[:-1]
    row, visits = work.kinds[kind], work.visits[kind]
    row["first"], row["loaded"], row["length"] = targets[0], drives.sum(), arrivals[-1]
    row["carrying"], row["stay"] = row["loaded"] + handling[-1], row["length"] + handling[-1]
    row["entry_gap"], row["widest_gap"] = gaps[0], max(gaps.max(), times.max())
    np.add.at(visits["count"], targets, 1)
    np.add.at(visits["load"], targets, times)
    np.minimum.at(visits["arrival"], targets, arrivals)
    np.minimum.at(work.stations["head"], targets, arrivals + handling)


@inline
def add_jobs(work: Workload, kind: int, count: int) -> None:
    """Adds jobs to those that remain, or takes them away."""
    row, sums = work.kinds[kind], work.sums[0]
    row.remaining += count
    sums.jobs += count
    sums.loaded += count * row.loaded
    sums.carrying += count * row.carrying
    sums.stay += count * row.stay
    work.stations[row.first].entries += count
    for station in range(len(work.stations)):
        work.stations[station].visits += count * work.visits[kind, station].count
        work.stations[station].load += count * work.visits[kind, station].load


@inline
def entry_date(shop: Shop, state: State) -> int:
    """The paper's E. In a fleet a later job may be loaded sooner, but never sent for sooner."""
    return state.last_entry if shop.vehicles == 1 else state.last_sent


@inline
def base(state: State, work: Workload) -> int:
    """The earliest that the one vehicle can be back at L/U after the prefix's last entry."""
    return state.last_entry + work.stations[state.last_station].round_trip
