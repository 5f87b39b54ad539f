"""The orders table: job and count; and order numbers, dates, weights and what is already made.

A column that gives a key of a job type needs its names in the vocabulary, and a line in `_terms`
or `TEXT_LABELS`. The writer gives every such key a column.
"""

import re
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.cells.names import Families, Names, is_total
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.readers.order_columns import is_open_quantity, take_order_columns
from fmsenv.formats.tables.readers.progress import Report, is_finished, pieces_in, report_on_line
from fmsenv.formats.tables.readers.routes import Product
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import has_word, listed, squash
from fmsenv.shop import fields
from fmsenv.shop.fields import fold
from fmsenv.shop.jobs import TEXT_LABELS
from fmsenv.shop.limits import MAX_JOBS
from fmsenv.shop.notices import remark, warn

Keys = tuple[tuple[str, Any], ...]  # of a job type in the instance format, with their values


class OrderLine(NamedTuple):
    """One line of the order book.

    Attributes:
        product: its index.
        count: the pieces that are still open; `finished` more have left the shop.
        terms: what the lines of one job type must have in common.
        name: its job type's, if the table gives that.
    """

    product: int
    count: int  # type: ignore[assignment]
    terms: Keys = ()
    labels: Keys = ()
    routing: str = ""
    place: str = ""
    row: int = 0
    name: str | None = None
    finished: int = 0
    reports: tuple[Report, ...] = ()

    @property
    def number(self) -> str:
        return dict(self.labels).get("order", "")


def read_orders(
    columns: Columns,
    products: list[Product],
    stations: Stations,
    moments: Moments,
    families: Families,
    progress: dict[tuple[str, str], list[Report]],
    is_flat: bool,
) -> list[OrderLine]:
    """The open orders. A flat table is the routes too, and so repeats an order for each step.

    `products` gains those that have only finished pieces, which need no route.
    """
    grid = columns.grid
    if len(grid.filled_rows()) > 2 * MAX_JOBS:
        raise InstanceError(f"{grid.place}: holds more than the limit of {MAX_JOBS:,} jobs.")
    take_order_columns(columns, stations, moments, may_be_done=not (is_flat and progress))
    _add_finished_products(columns, products)
    names = Names([product.name for product in products])
    begun = {fold(number or job) for number, job in progress}
    closed = _closed_rows(columns, begun)
    if not is_flat:
        _doubt_repeats(columns)
    orders: dict[object, OrderLine] = {}
    for r in columns.records:
        if is_flat and not columns.label(r, "count"):
            continue
        product = _product(columns, r, names, may_lack=r in closed)
        if product is None:
            continue
        order = OrderLine(product, 0, labels=_labels(columns, r), row=r)
        if r not in closed:
            order = _with_quantities(order, columns, stations)._replace(
                terms=_terms(columns, r, moments, families),
                routing=columns.label(r, "routing"),
                place=grid.at(r),
                name=grid.name(r, columns["name"]).text if columns.label(r, "name") else None,
            )
        if orders.setdefault((product, order.number) if is_flat else r, order)[:3] != order[:3]:
            raise InstanceError(
                f"{grid.at(r)}: the quantity or a date differs from that of the order's other "
                "steps. Give the orders a table of their own."
            )
    if not moments.is_ours:
        _doubt_midnight(columns, list(orders.values()))
    return list(orders.values())


def _terms(columns: Columns, r: int, moments: Moments, families: Families) -> Keys:
    grid = columns.grid
    terms: dict[str, Any] = {
        role: moments.at(columns, r, role) for role in ("due", "release") if role in columns
    }
    if columns.label(r, "weight") not in BLANKS:
        weight = fields.as_weight(grid.number(r, columns["weight"], "a weight"), grid.at(r))
        terms["weight"] = None if weight == 1 else weight
    if columns.label(r, "family") not in BLANKS:
        terms["family"] = families.of(grid.name(r, columns["family"]))
    return tuple((key, value) for key, value in terms.items() if value is not None)


