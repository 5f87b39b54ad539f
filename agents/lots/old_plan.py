"""Carries an old plan over to a shop whose orders have come, gone or advanced since."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from agents.lots.changes import NOT_LISTED
from fmsenv.compiler.records import Ints
from fmsenv.kernel.lists.memory import TickLot
from fmsenv.kernel.model import Model
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import JobType
from fmsenv.shop.times import to_thousandths
from fmsenv.simulation.lots import option_bits
from fmsenv.simulation.plan import Lot
from fmsenv.simulation.schedule import Schedule

_Share = tuple[int, int, int]  # an old lot's position, a new type, and how many of its jobs


def lots_in(schedule: Schedule) -> list[Lot]:
    """The lots that a schedule was played from, or else those that its machines show.

    A type's jobs then form one lot until another type has come between them at a set-up.
    """
    if schedule.plan is not None and schedule.plan.lots:
        return list(schedule.plan.lots)
    stations: dict[int, list[int]] = defaultdict(list)
    for operation in schedule.operations:
        stations[operation.job].append(operation.station)
    set_up: dict[int, list[int]] = defaultdict(list)
    for setup in schedule.setups:
        set_up[setup.job].append(setup.step)
    lots: list[Lot] = []
    latest: dict[str, int] = {}
    for job, name in enumerate(schedule.sequence):
        own, lot = stations[job], lots[latest[name]] if name in latest else None
        if lot is None or any(own[step] in lot.machines[step] for step in set_up[job]):
            latest[name] = len(lots)
            lots.append(Lot(name, 1, tuple((station,) for station in own)))
        else:
            machines = (tuple({*used, one}) for used, one in zip(lot.machines, own, strict=True))
            lots[latest[name]] = lot._replace(jobs=lot.jobs + 1, machines=tuple(machines))
    return lots


def carried_over(
    old: Schedule, instance: Instance, model: Model, fresh: list[TickLot]
) -> tuple[list[TickLot], list[TickLot]]:
    """The old plan's lots in the new shop, and those of `fresh` whose orders the plan lacks.

    `fresh` has a lot for each type. Its machines stand in for any that can no longer be used.
    """
    lots, stations = lots_in(old), _station_numbers(old.instance, instance)
    defaults, elapsed = {lot.job_type: lot for lot in fresh}, _elapsed(old.instance, instance)
    kept = []
    for position, job_type, jobs in sorted(
        _shares(old.instance, lots, instance), key=lambda s: s[0]
    ):
        lot, options = lots[position], list(defaults[job_type].options)
        done = len(lot.machines) - len(options)  # routes are matched from their ends
        for step in range(max(0, -done), len(options)):
            machines = [stations.get(station, 0) for station in lot.machines[step + done]]
            options[step] = option_bits(model, job_type, step, machines) or options[step]
        waits = tuple(step - done for step in lot.waits if step >= done)
        lead, not_before = (to_thousandths(time) // model.tick for time in lot[-2:])
        not_before = 0 if elapsed is None else max(0, not_before - elapsed // model.tick)
        kept.append(TickLot(job_type, jobs, tuple(options), waits, lead, not_before))
    planned = {lot.job_type for lot in kept}
    return kept, [lot for lot in fresh if lot.job_type not in planned]


def _shares(before: Instance, lots: list[Lot], after: Instance) -> Iterator[_Share]:
    """Deals each order's jobs out to its old lots. Those that are gone came from the first lots."""
    old_types = {job.name: job for job in before.jobs}
    known, orders = (
        {(job.order_name, job.product) for job in before.jobs},
        _old_orders(before, after),
    )
    new_types: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for number, job in enumerate(after.jobs):
        if job.count:
            line = orders[number], job.product
            new_types[line if line in known else (orders[number], None)].append(number)
    positions: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for position, lot in enumerate(lots):
        order, product = old_types[lot.job_type].order_name, old_types[lot.job_type].product
        positions[(order, product) if (order, product) in new_types else (order, None)].append(
            position
        )
    for line, own in positions.items():
        numbers = {after.jobs[number].name: number for number in new_types.get(line, ())}
        planned: Counter[str] = Counter()
        for position in own:
            planned[lots[position].job_type] += lots[position].jobs
        if planned == {name: after.jobs[number].count for name, number in numbers.items()}:
            yield from ((at, numbers[lots[at].job_type], lots[at].jobs) for at in own)
            continue
        furthest_first = sorted(numbers.values(), key=lambda number: _progress(after.jobs[number]))
        jobs = np.repeat(furthest_first, [after.jobs[number].count for number in furthest_first])
        places = np.repeat(own, [lots[position].jobs for position in own])
        places = np.pad(places, (0, max(0, len(jobs) - len(places))), "edge")
        dealt = Counter(zip(places[len(places) - len(jobs) :].tolist(), jobs.tolist(), strict=True))
        yield from ((*pair, count) for pair, count in dealt.items())


