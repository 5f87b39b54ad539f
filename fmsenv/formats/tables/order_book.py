"""From job types to the rows of the routes and the orders, as a planner would keep them.

The types of one product share its route. Those that are partly made name their current operation.
"""

import itertools
import re
from typing import Any, NamedTuple

from fmsenv.formats.tables.cells.names import spell
from fmsenv.shop.instance import Instance
from fmsenv.shop.jobs import TEXT_LABELS, JobType, Step
from fmsenv.shop.limits import MAX_NAME_LENGTH
from fmsenv.shop.serialising import plain

Keys = dict[str, Any]  # a row, by the keys of its columns

_ORDER_COLUMNS = ["order", "job", "product", "customer", "count", "current_operation", "waits_at"]
_ORDER_COLUMNS += ["release", "due", "weight", "family"]  # any other key follows
_NUMBERED = re.compile(r"(\d{1,9})(?: (.+))?", re.ASCII | re.DOTALL)


class _Route(NamedTuple):
    name: str  # in the column job
    longest: JobType  # of the types that share it


def order_book(instance: Instance) -> tuple[list[Keys], list[Keys]]:
    """The rows of the routes and of the orders. Stations, dates and families are not yet cells."""
    jobs = instance.jobs
    route_of = _shared_routes(instance)
    routes = list({route.name: route for route in route_of}.values())
    spelt = dict(zip((x.name for x in routes), spell([x.name for x in routes]), strict=True))
    parts = [_numbers_and_names(route.longest) for route in routes]
    numbered = [own for own in parts if own is not None]
    is_numbered = len(numbered) == len(parts) and any(
        step != (str(s + 1), None) for own in numbered for s, step in enumerate(own)
    )
    is_plain = all(x.name == job.name for x, job in zip(route_of, jobs, strict=True))
    is_plain = is_plain and not any(job.order or job.product for job in jobs)
    by_product = all(x.name == job.product for x, job in zip(route_of, jobs, strict=True))
    title = "product" if by_product else "job"

    steps: list[Keys] = []
    numbers: dict[str, list[Any]] = {}
    for (name, job), own in zip(routes, parts, strict=True):
        numbers[name] = [*range(1, len(job.route) + 1)]
        texts = [
            {"operation_label": _text(label)} for label in job.operations or [None] * len(job.route)
        ]
        if is_numbered and own is not None:
            numbers[name] = [number if number[0] == "0" else int(number) for number, _ in own]
            texts = [{"operation_name": _text(text)} for _, text in own]
        for number, text, step, given in zip(
            numbers[name], texts, job.steps, job.route, strict=True
        ):
            family = given.family if isinstance(given, Step) else None
            steps += [
                {title: spelt[name], "step": number, **text, "station": station, "time": time}
                | {"setup": setup or None, "family": family}
                for station, time, setup in step.options
            ]
    orders = []
    for job, route in zip(jobs, route_of, strict=True):
        keys = dict.fromkeys(_ORDER_COLUMNS) | plain(job) | {"job": spelt[route.name]}
        keys |= {label: _text(keys[label]) for label in TEXT_LABELS}
        if by_product:
            keys |= {"job": None, "product": keys["job"]}
        if job.waits_at is not None:
            keys["current_operation"] = [*numbers[route.name], "finished"][-1 - len(job.route)]
        keys["name_in_the_plan"] = None if is_plain else spell([job.name])[0]
        orders.append({k: x for k, x in keys.items() if k not in ("name", "route", "operations")})
    return steps, orders


def _shared_routes(instance: Instance) -> list[_Route]:
    """Each type's route: its product's if its steps are the last of that, or else its own."""
    jobs = instance.jobs
    kinds: dict[str, list[_Route]] = {}
    taken: set[str] = set()
    found = {}
    for job in sorted(jobs, key=lambda job: (job.waits_at is not None, -len(job.route))):
        kind = (job.product or job.order or job.name)[
            : MAX_NAME_LENGTH - 50 if job.product or job.order else None
        ]
        routes = kinds.setdefault(kind, [])
        route = next((x for x in routes if _may_share(job, x.longest, instance)), None)
        if route is None:
            # The rest of a route is not named as the product, or a new order would skip steps.
            name = kind if job.waits_at is None and not routes else job.name
            name = f"{kind[:150]}, the rest" if name == kind and job.waits_at is not None else name
            endings = itertools.chain([""], (f" {k}" for k in itertools.count(2)))
            name = next(
                x for end in endings if (x := name[: MAX_NAME_LENGTH - len(end)] + end) not in taken
            )
            taken.add(name)
            routes.append(route := _Route(name, job))
        found[job.name] = route
    return [found[job.name] for job in jobs]


def _may_share(job: JobType, longest: JobType, instance: Instance) -> bool:
    """Whether the type reads back as it is from the other's route.

    It does not if a step has no family while set-ups exist: types that share it would get one.
    """
    skipped = len(longest.route) - len(job.route)
    if skipped < 0 or (skipped and job.waits_at is None) or longest.route[skipped:] != job.route:
        return False
    has_setups = instance.changeovers or any(
        x.setup for step in longest.steps for x in step.options
    )
    lacks_family = any(not (isinstance(step, Step) and step.family) for step in longest.route)
    if has_setups and lacks_family and not (job.family and longest.family):
        return False
    return (longest.operations or ())[skipped:] == (job.operations or ())


def _numbers_and_names(job: JobType) -> list[tuple[str, str | None]] | None:
    """The parts of labels such as "10 Turn", if each step has one and their numbers rise."""
    found = [_NUMBERED.fullmatch(label) for label in job.operations or ()]
    parts = [(match[1], match[2]) for match in found if match]
    rises = all(int(a) < int(b) for (a, _), (b, _) in itertools.pairwise([("0", None), *parts]))
    return parts if len(parts) == len(job.route) and rises else None


def _text(label: str | None) -> str | None:
    return None if label is None else spell([label])[0]