def _labels(columns: Columns, r: int) -> Keys:
    return tuple((role, text) for role in TEXT_LABELS if (text := columns.text(r, role)))


def _with_quantities(order: OrderLine, columns: Columns, stations: Stations) -> OrderLine:
    """Beside a current operation, a quantity done is that operation's. Else it is finished."""
    r, is_open = order.row, is_open_quantity(columns, columns["count"])
    count = pieces_in(columns, r, "count", least=0 if is_open else None)
    is_own = "done_at_operation" in columns or "done" not in columns
    is_own = is_own or columns.rank(columns["done"], "done") % 10 > 0  # delivered, or the like
    report = report_on_line(columns, r, "done_at_operation" if is_own else "done", stations)
    finished = 0
    if (
        is_open
        and columns.label(r, "ordered") not in BLANKS
        and columns.grid.is_number(r, columns["ordered"])
    ):
        finished = max(0, int(columns.grid.number(r, columns["ordered"], "a count")) - count)
    elif (
        not is_open
        and columns.label(r, "done") not in BLANKS
        and (is_own or not (report and report.operation))
    ):
        finished = pieces_in(columns, r, "done")
        if finished > count:
            warn(
                f"{columns.grid.at(r)}: the quantity done, {finished:,}, is above the quantity "
                f"ordered, {count:,}. Nothing more is made."
            )
        count = max(0, count - finished)
    return order._replace(count=count, finished=finished, reports=(report,) if report else ())


def with_progress(
    orders: list[OrderLine], products: list[Product], progress: dict[tuple[str, str], list[Report]]
) -> list[OrderLine]:
    """The orders, each with what the progress table reports of it."""
    lines: dict[tuple[str, str], list[int]] = {}
    for k, order in enumerate(orders):
        number, job = fold(order.number).lstrip("0"), fold(products[order.product].name.text)
        for key in {(number, job), (number, ""), ("", job)}:
            lines.setdefault(key, []).append(k)
    orders, has_numbers = list(orders), any(order.number for order in orders)
    for (number, job), reports in progress.items():
        own = fold(number).lstrip("0") if has_numbers or not job else ""
        found = lines.get((own, fold(job))) or lines.get((own or fold(job).lstrip("0"), "")) or []
        open_lines = [k for k in found if orders[k].count]
        what = f"{'order' if number else 'job'} {quote(number or job)}"
        if not any(report.done or report.waiting or report.is_current for report in reports):
            continue
        if not found:
            way_out = suggest(number, [x.number for x in orders]) if number and has_numbers else ""
            said = (
                f"{reports[0].place}: the orders table has no {what}, so its progress is not read."
            )
            warn(f"{said} {way_out}".strip(), f"the progress of the {what}")
        elif len(open_lines) > 1 or any(orders[k].reports for k in open_lines):
            raise InstanceError(
                f"{reports[0].place}: the {what} has several lines, or progress on its line too. "
                "Give each line an order number of its own, and its progress in one place."
            )
        for k in open_lines:
            orders[k] = orders[k]._replace(reports=tuple(reports))
    return orders


def _add_finished_products(columns: Columns, products: list[Product]) -> None:
    known = Names([product.name for product in products])
    for r in columns.records if "waits_at" in columns else ():
        if is_finished(columns.label(r, "current_operation")) and columns.label(r, "waits_at"):
            name = columns.grid.name(r, columns["job"])
            if known.find(name) is None:
                products.append(Product(name, {"": []}, {"": []}, columns.grid.at(r)))
                known = Names([product.name for product in products])


def _doubt_repeats(columns: Columns) -> None:
    """An export that joins two tables repeats an order's whole row."""
    seen: dict[tuple[str, ...], int] = {}
    for r in columns.records if "order" in columns else ():
        first = seen.setdefault(tuple(columns.grid.labels[r]), r)
        if first != r and columns.label(r, "order"):
            warn(
                f"{columns.grid.at(r)}: repeats row {first + 1}, of the order "
                f"{quote(columns.label(r, 'order'))}, and is made too. Delete it if it is a copy."
            )
            return


