"""From products and the orders for them to job types."""

from collections.abc import Sequence
from typing import Any

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.tables.cells.units import Timed
from fmsenv.formats.tables.readers.orders import Order, Terms
from fmsenv.formats.tables.readers.routes import Product, Route
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_NAME_LENGTH, MAX_TYPES
from fmsenv.shop.notices import warn


class JobTypes:
    """The lines of a product that differ in their terms or their routing are types of their own.

    Attributes:
        jobs: in the instance format.
        places: where each was ordered.
    """

    def __init__(
        self, products: Sequence[Product], taken_families: set[str], has_changeovers: bool
    ) -> None:
        self.jobs: list[dict[str, Any]] = []
        self.places: list[str] = []
        self._names = {product.name.text for product in products}
        self._families, self._has_changeovers = taken_families, has_changeovers

    def add(self, product: Product, orders: Sequence[Order], family: str | None) -> None:
        """Each order has its routing chosen. `family` is for changeovers between products."""
        groups: dict[tuple[str, Terms], list[Order]] = {}
        for order in [order for order in orders if order.count] or orders[:1]:
            terms = order.terms._replace(family=order.terms.family or family)
            groups.setdefault((order.routing, terms), []).append(order)
        shared: dict[tuple[str, int], str] = {}  # the family of each step that has none
        for (routing, terms), lines in groups.items():
            route, name = product.routings[routing], product.name.text
            if len(groups) > 1:
                name = _unique(f"{name[:120]} ({_mark(lines, groups)})", self._names)
            setups = (setup for step in route for _, setup in step.options.values())
            has_setups = self._has_changeovers or any(setup and setup.value for setup in setups)
            if len(groups) > 1 and has_setups and not terms.family:
                for s in (s for s, step in enumerate(route) if not step.family):
                    if (routing, s) not in shared:
                        label = f"{product.name.text[:150]}, step {s + 1}"
                        shared[routing, s] = _unique(label, self._families)
                route = [
                    x._replace(family=x.family or shared[routing, s]) for s, x in enumerate(route)
                ]
            given = {key: value for key, value in terms._asdict().items() if value is not None}
            count = sum(line.count for line in lines)
            self.jobs.append({"name": name, "count": count, "route": _as_format(route)} | given)
            self.places.append(lines[0].place or product.place)
            if len(self.jobs) > MAX_TYPES:
                raise InstanceError(
                    f"{self.places[-1]}: more than the limit of {MAX_TYPES:,} job types. Each "
                    "product counts once for each of its dates."
                )


def with_routings(
    product: Product, orders: Sequence[Order], preferred: str | None, column: str, by_routing: bool
) -> list[Order]:
    """The orders, each with the first of the product's routings that equals the one it is for."""
    routings = product.routings
    labels = {fold(label): label for label in routings}
    lacking = (x for x in orders if x.routing and x.count and fold(x.routing) not in labels)
    if by_routing and (order := next(lacking, None)):
        what = f"the routing {quote(order.routing)} of {quote(product.name.text)}"
        warn(f"{order.place}: the routes table lacks {what}, so another is used.", what)
    if len(routings) == 1:
        return [order._replace(routing=next(iter(routings))) for order in orders]
    usual = labels.get(fold(preferred)) if preferred else None
    first = "" if "" in routings else next(iter(routings))
    chosen, is_guessed = [], False
    for order in orders:
        asked = (labels.get(fold(label)) for label in (order.routing, order.number) if label)
        label = next(filter(None, asked), usual)
        is_guessed |= label is None and order.count > 0
        route = routings[first if label is None else label]
        chosen.append(order._replace(routing=next(k for k in routings if routings[k] == route)))
    others = [label for label, route in routings.items() if route != routings[first]]
    if is_guessed and others:
        name = quote(product.name.text)
        warn(
            f"{product.place}: {name} has {len(others) + 1} routings in the column "
            f"{quote(column)}. The first, {quote(first)}, is used. "
            f"{as_flag('setting', others[0], 'routing')} takes that one wherever a job has it.",
            f"the routing {' and '.join(map(quote, others[:5]))} of {name}",
        )
    return chosen


def check_routing(products: Sequence[Product], preferred: str, place: str) -> None:
    labels = {label for product in products for label in product.routings if label}
    if fold(preferred) not in map(fold, labels):
        way_out = suggest(preferred, sorted(labels)) if labels else "No job has two."
        raise InstanceError(f"{place}: no job has the routing {quote(preferred)}. {way_out}")


def _mark(lines: Sequence[Order], groups: dict[tuple[str, Terms], list[Order]]) -> str:
    """What tells a type from the others of its product: its orders' numbers, or its terms."""
    numbers = list(dict.fromkeys(line.number for line in lines if line.number))
    others = {line.number for each in groups.values() if each is not lines for line in each}
    if numbers and others.isdisjoint(numbers):
        return (numbers[0][:60] + f" +{len(numbers) - 1}") if numbers[1:] else numbers[0][:60]
    words = []
    for key in ("due", "release", "weight", "family"):
        value = getattr(lines[0].terms, key)
        if len({getattr(terms, key) for _, terms in groups}) > 1:
            words.append(f"no {key}" if value is None else f"{key} {_short(value)}")
            if len({getattr(terms, key) for _, terms in groups}) == len(groups):
                return words[-1][:70]
    if len({routing for routing, _ in groups}) > 1:
        words.append(f"routing {lines[0].routing}")
    return " ".join(words)[:70]


def _short(value: object) -> str:
    if isinstance(value, Timed):
        return f"{value.value:.12g}"
    is_moment = isinstance(value, str) and value[10:11] == "T" and len(value) == 19
    return str(value).replace("T", " ").removesuffix(":00") if is_moment else str(value)


def _unique(name: str, taken: set[str]) -> str:
    while name in taken:
        name = f"{name[: MAX_NAME_LENGTH - 10]} {len(taken)}"
    taken.add(name)
    return name


def _as_format(route: Route) -> list[Any]:
    steps: list[Any] = []
    for options, family in route:
        listed = [
            [station, time, setup] if setup and setup.value else [station, time]
            for station, (time, setup) in options.items()
        ]
        if len(listed) == 1 and family is None:
            steps.append(listed[0])
        else:
            steps.append({"machines": listed, "family": family})
    return steps
