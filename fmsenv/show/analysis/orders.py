"""How each order fares. An order is a job type with all its copies."""

from typing import NamedTuple

from fmsenv.errors import quote
from fmsenv.shop.instance import Instance
from fmsenv.shop.times import from_thousandths, to_thousandths
from fmsenv.show.text.dates import moment_text
from fmsenv.show.text.wording import counted, length_text, listed
from fmsenv.simulation.schedule import Schedule


class Order(NamedTuple):
    """What a deadlock prevents is None, and so is the lateness of an order without a due date."""

    job_type: str
    jobs: int
    release: float
    due: float | None
    weight: float
    entry_date: float | None  # of its first job
    finished: float | None  # its last job
    late_by: float | None  # its last job
    late_jobs: int | None


def orders_of(schedule: Schedule) -> list[Order]:
    """In the order of the order book."""
    completions: dict[str, list[float | None]] = {}
    entered: dict[str, float] = {}
    for name, completion in zip(schedule.sequence, schedule.completions, strict=True):
        completions.setdefault(name, []).append(completion)
    for name, date in zip(schedule.sequence, schedule.entry_dates, strict=False):
        entered[name] = min(date, entered.get(name, date))
    orders = []
    for job in (job for job in schedule.instance.jobs if job.count):
        done = [time for time in completions.get(job.name, ()) if time is not None]
        finished = max(done) if len(done) == job.count else None
        late_by = late_jobs = None
        if job.due is not None and finished is not None:
            late_by = from_thousandths(max(0, to_thousandths(finished) - to_thousandths(job.due)))
            late_jobs = sum(time > job.due for time in done)
        given = job.name, job.count, job.release, job.due, job.weight
        orders.append(Order(*given, entered.get(job.name), finished, late_by, late_jobs))
    return orders


def late_ones(orders: list[Order]) -> list[Order]:
    """The latest first."""
    return sorted((order for order in orders if order.late_by), key=lambda o: -(o.late_by or 0))


def by_urgency(orders: list[Order]) -> list[Order]:
    """The late ones, the latest first; then by due date, and then by entry date."""

    def urgency(order: Order) -> tuple[float, ...]:
        dates = (float("inf") if date is None else date for date in (order.due, order.entry_date))
        return -(order.late_by or 0), *dates

    return sorted(orders, key=urgency)


def describe_lateness(schedule: Schedule, orders: list[Order]) -> str | None:
    """None where no order has a due date, or the shop deadlocks. Under chance it is no promise."""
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
    each = [f"{quote(o.job_type)} by {length_text(o.late_by or 0, instance)}" for o in late]
    are_late = f"{'is' if len(late) == 1 else 'are'} late"
    measure = ", in working time" if instance.calendar else ""
    return f"{len(late):,} of {counted(dated, 'order')}{which} {are_late}{measure}: {listed(each)}."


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
    return from_thousandths(sum(to_thousandths(setup.time) for setup in schedule.setups))
