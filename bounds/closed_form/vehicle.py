"""The work of the vehicles, for any fleet."""

from bounds.workload import Workload
from fmsenv.compiler.jit import inline
from fmsenv.kernel.layout import (
    FETCHING,
    NO_JOB,
    Shop,
    State,
    buffers_at,
    drive,
    next_step,
    station_at,
    vehicle_at,
)


@inline
def vehicle(shop: Shop, state: State, work: Workload) -> int:
    """now + (the trips under way + all later trips + the forced empty travel) / vehicles.

    A trip takes one vehicle for at least its handling and loaded travel, and the busiest vehicle
    has at least the mean.
    """
    busy = work.sums[0].all_carrying
    if _all_enter_first(shop, state, work):
        busy += max(0, _forced_empty_travel(shop, state, work))
    return state.now - (-busy // shop.vehicles)


@inline
def _all_enter_first(shop: Shop, state: State, work: Workload) -> bool:
    """If nothing can hold an entry back, no other trip begins before the last job is sent for."""
    sums = work.sums[0]
    if not sums.plain_entry or state.inside + sums.jobs > sums.max_jobs:
        return False
    for number in range(1, shop.stations):
        coming = station_at(state, number).expected + work.stations[number].entries
        if coming > buffers_at(shop, number).input_capacity:
            return False
    return True


@inline
def _forced_empty_travel(shop: Shop, state: State, work: Workload) -> int:
    """A lower bound on all later empty drives, if all remaining jobs enter first.

    While jobs enter, a vehicle drives empty to L/U from where it is free now and from each first
    station, except from the last of these: its turning point.

    After that, let out(s) be the shortest empty way from L/U to s. An empty drive from a to b takes
    at least out(b) − out(a). Sum that over all later trips. Each delivery to a machine cancels
    against that job's next pick-up, and a delivery to L/U is 0. What stays is at least out() of
    every job's first pick-up at a machine, less out() of each vehicle's turning point.
    """
    total = dearest = 0
    for number in range(1, shop.stations):
        station, row = station_at(state, number), work.stations[number]
        total += row.empty_drive_out * (
            station.expected + (station.job != NO_JOB) + station.waiting
        )
        if row.entries:
            there_and_back = row.empty_drive_out + drive(shop, number, 0).empty
            total, dearest = total + row.entries * there_and_back, max(dearest, there_and_back)
    for number in range(shop.vehicles):
        one = vehicle_at(shop, state, number)
        free_at = next_step(shop, state, one.job).station if one.phase == FETCHING else one.station
        total += min(
            -work.stations[free_at].empty_drive_out, drive(shop, free_at, 0).empty - dearest
        )
    return total
