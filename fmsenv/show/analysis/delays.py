"""Why an order is late: when it could finish alone, and which machines it waited for."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType
from fmsenv.shop.spells import merged
from fmsenv.shop.times import from_thousandths
from fmsenv.show.analysis.activities import CODES
from fmsenv.show.analysis.lanes import NO_JOB, Spells, end_of, lanes_of
from fmsenv.show.analysis.orders import Order, order_names, types_by_order
from fmsenv.show.text.dates import on_text
from fmsenv.show.text.wording import duration_text, listed, shorten
from fmsenv.simulation.schedule import Schedule

Spans = list[tuple[int, int]]  # in thousandths
_MOST_MACHINES = 3  # that a sentence names
_LEAST_SHARE = 0.05  # of the longest wait; a sentence leaves out shorter ones


class MachineWait(NamedTuple):
    """Time in which a job of the order waited for a machine that could not take it.

    Attributes:
        time: in all. Waits for different machines can overlap, so they do not add up.
        behind: the other orders that held the machine then, the longest first.
        stopped: the part of `time` in which the machine had an outage or no shift.
    """

    machine: str
    time: float
    behind: list[str]
    stopped: float


class Delay(NamedTuple):
    """`alone` is when the order finishes if the shop has no other. It is found, and not proved."""

    order: Order
    alone: float
    waits: list[MachineWait]  # the longest first

    def to_dict(self) -> dict[str, object]:
        waits = [wait._asdict() for wait in self.waits]
        return {"order": self.order.order, "finish_alone": self.alone, "waits": waits}


def delays_of(schedule: Schedule, late: list[Order]) -> list[Delay]:
    """A `Delay` for each of the given orders."""
    if not late:
        return []
    types, machines = types_by_order(schedule.instance), _Machines(schedule)
    waiting = _waiting_spans(schedule, {order.order for order in late})
    delays = []
    for order in late:
        spans = waiting[order.order]
        # The lists hold a lot back until its machines come free, so most of its wait is outside.
        outside = [(_thousandths(order.release), _thousandths(order.entry_date or 0))]
        if stations := spans.keys() & _stations_with_setups(types[order.order]) or spans.keys():
            busiest = max(sorted(stations), key=lambda s: machines.wait(s, outside, order).time)
            spans[busiest] += outside
        waits = (machines.wait(station, spans[station], order) for station in sorted(spans))
        longest_first = sorted((wait for wait in waits if wait.time), key=lambda wait: -wait.time)
        delays.append(
            Delay(order, _finish_alone(schedule, order, types[order.order]), longest_first)
        )
    return delays


def describe_delay(delay: Delay, instance: Instance) -> str:
    """Two sentences on one late order, which they call "it"."""
    order = delay.order
    is_hopeless = delay.alone > (order.finished or 0) - (order.late_by or 0)
    text = f"Alone it could finish {on_text(delay.alone, instance)}"
    text += ", which is late too." if is_hopeless else "."
    waits = [wait for wait in delay.waits if wait.time >= _LEAST_SHARE * delay.waits[0].time]
    if waits:
        each = (_describe_wait(wait, instance) for wait in waits[:_MOST_MACHINES])
        return f"{text} It waited {'; '.join(each)}."
    if delay.alone == order.finished:
        return f"{text} No other order held it up."
    return f"{text} It waited for a vehicle or for room in the shop, and not for a machine."


def _describe_wait(wait: MachineWait, instance: Instance) -> str:
    causes = [f"behind {listed([shorten(name, 40) for name in wait.behind], 4)}"] * bool(
        wait.behind
    )
    causes += [f"stopped for {duration_text(wait.stopped, instance)}"] * bool(wait.stopped)
    machine = shorten(wait.machine, 40)
    return f"{duration_text(wait.time, instance)} for {machine} ({'; '.join(causes)})"


class _Machines:
    """Which order holds each machine at each moment."""

    def __init__(self, schedule: Schedule) -> None:
        instance = schedule.instance
        names, self.stations = order_names(instance), instance.stations
        self.orders = list(dict.fromkeys(names.values()))
        self.numbers = {name: number for number, name in enumerate(self.orders)}
        self.order_of_job = np.array([self.numbers[names[name]] for name in schedule.sequence])
        lanes = lanes_of(schedule, end_of(schedule))
        self.spells = {lane.number: lane.spells for lane in lanes if lane.kind == "machine"}

    def wait(self, station: int, spans: Spans, order: Order) -> MachineWait:
        """How the machine spent those spans, but for idling and working on this order."""
        spells, times = _overlaps(self.spells[station], spans)
        is_held = spells["job"] != NO_JOB
        holders = self.order_of_job[spells["job"][is_held]]
        held = np.bincount(holders, times[is_held], len(self.orders))
        held[self.numbers[order.order]] = 0
        longest_first = np.argsort(-held, kind="stable")[: np.count_nonzero(held)]
        is_under_way = spells["activity"] == CODES["under_way"]
        stopped = round(times[~is_held & ~is_under_way].sum())
        return MachineWait(
            self.stations[station],
            from_thousandths(round(held.sum()) + stopped),
            [self.orders[number] for number in longest_first],
            from_thousandths(stopped),
        )


def _overlaps(spells: Spells, spans: Spans) -> tuple[Spells, NDArray[np.float64]]:
    """The spells near the spans, and for how long each lies within them."""
    edges = np.array(merged(spans)).ravel()
    if not len(edges):
        return spells[:0], np.zeros(0)
    first, last = spells["end"].searchsorted(edges[0]), spells["start"].searchsorted(edges[-1])
    near = spells[first:last]
    covered = np.concatenate([[0], np.cumsum(np.diff(edges) * (1 - np.arange(len(edges) - 1) % 2))])
    return near, np.rint(
        np.interp(near["end"], edges, covered) - np.interp(near["start"], edges, covered)
    )


def _waiting_spans(schedule: Schedule, orders: set[str]) -> dict[str, dict[int, Spans]]:
    """By order and station: from a job's entry, or the end of its last step, until it is taken."""
    names = order_names(schedule.instance)
    taken = {(setup.job, setup.step): setup.start for setup in schedule.setups}
    spans: dict[str, dict[int, Spans]] = {order: defaultdict(list) for order in orders}
    since = 0.0
    for job, step, station, start, end, _ in schedule.operations:
        if (order := names[schedule.sequence[job]]) in orders:
            since = since if step else schedule.entry_dates[job]
            until = taken.get((job, step), start)
            spans[order][station].append((_thousandths(since), _thousandths(until)))
            since = end
    return spans


def _stations_with_setups(types: list[JobType]) -> set[int]:
    steps = (step for job in types for step in job.steps)
    return {option.station for step in steps for option in step.options if option.setup}


def _finish_alone(schedule: Schedule, order: Order, types: list[JobType]) -> float:
    """Plays only the order's jobs, under the shop's rule. The plan itself may do better."""
    from fmsenv.simulation.simulator import record

    instance = schedule.instance
    numbers = {job.name: number for number, job in enumerate(instance.jobs)}
    furthest_first = sorted(types, key=lambda job: (job.release, len(job.route)))
    jobs = [numbers[job.name] for job in furthest_first for _ in range(job.count)]
    alone = record(instance, np.array(jobs, dtype=np.int64), schedule.scenario)
    finish, planned = alone.makespan, order.finished or 0
    if finish is not None and schedule.no_return:
        finish = max((operation.end for operation in alone.operations), default=planned)
    return planned if finish is None else min(finish, planned)


def _thousandths(time: float) -> int:
    return round(time * 1000)
