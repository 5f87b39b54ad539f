"""Lots as users see them and as the kernel takes them, and the schedule that their lists give."""

import dataclasses
from collections import Counter
from collections.abc import Sequence

import numpy as np

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists.layout import MOST_OPTIONS
from fmsenv.kernel.lists.memory import TickLot, for_lists, lists_memory, table_memory
from fmsenv.kernel.lists.playing import play_lists
from fmsenv.kernel.model import Model, model_of
from fmsenv.shop.instance import Instance
from fmsenv.shop.times import to_thousandths
from fmsenv.simulation.log import logged_jobs, logged_schedule, logging_start
from fmsenv.simulation.plan import Lot, Plan
from fmsenv.simulation.schedule import Schedule


def lists_apply(instance: Instance, no_return: bool) -> bool:
    """Whether lists can hold every job. With no return, one without steps never enters."""
    return not (no_return and any(job.count and not job.route for job in instance.jobs))


def option_bits(model: Model, job_type: int, step: int, stations: Sequence[int]) -> int:
    """A bit for each of the step's options that is one of those stations, and that lists allow."""
    options = model.options[job_type][step][:MOST_OPTIONS]
    return sum(1 << bit for bit, option in enumerate(options) if option.station in stations)


def in_ticks(instance: Instance, model: Model, lots: Sequence[Lot]) -> list[TickLot]:
    """The lots of a plan for the kernel. Raises InstanceError if they do not fit the shop."""
    numbers, found = {job.name: number for number, job in enumerate(instance.jobs)}, []
    for position, lot in enumerate(lots):
        place, job_type = f"plan.lots[{position}]", numbers.get(lot.job_type)
        if job_type is None:
            hint = suggest(lot.job_type, numbers)
            raise InstanceError(f"{place}: the shop has no job type {quote(lot.job_type)}. {hint}")
        steps = len(model.options[job_type])
        if len(lot.machines) != steps or not set(lot.waits) <= set(range(steps)) or lot.jobs < 1:
            raise InstanceError(
                f"{place}: a lot of {quote(lot.job_type)} needs at least one job, and machines for "
                f"each of the {steps} steps of its route."
            )
        options = tuple(option_bits(model, job_type, *step) for step in enumerate(lot.machines))
        for step, (bits, stations) in enumerate(zip(options, lot.machines, strict=True)):
            if not 0 < bits.bit_count() == len(set(stations)):
                raise InstanceError(
                    f"{place}.machines[{step}]: expected some of the first {MOST_OPTIONS} stations "
                    f"that can do this step of {quote(lot.job_type)}, got {quote(stations)}."
                )
        times = (to_thousandths(time) // model.tick for time in (lot.lead, lot.not_before))
        found.append(TickLot(job_type, lot.jobs, options, lot.waits, *times))
    planned: Counter[str] = Counter()
    for lot in lots:
        planned[lot.job_type] += lot.jobs
    for job in instance.jobs:
        if planned[job.name] != job.count:
            raise InstanceError(
                f"plan.lots: they hold {planned[job.name]} of {quote(job.name)}, and the order "
                f"book has {job.count}."
            )
    return found


def named(instance: Instance, model: Model, lot: TickLot) -> Lot:
    """The lot as a plan holds it."""
    machines = tuple(
        tuple(option.station for bit, option in enumerate(options) if bits >> bit & 1)
        for options, bits in zip(model.options[lot.job_type], lot.options, strict=True)
    )
    times = model.time(lot.lead), model.time(lot.not_before)
    return Lot(instance.jobs[lot.job_type].name, lot.jobs, machines, lot.waits, *times)


def schedule_of(
    instance: Instance, lots: Sequence[TickLot], no_return: bool, scenario: int | None = None
) -> Schedule:
    """Plays lots that hold the whole order book. The schedule's `plan` has them too."""
    model = model_of(instance, chance=scenario is not None, free=True)
    jobs = np.repeat(np.arange(len(model.counts)), model.counts)
    state = for_lists(logging_start(model, jobs, scenario), no_return)
    lists, table = lists_memory(model, len(lots)), table_memory(model, lots, len(lots))
    finished = play_lists(model.shop, state, lists, table, NEVER) < NEVER
    jobs = logged_jobs(model, state)
    schedule = logged_schedule(instance, model, jobs, state, finished, scenario, free=True)
    plan = Plan(lots=tuple(named(instance, model, lot) for lot in lots), no_return=no_return)
    return dataclasses.replace(schedule, plan=plan)
