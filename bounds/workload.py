"""What the closed-form bounds read: constants of a problem, and sums over a node's jobs.

In the paper's terms `t` is loaded travel without handling, a job's *length* is its `t` plus its
processing, and `back(a, b)` is the quickest way from a to b by any mix of loaded and empty drives.

Machines that a chain of alternatives joins are a *centre*. A centre has a row after the stations'.
A step loads its centre with its least time, and a machine only if it has no other.
"""

from typing import Any, NamedTuple

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import Shop, State


class Kind:
    remaining: int  # at the node
    first: int  # station
    loaded: int  # its `t`
    length: int
    carrying: int  # its `t` with handling
    stay: int  # its length with handling: the least time that it counts against max_jobs
    entry_gap: int  # t(0, first) + back(first, 0)
    widest_gap: int  # the same over all steps, or a step's processing time if that is more
    longest_step: int  # of those with one machine
    release: int
    due: int
    weight: int
    needs_at: int  # its range in `needs`
    needs_end: int
    by_length: int  # the kind that has this rank
    by_due: int


class Visits:
    """The steps that one kind has at one station or centre."""

    count: int
    load: int
    arrival: int  # the earliest, from L/U and without handling; NEVER if there is none
    by_arrival: int  # the kind that has this rank


class StationWork:
    machines: int  # 1, but for a centre
    centre: int  # the row of the station's; 0 if it is in none
    round_trip: int  # t(0, station) + back(station, 0)
    head: int  # least time from sending for a job to its arrival here
    tail: int  # least time from the end of an operation here to the job's leaving the shop
    empty_drive_out: int  # from L/U to here, by empty drives alone
    families_at: int  # the row of its NO_FAMILY; its other families follow
    entries: int  # this and the next three are sums over the remaining jobs: those that begin here
    visits: int
    load: int
    setups: int  # one for each family
    all_load: int  # this and `first_start` count the jobs inside too; `count_jobs_inside` sets them
    first_start: int


class StepWork:
    """From a job's arrival at the step's station until it has left, with handling."""

    carrying: int
    stay: int  # while its machine is not chosen, the longest of its options'


class Family:
    """A set-up family on one machine."""

    station: int
    setup: int  # the least, after any other family
    visits: int  # by the remaining jobs, in steps with no other machine


class Share:
    """The time that one kind needs of a resource: the vehicles, the places or a machine."""

    time: int  # divided by the number of those that share the work, and rounded down
    by_time: int  # the kind that has this rank


class Sums:
    max_jobs: int  # as the instance states it; NEVER if unlimited
    plain_entry: int  # 1 if routes are round trips from L/U, and only room can delay an entry
    least_weight: int  # of the jobs with a due date; 0 if there are none
    jobs: int  # this and the next four are over the remaining jobs
    loaded: int
    carrying: int
    stay: int
    weight: int
    all_carrying: int  # these count the jobs inside too; `count_jobs_inside` sets them
    all_stay: int
    last_exit: int
    lateness_inside: int  # the least that the jobs inside will cost


class Workload(NamedTuple):
    kinds: Any
    visits: Any  # by kind, and station or centre
    stations: Any
    steps: Any
    families: Any
    needs: Ints  # for each kind in turn, its rows of `families`
    shares: Any  # by resource and kind; there are none without due dates
    sums: Any  # one record
    scratch: Ints  # room for one state


@inline
def add_jobs(work: Workload, kind: int, count: int) -> None:
    """Adds jobs to those that remain, or takes them away."""
    row, sums = work.kinds[kind], work.sums[0]
    row.remaining += count
    sums.jobs += count
    sums.loaded += count * row.loaded
    sums.carrying += count * row.carrying
    sums.stay += count * row.stay
    sums.weight += count * row.weight
    work.stations[row.first].entries += count
    for station in range(len(work.stations)):
        work.stations[station].visits += count * work.visits[kind, station].count
        work.stations[station].load += count * work.visits[kind, station].load
    for need in range(row.needs_at, row.needs_end):
        family = work.families[work.needs[need]]
        before = min(family.visits, 1)
        family.visits += count
        work.stations[family.station].setups += (min(family.visits, 1) - before) * family.setup


@inline
def entry_date(shop: Shop, state: State) -> int:
    """The paper's E. In a fleet a later job may be loaded sooner, but never sent for sooner."""
    return state.last_entry if shop.vehicles == 1 else state.last_sent


@inline
def base(state: State, work: Workload) -> int:
    """The earliest that the one vehicle can be back at L/U after the prefix's last entry."""
    return state.last_entry + work.stations[state.last_station].round_trip
