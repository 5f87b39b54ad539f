"""What the report's scripts draw: the first trips in detail, and a summary of the whole."""

import dataclasses
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import numpy as np

from fmsenv.shop.calendar import UNIT_MILLISECONDS
from fmsenv.shop.instance import Instance, per_machine
from fmsenv.shop.jobs import JobType
from fmsenv.shop.times import from_thousandths
from fmsenv.show.analysis.activities import ACTIVITIES
from fmsenv.show.analysis.lanes import Lane, end_of, lanes_of, right_edge
from fmsenv.show.analysis.orders import Order, order_names
from fmsenv.show.analysis.usage import jobs_inside, load_of
from fmsenv.show.chart import palette
from fmsenv.show.report.replay import stays_of
from fmsenv.show.text.dates import date_of, due_text, moment_text, stretches_before
from fmsenv.show.text.wording import counted, duration_text, short_names, shorten
from fmsenv.simulation.schedule import Schedule

SLICES = 200  # of the summary
_MOST_STRETCHES = 40_000  # a century of work; past it, the charts count in shop time
_WAITING = 4  # jobs that the replay shows at L/U


def page_data(
    schedule: Schedule, orders: list[Order], colours: dict[str, str], most_trips: int
) -> dict[str, Any]:
    """Tuples keep their order of fields, and lose the names."""
    instance, names = schedule.instance, order_names(schedule.instance)
    end, edge = end_of(schedule), right_edge(schedule)
    whole, cut = lanes_of(schedule, edge), _detail_end(schedule, most_trips)
    detail = schedule if cut is None else _before(schedule, cut)
    index_of = {name: index for index, name in enumerate(colours)}
    types = {job.name: index for index, job in enumerate(instance.jobs)}
    trips: list[list[Any]] = [[] for _ in range(instance.vehicles)]
    for trip in detail.trips:
        trips[trip.vehicle].append(trip)
    return {
        "end": end,
        "edge": edge,
        "detailEnd": cut,
        "unit": instance.time_unit or "",
        "calendar": _calendar(instance, edge),
        "deadlock": schedule.deadlock,
        "orders": [
            _order(order, short, colours[order.order], instance)
            for order, short in zip(orders, short_names(list(colours)), strict=True)
        ],
        "types": [_type(job) for job in instance.jobs],
        "jobCount": len(schedule.sequence),
        "sequence": [index_of[names[name]] for name in detail.sequence],  # of orders
        "jobTypes": [types[name] for name in detail.sequence],
        "entryDates": detail.entry_dates,
        "completions": sorted(time for time in detail.completions if time is not None),
        "stations": instance.stations,
        "exit": instance.exit_station,
        "inputCapacity": per_machine(instance, instance.input_capacity),
        "outputCapacity": per_machine(instance, instance.output_capacity),
        "maxJobs": instance.max_jobs,
        "vehicleStart": instance.vehicle_start,
        "activities": [each._asdict() | {"labelled": each.labelled} for each in ACTIVITIES],
        "lanes": [_lane(lane, cut) for lane in whole],
        "load": [np.rint(100 * load_of(lane, end, SLICES)).astype(int).tolist() for lane in whole],
        "inside": _inside(schedule, cut),
        "stays": stays_of(detail),
        "trips": [sorted(own, key=lambda trip: (trip.sent, trip.unload_end)) for own in trips],
        "look": {
            "ink": palette.INK,
            "grey": palette.GREY,
            "faint": palette.FAINT,
            "late": palette.LATE,
        },
    }


def _detail_end(schedule: Schedule, most_trips: int) -> float | None:
    """When the first trip or outage that is too many begins. None if there is none."""
    end = end_of(schedule)
    machines, vehicles, _ = schedule.instance.downtime(end)
    stops = np.concatenate([*machines, *vehicles])[:, 0] / 1000
    outages = stops[stops < end].tolist()
    starts = [*(trip.sent for trip in schedule.trips), *outages]
    return sorted(starts)[most_trips] if len(starts) > most_trips else None


def _before(schedule: Schedule, cut: float) -> Schedule:
    """The trips that set off before `cut`, the steps that they lead to, and their jobs."""
    trips = [trip for trip in schedule.trips if trip.sent < cut]
    steps = {(trip.job, trip.step) for trip in trips}
    steps |= {(done.job, done.step) for done in schedule.operations if done.start < cut}  # stays
    jobs = max((trip.job + 1 for trip in trips), default=0) + _WAITING
    return dataclasses.replace(
        schedule,
        sequence=schedule.sequence[:jobs],
        entry_dates=schedule.entry_dates[:jobs],
        trips=trips,
        operations=[done for done in schedule.operations if (done.job, done.step) in steps],
        setups=[setup for setup in schedule.setups if (setup.job, setup.step) in steps],
    )


def _lane(lane: Lane, cut: float | None) -> dict[str, Any]:
    spells = lane.spells if cut is None else lane.spells[lane.spells["start"] < round(cut * 1000)]
    rows = [
        (activity, from_thousandths(start), from_thousandths(end), job, step)
        for activity, start, end, job, step in spells.tolist()
    ]
    return lane._asdict() | {"spells": rows}


def _inside(schedule: Schedule, cut: float | None) -> list[tuple[float, int]]:
    """Exact up to the cut, and from there the most in each slice."""
    counts = jobs_inside(schedule)
    if cut is None:
        return counts
    width = end_of(schedule) / SLICES or 1
    most: dict[int, tuple[float, int]] = {}
    for time, jobs in counts[:-1]:
        if time >= cut:
            since, before = most.get(int(time / width), (time, 0))
            most[int(time / width)] = since, max(jobs, before)
    return [*(count for count in counts[:-1] if count[0] < cut), *most.values(), counts[-1]]


def _order(order: Order, short_name: str, colour: str, instance: Instance) -> dict[str, Any]:
    state = "never finished" if order.finished is None else "on time"
    if order.late_by:
        state = f"{duration_text(order.late_by, instance)} late"
    title, customer = shorten(order.title, 200), shorten(order.customer or "", 200)
    facts = [counted(order.jobs, "job")]
    facts += [] if order.finished is None else [f"finished {moment_text(order.finished, instance)}"]
    facts += [] if order.due is None else [f"due {due_text(order.due, instance)}", state]
    return {
        "name": order.order[:200],
        "short": short_name[:200],
        "title": title,
        "customer": customer,
        "labels": " ".join(filter(None, [order.order, order.product, order.customer]))[:2000],
        "summary": f"{title}{f' for {customer}' * bool(customer)}: {', '.join(facts)}.",
        "colour": colour,
        "ink": palette.text_colour(colour),
        "due": order.due,
        "late": bool(order.late_by) or order.finished is None,
        "state": state,
    }


def _type(job: JobType) -> dict[str, Any]:
    operations = job.operations and [shorten(label, 40) for label in job.operations]
    return {"waitsAt": job.waits_at or 0, "operations": operations}


def _calendar(instance: Instance, end: float) -> dict[str, Any] | None:
    calendar, millisecond = instance.calendar, timedelta(milliseconds=1)
    if calendar is None or date_of(calendar, end) is None:
        return None
    stretches = [
        (time, (wall - datetime(1970, 1, 1)) // millisecond)
        for time, wall in islice(stretches_before(calendar, end), _MOST_STRETCHES + 1)
    ]
    unit = UNIT_MILLISECONDS[calendar.unit]
    return {"stretches": stretches, "unitMs": unit} if len(stretches) <= _MOST_STRETCHES else None
