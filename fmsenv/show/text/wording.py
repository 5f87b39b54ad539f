"""Times, shares and names as the terminal, the chart and the report all write them."""

import math
import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from fmsenv.errors import printable
from fmsenv.shop.calendar import UNIT_MILLISECONDS
from fmsenv.shop.instance import Instance
from fmsenv.show.analysis.lanes import machines_of


def time_text(time: float) -> str:
    """Every decimal that the time has, and no more."""
    return f"{time:.3f}".rstrip("0").rstrip(".")


def length_text(time: float, instance: Instance) -> str:
    """A length of time, with the shop's unit where it is known."""
    unit = "day" if (time, instance.time_unit) == (1, "days") else instance.time_unit
    return f"{time_text(time)} {unit}" if unit else time_text(time)


def duration_text(time: float, instance: Instance, in_days: bool = False) -> str:
    """A length of time as people say it, such as "75 h 20 min", where the unit is known."""
    if instance.time_unit not in UNIT_MILLISECONDS or not time:
        return length_text(time, instance)
    seconds = time * UNIT_MILLISECONDS[instance.time_unit] / 1000
    if seconds < 59.5:
        return f"{round(seconds) if seconds >= 1 else f'{seconds:.2g}'} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    days, hours = divmod(hours, 24) if in_days else (0, hours)
    parts = days and counted(days, "day"), hours and f"{hours:,} h", minutes and f"{minutes} min"
    return " ".join(part for part in parts if part)


def cost_text(cost: float, instance: Instance) -> str:
    """Without due dates, a cost is a makespan. With them it has six decimals and no unit."""
    if "due_dates" not in instance.features:
        return length_text(cost, instance)
    return np.format_float_positional(rounded_cost(cost), trim="-")


def rounded_cost(cost: float) -> float:
    """The cost to six decimals, as far as a float holds them. A whole one is an int."""
    if not math.isfinite(cost):
        return cost
    cost = round(cost, max(0, min(6, 15 - len(str(int(abs(cost)))))))
    return int(cost) if cost == int(cost) else cost


def listed(words: Sequence[str], most: int = 5) -> str:
    """Such as "a, b and c", or "a, b and 7 more"."""
    shown = [*words[: most - 1], f"{len(words) - most + 1:,} more"] if len(words) > most else words
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def share_text(share: float) -> str:
    return f"{share:.1%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shorten(name: str, length: int) -> str:
    """The name on one line. The middle gives way, because part numbers differ at the end."""
    text = printable(" ".join(name.split()))
    if len(text) <= length:
        return text
    tail = (length - 1) // 3
    return f"{text[: length - 1 - tail]}…{text[len(text) - tail :]}"


def short_names(names: Sequence[str]) -> list[str]:
    """The names without the words that they all begin with: "WO-1003" becomes "1003"."""
    letters = takewhile(lambda column: len(set(column)) == 1, zip(*names, strict=False))
    shared = re.sub(r"[^\W_]*$", "", "".join(column[0] for column in letters)) * (len(names) > 1)
    return [name.removeprefix(shared) or name for name in names]


def free_trips_text(no_return: bool) -> str:
    return "free trips and no return" if no_return else "free trips"


def describe_shop(instance: Instance, free: bool = False, no_return: bool = False) -> str:
    limit, jobs = instance.max_jobs, [job for job in instance.jobs if job.count]
    book = f"of {counted(len(jobs), 'type')}"
    if any(job.order for job in jobs):
        book = f"in {counted(len({job.order_name for job in jobs}), 'order')}"
    if begun := sum(job.count for job in jobs if job.waits_at):
        book += f" ({begun:,} in progress)"
    parts = (
        f"{counted(instance.job_count, 'job')} {book}",
        counted(len(machines_of(instance)), "machine"),
        counted(instance.vehicles, "vehicle"),
        "no limit on jobs inside" if limit is None else f"at most {counted(limit, 'job')} inside",
        free_trips_text(no_return) if free else f"rule {instance.rule}",
    )
    return ", ".join(parts)
