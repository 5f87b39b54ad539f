"""How the commands print a schedule."""

import heapq
from collections.abc import Container
from typing import Any

from fmscli.terminal import say
from fmsenv.notation.folding import length_of
from fmsenv.notation.writing import as_plan, beginning, name_count, spell
from fmsenv.shop.instance import Instance
from fmsenv.show.analysis.activities import WORDS
from fmsenv.show.analysis.bottleneck import describe_bottleneck
from fmsenv.show.analysis.delays import delays_of, describe_delay
from fmsenv.show.analysis.expectation import (
    Expectation,
    chance_text,
    describe_expectation,
    describe_risk,
)
from fmsenv.show.analysis.orders import (
    Order,
    describe_lateness,
    describe_makespan,
    late_ones,
    orders_of,
    setup_time,
)
from fmsenv.show.analysis.usage import TimeUse, time_use
from fmsenv.show.export.tables import trips_of
from fmsenv.show.text.columns import table_lines
from fmsenv.show.text.dates import due_text, moment_text
from fmsenv.show.text.wording import (
    cost_text,
    counted,
    duration_text,
    length_text,
    share_text,
    shorten,
    time_text,
)
from fmsenv.simulation.schedule import Schedule

_WHOLE_PLAN = 1000  # names; a plan that takes more to spell shows only its beginning
_MOST_LISTED = 100
_MOST_ROWS = 20
_MOST_TRIPS = 50


def figures_json(schedule: Schedule | None) -> dict[str, Any]:
    if schedule is None:
        return {"utilisation": [], "orders": [], "delays": [], "setup_time": None}
    orders = orders_of(schedule)
    return {
        "utilisation": [use._asdict() for use in time_use(schedule)],
        "orders": [order._asdict() for order in orders],
        "delays": [delay.to_dict() for delay in delays_of(schedule, late_ones(orders))],
        "setup_time": setup_time(schedule),
    }


def records_json(schedule: Schedule) -> dict[str, Any]:
    names = ("trips", "operations", "setups", "repairs", "blocked", "deadlock")
    records = {name: getattr(schedule, name) for name in names} | {"trips": trips_of(schedule)}
    return {name: [record._asdict() for record in rows] for name, rows in records.items()}


def say_field(label: str, value: str) -> None:
    say(f"{label:<12} {value}")


def say_lateness(schedule: Schedule, expected: Expectation | None = None) -> None:
    """How many orders are late, which, by how much and why. Nothing in a shop without due dates."""
    instance, orders = schedule.instance, orders_of(schedule)
    if (lateness := describe_lateness(schedule, orders)) is None:
        return
    say(lateness)
    if expected and (risk := describe_risk(expected)):
        say(risk)
    if late := late_ones(orders):
        _say_late_orders(late, instance)
        say("")
        for delay in delays_of(schedule, late[:_MOST_LISTED]):
            say(f"{shorten(delay.order.order, 40)}: {describe_delay(delay, instance)}")
    say("")


def _say_late_orders(late: list[Order], instance: Instance) -> None:
    labels = [key for key in ("product", "customer") if any(getattr(o, key) for o in late)]
    rows = [
        [
            shorten(order.order, 40),
            *(shorten(getattr(order, key) or "", 24) for key in labels),
            due_text(order.due or 0, instance) + " (overdue)" * order.is_overdue,
            moment_text(order.finished or 0, instance),
            duration_text(order.late_by or 0, instance),
            f"{order.late_jobs} of {order.jobs}",
        ]
        for order in late[:_MOST_LISTED]
    ]
    say("")
    say_table(["order", *labels, "due", "finished", "late by", "late jobs"], rows, len(late))


def say_times(schedule: Schedule) -> None:
    """The makespan, and the time on set-ups in a shop that has them."""
    say_field("makespan", describe_makespan(schedule))
    if "setups" in schedule.instance.features:
        time = length_text(setup_time(schedule), schedule.instance)
        say_field("set-ups", f"{time} in {counted(len(schedule.setups), 'set-up')}")


