"""The orders table: job, count; and order numbers, dates, weights and what is already made."""

import re
from typing import NamedTuple

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables import vocabulary
from fmsenv.formats.tables.cells.measures import PIECE, shown_beside
from fmsenv.formats.tables.cells.names import Families, Names, is_total
from fmsenv.formats.tables.cells.units import Timed
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.words import has_word, listed, squash, words
from fmsenv.shop import fields
from fmsenv.shop.limits import MAX_JOBS
from fmsenv.shop.notices import remark, warn

_PIECES = pattern(rf"(?i)(?<=\d) ?({PIECE}|stück)\.?$")
_OPEN, _ORDERED = 1, (2, 3)  # ranks of the names for a count


class Terms(NamedTuple):
    """What the lines of one job type have in common, as keys of the instance format."""

    release: str | Timed | None = None
    due: str | Timed | None = None
    weight: float | None = None
    family: str | None = None


class Order(NamedTuple):
    product: int
    count: int  # type: ignore[assignment]
    terms: Terms = Terms()
    number: str = ""
    routing: str = ""
    place: str = ""


def read_orders(
    columns: Columns, products: Names, moments: Moments, families: Families, is_flat: bool
) -> list[Order]:
    """The open orders. A flat table is the routes too, and so repeats an order for each step."""
    grid = columns.grid
    if len(grid.filled_rows()) > 2 * MAX_JOBS:
        raise InstanceError(f"{grid.place}: holds more than the limit of {MAX_JOBS:,} jobs.")
    _take_columns(columns, moments)
    orders: dict[object, Order] = {}
    closed = _closed_rows(columns)
    if not is_flat:
        _doubt_repeats(columns)
    for r in columns.records:
        if is_flat and not columns.label(r, "count"):
            continue
        product = _product(columns, r, products, may_lack=r in closed)
        if product is None:
            continue
        number, routing = columns.label(r, "order"), columns.label(r, "routing")
        if r in closed:
            order = Order(product, 0)
        else:
            terms = _terms(columns, r, moments, families)
            order = Order(product, _count(columns, r), terms, number, routing, grid.at(r))
        if orders.setdefault((product, number) if is_flat else r, order)[:3] != order[:3]:
            raise InstanceError(
                f"{grid.at(r)}: the quantity or a date differs from that of the order's other "
                "steps. Give the orders a table of their own."
            )
    return list(orders.values())


def _take_columns(columns: Columns, moments: Moments) -> None:
    grid = columns.grid
    is_number = columns.mostly(lambda r, c: re.match(r"'?[-+]?\d", grid.label(r, c)))
    counts = columns.candidates("count")
    whole = [x for x in counts if columns.rank(x, "count") % 10 in _ORDERED and is_number(x)]

    def is_count(c: int) -> bool:
        """What is open never exceeds what was ordered. A "Balance" that does is money."""
        if not whole or columns.rank(c, "count") % 10 != _OPEN:
            return is_number(c)
        pairs = (
            [re.sub(r"\D.*", "", grid.label(r, x)) for x in (c, whole[0])] for r in columns.body
        )
        return is_number(c) and all(own.zfill(20) <= all_.zfill(20) for own, all_ in pairs)

    c = columns.take("count", is_count)
    columns.require()
    header = columns.title(columns["count"])
    if re.search(r"(?i)\d|thousand|dozen|\bk\b", header) and not columns.is_named("count"):
        raise InstanceError(
            f"{grid.at(columns.header)}: {quote(header)} suggests a multiple. Count single jobs, "
            f"or confirm it with {columns.flag('count', columns['count'])}."
        )
    if c is not None and columns.rank(c, "count") % 10 == _OPEN:
        grid.marks.harmless.update(whole, columns.candidates("done"))
        if whole:
            remark(
                f"{grid.place}: the plan makes {quote(header)}, not "
                f"{quote(columns.title(whole[0]))}. "
                f"{columns.flag('count', whole[0])} changes that."
            )
    else:
        columns.take("done", is_number)
    grid.marks.harmless.update(
        x for x in counts if columns.values(x) == columns.values(columns["count"])
    )
    for role in ("release", "due"):
        columns.take(role, lambda c: moments.fit(columns)(c) or not columns.values(c))
        if role in columns:
            moments.take_clock(columns, role)
    if ("due" in columns and not _has_masses(columns)) or columns.is_named("weight"):
        columns.take("weight", lambda c: is_number(c) and columns.rank(c, "weight") < 10)
    for role in ("order", "routing", "status"):
        columns.take(role)
    grid.marks.harmless.update(columns.candidates("order"), columns.candidates("routing"))
    for role in moments.lacks_start(columns, ("release", "due")):
        what = f"the column {quote(columns.title(columns[role]))}"
        moments.ask_for_start(grid.place, what, columns)
    for role in moments.lacks_start(columns, ("release", "due")):
        columns.drop(role)
        if role == "due" and "weight" in columns:
            columns.drop("weight")
    if "due" in columns:
        _doubt_midnight(columns)


