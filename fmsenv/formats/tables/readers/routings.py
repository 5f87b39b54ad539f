"""Which of a product's routings each of its orders takes."""

from collections.abc import Sequence

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.readers.orders import OrderLine
from fmsenv.formats.tables.readers.routes import Product
from fmsenv.formats.tables.readers.settings import Line
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import warn


def orders_by_product(
    routes: Columns, products: Sequence[Product], lines: Sequence[OrderLine], preferred: Line | None
) -> list[list[OrderLine]]:
    """Each product's orders with their routings. One that has none gets an order of 0."""
    own: list[list[OrderLine]] = [[] for _ in products]
    for line in lines:
        own[line.product].append(line)
    if preferred:
        _check_routing(products, preferred.text, preferred.place)
    column = "".join(routes.title(routes[role]) for role in ("routing", "order") if role in routes)
    label = preferred.text if preferred else None
    return [
        _with_routings(product, own[k] or [OrderLine(k, 0)], label, column, "routing" in routes)
        for k, product in enumerate(products)
    ]


def _with_routings(
    product: Product,
    orders: Sequence[OrderLine],
    preferred: str | None,
    column: str,
    by_routing: bool,
) -> list[OrderLine]:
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


def _check_routing(products: Sequence[Product], preferred: str, place: str) -> None:
    labels = {label for product in products for label in product.routings if label}
    if fold(preferred) not in map(fold, labels):
        way_out = suggest(preferred, sorted(labels)) if labels else "No job has two."
        raise InstanceError(f"{place}: no job has the routing {quote(preferred)}. {way_out}")