def _old_orders(before: Instance, after: Instance) -> list[str]:
    """For each new type, the old order that it belongs to; its own if it is new.

    A type that holds several order lines lists their numbers, and any one of them will do. A plan
    from a file without labels knows a type only by its name.
    """
    parts = {part: order for order in before.orders for part in order.split(", ")}
    parts |= {order: order for order in before.orders}
    names = ([job.order_name, *job.order_name.split(", "), job.name] for job in after.jobs)
    return [next((parts[name] for name in own if name in parts), own[0]) for own in names]


def _progress(job: JobType) -> tuple[int, bool, float]:
    """Lower for a type whose jobs have come further."""
    return len(job.route), job.waits_at is None, job.release


def _elapsed(before: Instance, after: Instance) -> int | None:
    """By how many thousandths time 0 has moved on, as the due dates show; None if unknown."""
    dues = {job.order_name: job.due for job in before.jobs if job.due is not None}
    shifts = Counter(
        to_thousandths(dues[order]) - to_thousandths(job.due)
        for order, job in zip(_old_orders(before, after), after.jobs, strict=True)
        if job.due is not None and order in dues
    )
    if shifts:
        return shifts.most_common(1)[0][0]
    return 0 if set(before.jobs) <= set(after.jobs) else None


def _station_numbers(before: Instance, after: Instance) -> dict[int, int]:
    """The new number of each old station that is still there, by its name."""
    numbers = {name: number for number, name in enumerate(after.stations)}
    return {old: numbers[name] for old, name in enumerate(before.stations) if name in numbers}


def list_places(schedule: Schedule, instance: Instance, elapsed: float = 0) -> Ints:
    """By the instance's types and stations: the place of the type's order on the schedule's list.

    A machine's list has the orders as they begin on it. Work that has ended by the time `elapsed`,
    or that the order no longer has to do there, is NOT_LISTED.
    """
    places = np.full((len(instance.jobs), len(instance.stations)), NOT_LISTED)
    stations, orders = _station_numbers(schedule.instance, instance), defaultdict(list)
    for number, order in enumerate(old_orders := _old_orders(schedule.instance, instance)):
        orders[order].append(number)
    could_use = {
        (order, option.station)
        for order, job in zip(old_orders, instance.jobs, strict=True)
        for step in job.steps[: None if job.count else 0]
        for option in step.options
    }
    names, lengths = [job.order_name for job in schedule.job_types], Counter[int]()
    for done in sorted(schedule.operations, key=lambda operation: operation.start):
        run = order, station = names[done.job], stations.get(done.station, 0)
        if run in could_use and (done.start >= elapsed or not elapsed):
            could_use.remove(run)
            places[orders[order], station] = lengths[station]
            lengths[station] += 1
    return places


def places_to_keep(old: Schedule, instance: Instance) -> Ints:
    """`list_places` of what the old plan still has ahead of it."""
    return list_places(old, instance, (_elapsed(old.instance, instance) or 0) / 1000)


def pairs_in(places: Ints) -> int:
    """How many pairs of orders share a machine, over all machines."""
    lengths = places.max(axis=0) + 1
    return int((lengths * (lengths - 1) // 2).sum())


def changes_between(old_places: Ints, new_places: Ints) -> int:
    """How many of the old pairs of orders the new lists do not keep."""
    kept = 0
    for old, new in zip(old_places.T, new_places.T, strict=True):
        both = np.unique(np.stack([old, new])[:, (old != NOT_LISTED) & (new != NOT_LISTED)], axis=1)
        kept += int(np.triu(both[1][:, None] < both[1]).sum())
    return pairs_in(old_places) - kept