def _doubt_midnight(columns: Columns, orders: list[OrderLine]) -> None:
    dates = [value for order in orders for key, value in order.terms if key == "due"]
    if dates and all(str(date).endswith("T00:00:00") for date in dates):
        warn(
            f"{columns.grid.place}: every due date is at 00:00:00, and so at the beginning of its "
            "day. A date without a time is due at the day's end."
        )


def _closed_rows(columns: Columns, begun: set[str]) -> set[int]:
    """The rows whose status says that nothing is left. `begun` orders have progress elsewhere."""
    by_status: dict[str, list[int]] = {}
    for r in columns.records if "status" in columns else ():
        by_status.setdefault(columns.label(r, "status"), []).append(r)
    by_status.pop("", None)
    closed = [
        status
        for status in by_status
        if has_word(status, keywords.CLOSED) and not has_word(status, keywords.PARTLY)
    ]
    is_open = {s for s in by_status if has_word(s, keywords.OPEN) > has_word(s, keywords.HELD)}
    is_open |= {status for status in by_status if squash(status) in listed(keywords.UNSTARTED)}
    unknown = [status for status in by_status if status not in closed and status not in is_open]

    def has_progress(r: int) -> bool:
        names = {fold(columns.label(r, role)) for role in ("order", "job")}
        return bool(
            names & begun
            or columns.label(r, "current_operation")
            or columns.label(r, "last_operation")
        )

    unknown = [status for status in unknown if not all(map(has_progress, by_status[status]))]
    place, title = columns.grid.place, columns.title(columns["status"]) if by_status else ""
    is_sure = columns.is_named("status")
    confirm = f"{columns.flag('status', columns['status'])} confirms it" if by_status else ""
    if closed:
        (remark if is_sure else warn)(
            f"{place}: orders whose {quote(title)} is {' or '.join(map(quote, closed[:10]))} are "
            f"not made. {confirm}, and {as_flag('ignore', title)} makes them too."
        )
    if unknown and not is_sure:
        warn(
            f"{place}: orders whose {quote(title)} is {' or '.join(map(quote, unknown[:10]))} are "
            f"made in full, from their first step. {confirm}.",
            f"the column {quote(title)}",
        )
    return {r for status in closed for r in by_status[status]}


def _product(columns: Columns, r: int, products: Names, may_lack: bool) -> int | None:
    """None for a row of sums."""
    grid = columns.grid
    if not grid.text(r, columns["job"]):
        if any(is_total(label) or set(label) == {"*"} for label in grid.labels[r]):  # SAP's stars
            return None
        raise InstanceError(
            f'{grid.at(r)}: the job is blank. Name it or, if this is a sum, write "Total".'
        )
    name = grid.name(r, columns["job"])
    index = products.find(name)
    if index is None and name.text.isdecimal():  # a spreadsheet makes 4711 of 004711
        same = [
            k for k, text in enumerate(products.texts) if text.lstrip("0") == name.text.lstrip("0")
        ]
        index = same[0] if len(same) == 1 else None
    is_sum = re.fullmatch(r"(grand |sub-?)?\w+:?", name.key) and is_total(name.key)
    if index is None and columns.is_ignored(name.text):
        remark(f"{grid.at(r)}: {quote(name.text)} has no route, and is not made.")
    elif index is None and not (is_sum or may_lack):
        way_out = f"{suggest(name.text, products.texts)} If it is not made here, say "
        way_out += f"{as_flag('ignore', name.text)}."
        for c in grid.filled(r):
            if grid.label(r, c) in products and columns.title(c) and c != columns["count"]:
                way_out = f"If {quote(columns.title(c))} names it, say {columns.flag('job', c)}."
        raise InstanceError(
            f"{grid.at(r)}: job {quote(name.text)} is not in the routes table. {way_out}"
        )
    return index
