"""Adds the jobs that a free schedule lacks after its end."""

import dataclasses
from typing import Any

import numpy as np

from fmsenv.kernel.lists.memory import TickLot
from fmsenv.shop.instance import Instance
from fmsenv.shop.machines import SetUpFor
from fmsenv.shop.notices import collecting
from fmsenv.simulation.lots import schedule_of
from fmsenv.simulation.schedule import Schedule


def followed_by(first: Schedule, shop: Instance) -> Schedule:
    """A schedule of the shop: the first one, and then the shop's last job type, which it lacks."""
    last_on = {done.station: done for done in sorted(first.operations, key=lambda o: o.end)}
    families = dict(shop.set_up_for) | {
        station: first.job_types[done.job].steps[done.step].family
        for station, done in last_on.items()
    }
    *others, new = shop.jobs
    release = round((first.makespan or 0) + float(np.max(shop.travel)), 3)
    with collecting():
        alone = shop.replace(
            jobs=[*(job._replace(count=0) for job in others), new._replace(release=release)],
            set_up_for=[SetUpFor(at, family) for at, family in families.items() if family],
        )
    lot = TickLot(len(others), new.count, (1,) * len(new.route))
    then = schedule_of(alone, [lot], first.no_return)
    stands_at = {trip.vehicle: trip.target for trip in sorted(first.trips, key=lambda t: t[6:])}
    trips = sorted(then.trips, key=lambda trip: trip[6:])
    for number, trip in enumerate(trips):
        if (origin := stands_at.pop(trip.vehicle, None)) is not None:
            sent = round(trip.load_start - shop.travel[origin][trip.source], 3)
            trips[number] = trip._replace(origin=origin, sent=sent)
    then = dataclasses.replace(then, trips=sorted(trips))

    def joined(name: str) -> list[Any]:
        moved = (row._replace(job=row.job + len(first.sequence)) for row in getattr(then, name))
        return [*getattr(first, name), *moved]

    rows: dict[str, Any] = {
        name: joined(name) for name in ("trips", "operations", "blocked", "setups")
    }
    return dataclasses.replace(
        then,
        instance=shop,
        sequence=first.sequence + then.sequence,
        entry_dates=first.entry_dates + then.entry_dates,
        plan=None,
        **rows,
    )