def say_expectation(expected: Expectation, instance: Instance) -> None:
    """The orders that are least likely to be on time come first."""
    say("")
    for sentence in describe_expectation(expected, instance):
        say(sentence)
    if chances := sorted(expected.on_time.items(), key=lambda order: order[1]):
        rows = [[shorten(name, 40), chance_text(share)] for name, share in chances[:_MOST_LISTED]]
        say("")
        say_table(["order", "chance of being on time"], rows, len(chances))


def say_cost(schedule: Schedule) -> None:
    if "due_dates" in schedule.instance.features and schedule.cost is not None:
        cost = cost_text(schedule.cost, schedule.instance)
        say_field("cost", f"{cost} (the makespan plus each job's weighted lateness)")


def say_schedule(schedule: Schedule) -> None:
    """The sequence, its entry dates, where the time goes, and the bottleneck or the deadlock."""
    instance, dates = schedule.instance, schedule.entry_dates
    plan = as_plan(schedule.sequence)
    if name_count(plan) > _WHOLE_PLAN:
        plan = beginning(plan, _MOST_LISTED)[0]
    spelled = spell(plan, [job.name for job in instance.jobs])
    say_field("sequence", spelled + _more(len(schedule.sequence) - length_of(plan)))
    if instance.calendar is None:
        listed = ",".join(map(time_text, dates[:_MOST_LISTED]))
        say_field("entry dates", listed + _more(len(dates) - _MOST_LISTED))
    else:
        rows = [
            [f"{job + 1:>3} {_job_name(schedule, job, 40)}", moment_text(date, instance)]
            for job, date in enumerate(dates[:_MOST_ROWS])
        ]
        say("")
        say_table(["job", "entry date"], rows, len(dates))
    if schedule.free:
        _say_trips(schedule)
    uses = time_use(schedule)
    say_time_use(uses)
    say("")
    say(describe_bottleneck(schedule, uses))


def _say_trips(schedule: Schedule) -> None:
    """The first trips in time, for each vehicle."""
    instance, names = schedule.instance, [shorten(s, 20) for s in schedule.instance.stations]
    first = set(heapq.nsmallest(_MOST_TRIPS, schedule.trips, key=lambda trip: trip.sent))
    rows = [
        [
            f"Vehicle {trip.vehicle + 1}",
            moment_text(trip.sent, instance, trip.sent < trip.unload_end, exact=True),
            f"{trip.job + 1} ({_job_name(schedule, trip.job, 24)})",
            names[trip.source],
            moment_text(trip.load_end, instance, exact=True),
            names[trip.target],
            moment_text(trip.unload_end, instance, exact=True),
        ]
        for trip in trips_of(schedule)
        if trip in first
    ]
    say("")
    header = ["vehicle", "sets off", "for job", "at", "loaded", "to", "unloaded"]
    say_table(header, rows, len(schedule.trips))


def _job_name(schedule: Schedule, job: int, length: int) -> str:
    """Its type's name, after its order's unless the name has that in it."""
    job_type = schedule.job_types[job]
    order = "" if job_type.order_name in job_type.name else f"{shorten(job_type.order_name, 24)} "
    return order + shorten(job_type.name, length)


def _more(rest: int) -> str:
    return f" and {rest:,} more (--export and --json have them all)" if rest > 0 else ""


def say_time_use(uses: list[TimeUse]) -> None:
    """A table for the machines, and one for the vehicles."""
    for kind in ("machine", "vehicle"):
        own = [use for use in uses if use.kind == kind]
        activities = [activity for activity in own[0].times if activity != "processing"]
        header = [kind, "utilisation", *(WORDS[activity].rjust(6) for activity in activities)]
        rows = [
            [
                shorten(use.name, 30),
                *map(share_text, [use.utilisation, *map(use.share, activities)]),
            ]
            for use in own
        ]
        say("")
        say_table(header, rows)


def say_table(
    header: list[str], rows: list[list[str]], in_all: int = 0, left: Container[int] | None = None
) -> None:
    """By default figures are set to the right, and what begins with a letter to the left."""
    worded = {index for row in rows for index, cell in enumerate(row) if cell[:1].isalpha()}
    for line in table_lines([header, *rows], left=left or {0, *worded}):
        say(line)
    if in_all > len(rows):
        say(_more(in_all - len(rows)).strip())
