"""What differs between two plans. Orders are matched by label, and machines by name."""

from bisect import bisect_left
from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.shop.calendar import UNIT_MILLISECONDS
from fmsenv.shop.instance import Instance
from fmsenv.show.analysis.lanes import end_of, machines_of
from fmsenv.show.analysis.machine_lists import single_pieces
from fmsenv.show.analysis.orders import Order, order_names, orders_of
from fmsenv.show.text.dates import date_of
from fmsenv.show.text.wording import listed
from fmsenv.simulation.schedule import Schedule


class OrderChange(NamedTuple):
    """An order that both plans have. `later_by` is negative if the new plan finishes it sooner."""

    old: Order
    new: Order
    later_by: float


class MachineWork(NamedTuple):
    orders: list[str]  # in the order in which they first begin there
    setups: int
    setup_time: float


class MachineChange(NamedTuple):
    """One machine in both plans.

    Attributes:
        came: orders that only the new plan has here.
        left: orders that other machines now make in its place.
        moved: the fewest orders that must be moved to turn its old list into the new one.
    """

    machine: str
    old: MachineWork
    new: MachineWork
    came: list[str]
    left: list[str]
    moved: list[str]

    @property
    def has_changed(self) -> bool:
        return bool(self.came or self.left or self.moved)


class Comparison(NamedTuple):
    """Differences are in the new plan's unit of time.

    Attributes:
        on_calendar: whether differences count every hour, as they do if both plans have dates.
            Otherwise they are differences of shop time.
        since: when the new plan starts, in the old one's shop time. Of the old plan, `machines`
            count only the work that begins from then on.
        orders: those in both plans, the greatest difference first.
        added, gone: the orders that only the new plan has, and only the old one.
    """

    old: Schedule
    new: Schedule
    on_calendar: bool
    since: float
    ends_later_by: float
    orders: list[OrderChange]
    added: list[Order]
    gone: list[Order]
    machines: list[MachineChange]

    def to_dict(self) -> dict[str, Any]:
        orders = [
            {"order": new.order, "later_by": later_by}
            | {"old": _order_dict(old, self.old), "new": _order_dict(new, self.new)}
            for old, new, later_by in self.orders
        ]
        machines = [
            each._asdict() | {"old": each.old._asdict(), "new": each.new._asdict()}
            for each in self.machines
        ]
        return {
            "time_unit": self.new.instance.time_unit,
            "on_calendar": self.on_calendar,
            "since": self.since,
            "old": {"makespan": self.old.makespan, "cost": self.old.cost},
            "new": {"makespan": self.new.makespan, "cost": self.new.cost},
            "ends_later_by": self.ends_later_by,
            "orders": orders,
            "added": [order.order for order in self.added],
            "gone": [order.order for order in self.gone],
            "machines": machines,
        }


def check_related(old: Instance, new: Instance, place: str) -> None:
    """Raises InstanceError if the two have no machine or no order in common."""
    machines = _machine_names(old), _machine_names(new)
    for what, of_old, of_new, is_shared in (
        ("machines", *machines, not set(machines[0]).isdisjoint(machines[1])),
        ("orders", list(old.orders), list(new.orders), bool(_new_names(old, new))),
    ):
        if not is_shared:
            theirs, ours = (listed([*map(quote, n)], 4) for n in (of_old, of_new))
            raise InstanceError(
                f"{place}: is a plan of another shop. Its {what} are {theirs}, and none of those "
                f"is among {ours}."
            )


def compare(old: Schedule, new: Schedule) -> Comparison:
    """Returns what changed from `old` to `new`. Neither may deadlock."""
    on_calendar = bool(_date(old, end_of(old)) and _date(new, end_of(new)))
    old_unit, new_unit = (UNIT_MILLISECONDS.get(s.instance.time_unit or "") for s in (old, new))

    def later_by(before: float | None, after: float | None) -> float:
        first, second = _date(old, before), _date(new, after)
        if on_calendar and first and second and new_unit:
            return round((second - first) / timedelta(milliseconds=new_unit), 3)
        scale = old_unit / new_unit if old_unit and new_unit else 1
        return round((after or 0) - (before or 0) * scale, 3)

    renamed, olds = _new_names(old.instance, new.instance), orders_of(old)
    news = {order.order: order for order in orders_of(new)}
    both = [(order, news[renamed[order.order]]) for order in olds if order.order in renamed]
    changes = [OrderChange(a, b, later_by(a.finished, b.finished)) for a, b in both]
    since = _start_of(new, old)
    return Comparison(
        old=old,
        new=new,
        on_calendar=on_calendar,
        since=since,
        ends_later_by=later_by(old.makespan, new.makespan),
        orders=sorted(changes, key=lambda change: -abs(change.later_by)),
        added=[order for name, order in news.items() if name not in renamed.values()],
        gone=[order for order in olds if order.order not in renamed],
        machines=_machine_changes(old, new, since, renamed),
    )