def _has_masses(columns: Columns) -> bool:
    """Whether a unit after the weight, or in its number format, shows that it is a mass."""
    grid = columns.grid
    cells = [(r, c) for c in columns.candidates("weight") for r in columns.body[:100]]
    units = {grid.label(r, c + 1) for r, c in cells if columns.title(c + 1).casefold() != "family"}
    units |= {shown_beside(grid.formats.get(cell, "")) for cell in cells}
    return any(len(unit) > 1 and words(unit) in vocabulary.MASSES.split() for unit in units)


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


def _doubt_midnight(columns: Columns) -> None:
    labels = columns.values(columns["due"])
    if labels and all(re.search(r"[T ](00:00:00(\.0+)?|12:00:00 AM)$", x) for x in labels):
        warn(
            f"{columns.grid.place}: every due date is at 00:00:00, and so at the beginning of its "
            "day. A date without a time is due at the day's end."
        )


def _closed_rows(columns: Columns) -> set[int]:
    """Those whose status says that nothing is left to make."""
    by_status: dict[str, list[int]] = {}
    for r in columns.records if "status" in columns else ():
        by_status.setdefault(columns.label(r, "status"), []).append(r)
    by_status.pop("", None)
    closed = [
        status
        for status in by_status
        if has_word(status, vocabulary.CLOSED) and not has_word(status, vocabulary.PARTLY)
    ]
    is_open = {s for s in by_status if has_word(s, vocabulary.OPEN) > has_word(s, vocabulary.HELD)}
    is_open |= {status for status in by_status if squash(status) in listed(vocabulary.UNSTARTED)}
    unknown = [status for status in by_status if status not in closed and status not in is_open]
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


def _count(columns: Columns, r: int) -> int:
    def whole(role: str) -> int:
        grid, c = columns.grid, columns[role]
        columns.refuse_split_number(r, role)
        text = grid.text(r, c)
        text = text if text.isdecimal() else _PIECES.sub("", text)
        number = grid.number(r, c, "a count", text, whole=True)
        if role == "count" and columns.rank(c, role) % 10 == _OPEN:  # more was made than ordered
            number = max(0, number)
        return fields.as_whole(number, grid.at(r), 0, MAX_JOBS)

    return max(0, whole("count") - (0 if columns.label(r, "done") in BLANKS else whole("done")))


def _terms(columns: Columns, r: int, moments: Moments, families: Families) -> Terms:
    grid, weight, family = columns.grid, None, None
    release, due = (
        moments.at(columns, r, role) if role in columns else None for role in ("release", "due")
    )
    if columns.label(r, "weight") not in BLANKS:
        weight = fields.as_weight(grid.number(r, columns["weight"], "a weight"), grid.at(r))
    if columns.label(r, "family") not in BLANKS:
        family = families.of(grid.name(r, columns["family"]))
    return Terms(release, due, None if weight == 1 else weight, family)
