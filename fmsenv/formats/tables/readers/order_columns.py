"""Which column of the orders has which role, judged by its header and by its cells."""

import re

from fmsenv.errors import InstanceError, as_flag, quote
from fmsenv.formats.tables.cells.measures import shown_beside
from fmsenv.formats.tables.headers.columns import Columns, Fit
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.headers.roles import roles_of
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import words
from fmsenv.shop.notices import remark, warn

_OPEN, _ORDERED = 1, (2, 3)  # ranks of the names for a count
_OPERATION = (0, 1, 3, 4)  # ranks of the names for a step, less "sequence" and "position"
_USUAL_WEIGHTS = 10  # a priority is seldom more


def is_open_quantity(columns: Columns, c: int) -> bool:
    return columns.rank(c, "count") % 10 == _OPEN


def take_order_columns(
    columns: Columns, stations: Stations, moments: Moments, may_be_done: bool
) -> None:
    """Unless `may_be_done`, a quantity done is for another reader."""
    grid = columns.grid
    is_number = columns.mostly(lambda r, c: re.match(r"'?[-+]?\d", grid.label(r, c)))
    for role in ("name", "current_operation", "last_operation"):
        columns.take(role)
    _take_bare_operation(columns)
    is_begun = "current_operation" in columns or "last_operation" in columns
    if is_begun:
        columns.take("done_at_operation")
    is_station = columns.mostly(lambda r, c: stations.is_in(grid, r, c))
    columns.take(
        "waits_at", lambda c: columns.rank(c, "waits_at") == 0 or (is_begun and is_station(c))
    )
    _take_count(columns, is_number)
    if is_open_quantity(columns, columns["count"]) and not is_begun:
        grid.marks.harmless.update(columns.candidates("done"))
    elif may_be_done:
        columns.take("done", lambda c: is_number(c) or not columns.values(c))
    _take_dates(columns, moments)
    if ("due" in columns and not _has_masses(columns)) or columns.is_named("weight"):
        _take_weight(columns, is_number, moments.is_ours)
    for role in ("order", "customer", "routing", "status"):
        columns.take(role)
    grid.marks.harmless.update(columns.candidates("order"), columns.candidates("routing"))
    for c in columns.unread() if "name" in columns else ():
        if columns.title(c) == "product":  # we write it where it differs from the job
            columns.assign("product", c)
    for role in moments.lacks_start(columns, ("release", "due")):
        what = f"the column {quote(columns.title(columns[role]))}"
        moments.ask_for_start(grid.place, what, columns)
    for role in moments.lacks_start(columns, ("release", "due")):
        columns.drop(role)
        if role == "due" and "weight" in columns:
            columns.drop("weight")


def _take_bare_operation(columns: Columns) -> None:
    """A mere "Operation" is the current one beside a quantity done, if each order has one row."""
    numbers = [columns.values(c) for c in columns.candidates("order")[:1]]
    is_flat = "step" in columns.grid.marks.columns.values()
    if is_flat or not columns.candidates("done") or any(len(x) > len(set(x)) for x in numbers):
        return
    for c in columns.unread():
        is_step = roles_of(columns.title(c), "routes").get("step") in _OPERATION
        if "current_operation" not in columns and is_step:
            columns.assign("current_operation", c)


def _take_count(columns: Columns, is_number: Fit) -> None:
    grid = columns.grid
    counts = columns.candidates("count")
    whole = [x for x in counts if columns.rank(x, "count") % 10 in _ORDERED and is_number(x)]

    def is_count(c: int) -> bool:
        """What is open never exceeds what was ordered. A "Balance" that does is money."""
        if not (whole and is_open_quantity(columns, c)):
            return is_number(c)
        pairs = (
            [re.sub(r"\D.*", "", grid.label(r, x)) for x in (c, whole[0])] for r in columns.body
        )
        return is_number(c) and all(own.zfill(20) <= all_.zfill(20) for own, all_ in pairs)

    columns.take("count", is_count)
    columns.require()
    header = columns.title(columns["count"])
    if re.search(r"(?i)\d|thousand|dozen|\bk\b", header) and not columns.is_named("count"):
        raise InstanceError(
            f"{grid.at(columns.header)}: {quote(header)} suggests a multiple. Count single jobs, "
            f"or confirm it with {columns.flag('count', columns['count'])}."
        )
    if whole and is_open_quantity(columns, columns["count"]):
        remark(
            f"{grid.place}: the plan makes {quote(header)}, not {quote(columns.title(whole[0]))}. "
            f"{columns.flag('count', whole[0])} changes that."
        )
        grid.marks.harmless.update(whole)
        columns.assign("ordered", whole[0])  # which quantities done count from
    grid.marks.harmless.update(
        x for x in counts if columns.values(x) == columns.values(columns["count"])
    )


def _take_dates(columns: Columns, moments: Moments) -> None:
    for role in ("release", "due"):
        columns.take(role, lambda c: moments.fit(columns)(c) or not columns.values(c))
        if role in columns:
            moments.take_clock(columns, role)


def _take_weight(columns: Columns, is_number: Fit, is_ours: bool) -> None:
    """A bare "Weight" may be a mass. It is read as a priority, and that is said."""
    c = columns.take("weight", lambda c: is_number(c) and columns.rank(c, "weight") < 10)
    if c is None or is_ours or columns.rank(c, "weight") not in (0, 2):
        return
    title = columns.title(c)
    is_usual = set(columns.values(c)) <= {"-", *map(str, range(_USUAL_WEIGHTS + 1))}
    (remark if is_usual else warn)(
        f"{columns.grid.place}: {quote(title)} is read as the order's priority, by which its "
        f"lateness is multiplied. If it is a mass, as in kg, say {as_flag('ignore', title)}. "
        f"{columns.flag('weight', c)} confirms it."
    )


def _has_masses(columns: Columns) -> bool:
    """Whether a unit after the weight, or in its number format, shows that it is a mass."""
    grid = columns.grid
    cells = [(r, c) for c in columns.candidates("weight") for r in columns.body[:100]]
    units = {grid.label(r, c + 1) for r, c in cells if columns.title(c + 1).casefold() != "family"}
    units |= {shown_beside(grid.formats.get(cell, "")) for cell in cells}
    return any(len(unit) > 1 and words(unit) in keywords.MASSES.split() for unit in units)