def _new_names(old: Instance, new: Instance) -> dict[str, str]:
    """The name in `new` of each order of `old` that it still has.

    Lines that were merged have a label such as "WO-1, WO-2", which changes as lines come and go.
    """
    labels = {job.order for job in new.jobs if job.order and job.count}
    found = {part: label for label in sorted(labels) for part in label.split(", ")}
    found |= {name: name for name in order_names(new).values()}
    names = {}
    for job in (job for job in old.jobs if job.count):
        parts = (job.order_name, *(job.order.split(", ") if job.order else ()))
        if name := next((found[part] for part in parts if part in found), None):
            names[job.order_name] = name
        elif not job.order and (alike := [j for j in new.jobs if j.name == job.name and j.count]):
            names[job.name] = alike[0].order_name  # an export from before there were labels
    return names


def _start_of(new: Schedule, old: Schedule) -> float:
    """The new plan's time 0 in the old plan's shop time. Without dates that is taken to be 0."""
    start, calendar = _date(new, 0), old.instance.calendar
    if start is None or calendar is None or start.date() > calendar.last_day:
        return 0
    return max(calendar.time_of(start), 0)


def _machine_changes(
    old: Schedule, new: Schedule, since: float, renamed: dict[str, str]
) -> list[MachineChange]:
    before, after, idle = (
        _work_by_machine(old, since, renamed),
        _work_by_machine(new, 0, {}),
        MachineWork([], 0, 0),
    )
    stations = new.instance.stations
    possible = {  # what is missing here was finished or cancelled, and did not leave
        (stations[option.station], job.order_name)
        for job in new.instance.jobs
        for step in job.steps * bool(job.count)
        for option in step.options
    }
    orders, changes = set(order_names(new.instance).values()), []
    for machine in dict.fromkeys([*_machine_names(new.instance), *before]):
        was, now = before.get(machine, idle), after.get(machine, idle)
        places, staying = {name: place for place, name in enumerate(was.orders)}, set(now.orders)
        left = [
            name
            for name in was.orders
            if name in orders - staying and ((machine, name) in possible or machine not in stations)
        ]
        came = [name for name in now.orders if name not in places]
        kept = [name for name in now.orders if name in places]
        in_order = _longest_rising([places[name] for name in kept])
        moved = [name for name in kept if places[name] not in in_order]
        changes.append(MachineChange(machine, was, now, came, left, moved))
    return changes


def _work_by_machine(
    schedule: Schedule, since: float, renamed: dict[str, str]
) -> dict[str, MachineWork]:
    stations = schedule.instance.stations
    orders: dict[str, dict[str, None]] = defaultdict(dict)
    setups: dict[str, list[float]] = defaultdict(list)
    for piece in (piece for piece in single_pieces(schedule) if piece.start >= since):
        name = piece.job_type.order_name
        orders[stations[piece.station]][renamed.get(name, name)] = None
        setups[stations[piece.station]] += [piece.setup] if piece.setup else []
    return {
        machine: MachineWork(list(own), len(setups[machine]), round(sum(setups[machine]), 3))
        for machine, own in orders.items()
    }


def _longest_rising(numbers: list[int]) -> set[int]:
    """A longest increasing subsequence of distinct numbers."""
    tails: list[int] = []  # the least last number of such a subsequence of each length
    previous: dict[int, int | None] = {}
    for number in numbers:
        length = bisect_left(tails, number)
        previous[number] = tails[length - 1] if length else None
        tails[length : length + 1] = [number]
    chosen, last = set(), tails[-1] if tails else None
    while last is not None:
        chosen.add(last)
        last = previous[last]
    return chosen


def _machine_names(instance: Instance) -> list[str]:
    return [instance.stations[station] for station in machines_of(instance)]


def _date(schedule: Schedule, time: float | None) -> datetime | None:
    calendar = schedule.instance.calendar
    return date_of(calendar, time) if calendar else None


def _order_dict(order: Order, schedule: Schedule) -> dict[str, Any]:
    date = _date(schedule, order.finished)
    finished = {"finished": order.finished, "finished_at": date and date.isoformat()}
    return finished | {"jobs": order.jobs, "late_by": order.late_by}
