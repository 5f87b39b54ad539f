"""From products and the orders for them to job types."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.tables.cells.units import Timed
from fmsenv.formats.tables.readers.orders import Keys, OrderLine
from fmsenv.formats.tables.readers.progress import Position, positions
from fmsenv.formats.tables.readers.routes import Product, Route
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_NAME_LENGTH, MAX_TYPES
from fmsenv.shop.notices import remark


class _Group(NamedTuple):
    """What the lines have in common that are merged. `apart` keeps a line from the others."""

    routing: str
    terms: Keys
    apart: tuple[str | None, str]


class JobType(NamedTuple):
    keys: dict[str, Any]  # in the instance format, but for the route
    route: Route
    product: str
    line: OrderLine  # the first of those that it is made of

    def as_format(self) -> dict[str, Any]:
        return self.keys | {"route": _as_format(self.route)}


class JobTypes:
    """Makes a type of a product's lines that agree in their terms, routing and position."""

    def __init__(
        self,
        products: Sequence[Product],
        families: set[str],
        *,
        has_changeovers: bool,
        merges: bool,
        load_station: str,
        labels_products: bool,
    ) -> None:
        """Unless it `merges`, orders with other numbers are types of their own.

        With `labels_products`, a line that names its type has its job as the label `product`.
        """
        self.types: list[JobType] = []
        self._reserved = {product.name.text for product in products}
        self._names: set[str] = set()
        self._families, self._has_changeovers = families, has_changeovers
        self._merges, self._load_station = merges, load_station
        self._labels_products = labels_products

    def add(self, product: Product, orders: Sequence[OrderLine], family: str | None) -> None:
        """Each order has its routing chosen. `family` is for changeovers between products."""
        groups: dict[_Group, list[OrderLine]] = {}
        for order in [order for order in orders if order.count or order.name] or orders[:1]:
            terms = dict(order.terms)
            if family:
                terms.setdefault("family", family)
            is_apart = order.reports or order.name or not self._merges
            apart = (order.name, order.number if is_apart else "")
            groups.setdefault(_Group(order.routing, tuple(terms.items()), apart), []).append(order)
        spread = {group: self._positions(product, lines) for group, lines in groups.items()}
        is_split = sum(map(len, spread.values())) > 1
        routings = {group.routing for group in groups if "family" not in dict(group.terms)}
        shared = {x: self._with_families(product, x) for x in sorted(routings) if is_split}
        for group, lines in groups.items():
            name = self._name(product, group, groups)
            keys = dict(group.terms) | self._labels(product, lines, name)
            if len(spread[group]) > 1:
                keys.setdefault("order", name)
            route = product.routings[group.routing]
            route = route if "family" in keys else shared.get(group.routing, route)
            operations = product.operations[group.routing]
            for k, ((s, waits_at), count) in enumerate(spread[group].items()):
                where = f"past {operations[s - 1].number[:20]}" if s else f"at {waits_at}"
                own = _unique(f"{name[:150]} ({where[:40]})", self._names) if k else name
                labels = [operation.label for operation in operations[s:]]
                more: dict[str, Any] = {"name": own, "count": count}
                more |= {"waits_at": waits_at} if waits_at not in (None, self._load_station) else {}
                more |= {"operations": labels} if labels and None not in labels else {}
                self.types.append(JobType(more | keys, route[s:], product.name.text, lines[0]))
            if len(self.types) > MAX_TYPES:
                raise InstanceError(
                    f"{lines[0].place or product.place}: more than the limit of {MAX_TYPES:,} job "
                    "types. Each product counts once for each of its dates and operations."
                )

    def _positions(self, product: Product, lines: Sequence[OrderLine]) -> dict[Position, int]:
        """The lines' pieces by where they stand, the least advanced first."""
        route, operations = product.routings[lines[0].routing], product.operations[lines[0].routing]
        total: Counter[Position] = Counter()
        for line in lines:
            pieces = line.count or 1  # a line with none still has its position
            found = {Position(): pieces}
            if line.reports:
                found = positions(line.reports, route, operations, pieces, line.finished)
            total.update(found if line.count else dict.fromkeys(found, 0))
        return dict(sorted(total.items(), key=lambda item: item[0].step))

    def _name(self, product: Product, group: _Group, groups: dict[_Group, list[OrderLine]]) -> str:
        name = group.apart[0] or product.name.text
        if group.apart[0] is None and len(groups) > 1:
            name = _unique(f"{name[:120]} ({_mark(groups[group], groups)})", self._reserved)
        return _unique(name, self._names)

    def _labels(self, product: Product, lines: Sequence[OrderLine], name: str) -> dict[str, str]:
        """The lines' labels, with commas between those that differ."""
        texts: dict[str, dict[str, None]] = {}
        for key, text in (label for line in lines for label in line.labels):
            texts.setdefault(key, {})[text] = None
        labels = {key: ", ".join(own) for key, own in texts.items()}
        if len(texts.get("order", ())) > 1:
            remark(
                f"{lines[0].place}: the orders {quote(labels['order'])} have the same job and "
                "terms, and are merged into one. --setting merge_orders=no keeps them apart."
            )
        is_needed = "order" in labels or name != product.name.text
        if self._labels_products if lines[0].name else is_needed:
            labels.setdefault("product", product.name.text)
        return labels

    def _with_families(self, product: Product, routing: str) -> Route:
        """The route with a family for each step, so that its types need no set-up between them."""
        route = product.routings[routing]
        setups = (setup for step in route for _, setup in step.options.values())
        if not (self._has_changeovers or any(setup and setup.value for setup in setups)):
            return route
        return [
            step._replace(family=step.family or self._new_family(product.name.text, s))
            for s, step in enumerate(route)
        ]

    def _new_family(self, product: str, s: int) -> str:
        return _unique(f"{product[:150]}, step {s + 1}", self._families)

    def family_on(self, machine: str, text: str) -> str | None:
        """The family of the first step on a machine of the product or order with that name."""
        for job in self.types:
            is_named = fold(text) in (fold(job.product), fold(job.line.number))
            for s, step in enumerate(job.route if is_named else ()):
                if machine in step.options:
                    if not (step.family or "family" in job.keys):
                        job.route[s] = step._replace(family=self._new_family(job.product, s))
                    return job.route[s].family or job.keys["family"]
        return None


def _mark(lines: Sequence[OrderLine], groups: dict[_Group, list[OrderLine]]) -> str:
    """What tells a type from the others of its product: its orders' numbers, or its terms."""
    numbers = list(dict.fromkeys(line.number for line in lines if line.number))
    others = {line.number for each in groups.values() if each is not lines for line in each}
    if numbers and others.isdisjoint(numbers):
        return (numbers[0][:60] + f" +{len(numbers) - 1}") if numbers[1:] else numbers[0][:60]
    words = []
    for key in ("due", "release", "weight", "family"):
        value, values = dict(lines[0].terms).get(key), {dict(x.terms).get(key) for x in groups}
        if len(values) > 1:
            words.append(f"no {key}" if value is None else f"{key} {_short(value)}")
            if len(values) == len(groups):
                return words[-1][:70]
    if len({group.routing for group in groups}) > 1:
        words.append(f"routing {lines[0].routing}")
    return " ".join(words)[:70] or f"row {lines[0].row + 1}"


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
