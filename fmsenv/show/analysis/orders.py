"""How each order fares. An order is all the job types with one `order` label, or else one type."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fmsenv.errors import quote
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType
from fmsenv.shop.times import from_thousandths, to_thousandths
from fmsenv.show.text.dates import moment_text
from fmsenv.show.text.wording import counted, duration_text, length_text, listed
from fmsenv.simulation.schedule import Schedule


class Order(NamedTuple):
    """What a deadlock prevents is None, and so is the lateness of an order without a due date.

    Attributes:
        job_type: of an order with several types, the one that is latest, or else due first.
            `due` and `weight` are that type's.
        entry_date: of its first job.
        finished: when its last job is complete.
        late_by: the lateness of its latest job.
        order: its label, or else its type's name.
    """

    job_type: str
    jobs: int
    release: float
    due: float | None
    weight: float
    entry_date: float | None
    finished: float | None
    late_by: float | None
    late_jobs: int | None
    order: str
    product: str | None
    customer: str | None

    @property
    def title(self) -> str:
        """The order's name, with its product unless the name has that in it."""
        is_named = not self.product or self.product in self.order
        return self.order if is_named else f"{self.order} {self.product}"

    @property
    def is_overdue(self) -> bool:
        """Whether it was due before the plan starts."""
        return self.due is not None and self.due < 0


def order_names(instance: Instance) -> dict[str, str]:
    """The order that each job type belongs to, by the type's name. Types with no jobs have none."""
    return {job.name: job.order_name for job in instance.jobs if job.count}


def types_by_order(instance: Instance) -> dict[str, list[JobType]]:
    """The job types of each order, both as the order book lists them."""
    types = defaultdict(list)
    for job in (job for job in instance.jobs if job.count):
        types[job.order_name].append(job)
    return dict(types)


def orders_of(schedule: Schedule) -> list[Order]:
    """In the order of the order book."""
    completions: dict[str, list[float]] = defaultdict(list)
    entries: dict[str, list[float]] = defaultdict(list)
    for name, completion in zip(schedule.sequence, schedule.completions, strict=True):
        completions[name] += [] if completion is None else [completion]
    for name, date in zip(schedule.sequence, schedule.entry_dates, strict=False):
        entries[name].append(date)
    return [
        _order(name, types, entries, completions)
        for name, types in types_by_order(schedule.instance).items()
    ]


def _order(
    name: str,
    types: list[JobType],
    entries: dict[str, list[float]],
    completions: dict[str, list[float]],
) -> Order:
    def lateness(job: JobType) -> int:
        if job.due is None or not completions[job.name]:
            return 0
        return max(0, to_thousandths(max(completions[job.name])) - to_thousandths(job.due))

    worst = min(types, key=lambda job: (-lateness(job), math.inf if job.due is None else job.due))
    done = [(time, job.due) for job in types for time in completions[job.name]]
    jobs = sum(job.count for job in types)
    finished = max(time for time, _ in done) if len(done) == jobs else None
    is_judged = worst.due is not None and finished is not None
    return Order(
        job_type=worst.name,
        jobs=jobs,
        release=min(job.release for job in types),
        due=worst.due,
        weight=worst.weight,
        entry_date=min((date for job in types for date in entries[job.name]), default=None),
        finished=finished,
        late_by=from_thousandths(lateness(worst)) if is_judged else None,
        late_jobs=sum(due is not None and time > due for time, due in done) if is_judged else None,
        order=name,
        product=_joined(job.product for job in types),
        customer=_joined(job.customer for job in types),
    )


def _joined(labels: Iterable[str | None]) -> str | None:
    return ", ".join(dict.fromkeys(filter(None, labels))) or None


def late_ones(orders: list[Order]) -> list[Order]:
    """The latest first."""
    return sorted((order for order in orders if order.late_by), key=lambda o: -(o.late_by or 0))


def by_urgency(orders: list[Order]) -> list[Order]:
    """The late ones, the latest first; then by due date, and then by entry date."""

    def urgency(order: Order) -> tuple[float, ...]:
        dates = (math.inf if date is None else date for date in (order.due, order.entry_date))
        return -(order.late_by or 0), *dates

    return sorted(orders, key=urgency)


def describe_lateness(schedule: Schedule, orders: list[Order]) -> str | None:
    """Which orders are late. None where no order has a due date, or the shop deadlocks."""
    instance, scenario = schedule.instance, schedule.scenario
    if all(order.due is None for order in orders) or schedule.makespan is None:
        return None
    sentence = _lateness(instance, orders)
    if not instance.has_chance:
        return sentence
    case = (
        "With the stated times and no failures" if scenario is None else f"In scenario {scenario}"
    )
    return f"{case}, {sentence[0].lower()}{sentence[1:]}"


def _lateness(instance: Instance, orders: list[Order]) -> str:
    late, dated = late_ones(orders), sum(order.due is not None for order in orders)
    which = " with a due date" if dated < len(orders) else ""
    if not late and dated == 1:
        return f"The one order{which} is on time."
    if not late:
        return f"All {dated:,} orders{which} are on time."
    each = [f"{quote(o.order)} by {duration_text(o.late_by or 0, instance)}" for o in late]
    are_late = f"{'is' if len(late) == 1 else 'are'} late"
    measure = ", in working time" if instance.calendar else ""
    text = f"{len(late):,} of {counted(dated, 'order')}{which} {are_late}{measure}: {listed(each)}."
    if overdue := sum(order.is_overdue for order in late):
        text += (
            f" {counted(overdue, 'order')} {'is' if overdue == 1 else 'are'} overdue at the start."
        )
    return text


def describe_makespan(schedule: Schedule) -> str:
    instance, makespan = schedule.instance, schedule.makespan
    if makespan is None:
        return "none: the shop deadlocks"
    if instance.calendar is None:
        return length_text(makespan, instance)
    first, last = moment_text(0, instance), moment_text(makespan, instance)
    return f"{length_text(makespan, instance)} of working time, from {first} to {last}"


def setup_time(schedule: Schedule) -> float:
    """On all machines together."""
    return from_thousandths(sum(round(setup.time * 1000) for setup in schedule.setups))
