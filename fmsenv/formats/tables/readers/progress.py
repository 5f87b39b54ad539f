"""Work in progress: how far an order's pieces have come, from its line or from a table."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.options import Options
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.measures import PIECE
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.roles import roles_of
from fmsenv.formats.tables.readers.routes import Operation, Route
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.vocabulary.columns import COLUMNS
from fmsenv.formats.tables.words import listed, squash
from fmsenv.shop import fields
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_JOBS
from fmsenv.shop.notices import remark, warn

_PIECES = pattern(rf"(?i)(?<=\d) ?({PIECE}|stück)\.?$")


class Report(NamedTuple):
    """What one row says of an operation.

    Attributes:
        done: the pieces that have had it, finished ones included. None for all of them.
        waiting: in place of that, the pieces that lie before it.
        is_current: whether all the pieces have had the operations before it.
        station: where the pieces lie, if the row says.
    """

    operation: str
    place: str
    done: int | None = 0
    waiting: int = 0
    is_current: bool = False
    station: str | None = None


class Position(NamedTuple):
    """Where some pieces stand: the index of their next step, and the station at which they lie."""

    step: int = 0
    waits_at: str | None = None


def pieces_in(columns: Columns, r: int, role: str, least: int | None = None) -> int:
    """A cell's number of pieces. One below `least` is raised to it, where it would be refused."""
    grid, c = columns.grid, columns[role]
    columns.refuse_split_number(r, role)
    text = grid.text(r, c)
    text = text if text.isdecimal() else _PIECES.sub("", text)
    number = grid.number(r, c, "a count", text, whole=True)
    return fields.as_whole(number if least is None else max(least, number), grid.at(r), 0, MAX_JOBS)


def is_finished(operation: str) -> bool:
    return squash(operation) in listed(keywords.FINISHED)


def report_on_line(columns: Columns, r: int, done: str, stations: Stations) -> Report | None:
    """What an order's own line says, if anything. `done` is the role of its quantity done."""
    current, last = (columns.label(r, f"{which}_operation") for which in ("current", "last"))
    current, last = ("" if x in BLANKS or not x.strip("0") else x for x in (current, last))
    has_done = columns.label(r, done) not in BLANKS
    pieces = pieces_in(columns, r, done) if has_done else 0
    station = _station(columns, r, stations)
    if not (current or last):
        if done == "done_at_operation" and pieces:
            raise InstanceError(f"{columns.grid.at(r)}: has a quantity done, but no operation.")
        return (station and Report("", columns.grid.at(r), station=station)) or None
    done_so_far = pieces if current or pieces else None
    return Report(current or last, columns.grid.at(r), done_so_far, 0, True, station)


def is_progress(columns: Columns) -> bool:
    has = {role for role in COLUMNS["progress"] if columns.candidates(role)}
    return "step" in has and bool(has & {"order", "job"}) and bool(has & {"done", "count"})


def progress_in_routes(routes: Columns, options: Options) -> Columns | None:
    """The routes as a progress table, if they list each order's operations with what is done."""
    if "step" not in routes or not routes.unread():
        return None
    columns = Columns(routes.grid, "progress", options, routes.header)
    if not (columns.candidates("order") and columns.candidates("done")):
        return None
    roles = {"order": columns.candidates("order")[0], "done": columns.candidates("done")[0]}
    pairs = {tuple(routes.grid.label(r, c) for c in roles.values()) for r in routes.records}
    if roles["order"] == routes["job"] or len(pairs) == len({order for order, _ in pairs}):
        return None  # what is the same on all of an order's steps counts finished pieces
    return columns


def read_progress(columns: Columns, stations: Stations) -> dict[tuple[str, str], list[Report]]:
    """The table's reports by order number and job, of which one may be blank."""
    grid = columns.grid
    for role in ("step", "job", "order", "done"):
        columns.take(role)
    columns.take("waits_at", columns.mostly(lambda r, c: stations.is_in(grid, r, c)))
    if "done" in columns:
        grid.marks.harmless.update(columns.candidates("count"))  # what was ordered
    else:
        columns.take("count")
    columns.require()
    if not ("done" in columns or "count" in columns) or not (
        "order" in columns or "job" in columns
    ):
        raise InstanceError(
            f"{grid.at(columns.header)}: needs the columns order, operation and quantity done."
        )
    named = roles_of(columns.title(columns["step"]), "orders")
    is_current = "done" in columns and bool(named.keys() & {"current_operation", "last_operation"})
    reports: dict[tuple[str, str], list[Report]] = {}
    key = ("", "")
    for r in columns.records:
        own = (columns.label(r, "order"), columns.label(r, "job"))
        key = own if any(own) else key
        role = "done" if "done" in columns else "count"
        pieces = 0 if columns.label(r, role) in BLANKS else pieces_in(columns, r, role)
        done, waiting = (pieces, 0) if role == "done" else (0, pieces)
        station = _station(columns, r, stations)
        report = Report(columns.label(r, "step"), grid.at(r), done, waiting, is_current, station)
        reports.setdefault(key, []).append(report)
    return reports


def _station(columns: Columns, r: int, stations: Stations) -> str | None:
    if columns.label(r, "waits_at") in BLANKS:
        return None
    return stations.at(columns.grid, r, columns["waits_at"])[0]


def positions(
    reports: Sequence[Report],
    route: Route,
    operations: Sequence[Operation],
    count: int,
    finished: int,
) -> dict[Position, int]:
    """How many of an order's `count` open pieces stand where. `finished` more have left."""
    steps = [_step_of(report, route, operations) for report in reports]
    done = _done(reports, steps, operations, count + finished)
    # passed[s] of the open pieces have had step s - 1, and so all the steps before it.
    passed = [0] * (len(route) + 2)
    for s in reversed(range(len(route))):
        waiting = sum(x.waiting for x, own in zip(reports, steps, strict=True) if own == s + 1)
        passed[s + 1] = max(done[s] - finished, passed[s + 2] + waiting)
    passed[0] = count
    if passed[1] > count:
        raise InstanceError(
            f"{reports[-1].place}: {passed[1]:,} pieces are in progress, but the order has only "
            f"{count:,} open."
        )
    said = {s: report.station for report, s in zip(reports, steps, strict=True) if report.station}
    found = {}
    for s in range(len(route) + 1):
        if pieces := passed[s] - passed[s + 1]:
            found[Position(s, _lies_at(s, route, said, reports))] = pieces
    return found


def _done(
    reports: Sequence[Report], steps: Sequence[int], operations: Sequence[Operation], ordered: int
) -> Counter[int]:
    """By step, the pieces that are known to have had it. A step's bookings add up."""
    done: Counter[int] = Counter()
    for report, s in zip(reports, steps, strict=True):
        done[s] += ordered if report.done is None else report.done
        if done[s] > ordered:
            raise InstanceError(
                f"{report.place}: the quantity done at operation {quote(report.operation)}, "
                f"{done[s]:,}, is above the quantity ordered, {ordered:,}. Correct one of them."
            )
    if current := [s for report, s in zip(reports, steps, strict=True) if report.is_current]:
        done.update(dict.fromkeys(range(min(current)), ordered))
    for report, s in zip(reports, steps, strict=True):
        if s and done[s - 1] < done[s] and s < len(operations):
            is_sure = done[s] == ordered and s - 1 not in steps
            (remark if is_sure else warn)(
                f"{report.place}: {done[s]:,} pieces have had operation {operations[s].number}, "
                f"so as many, and no more, are taken to have had {operations[s - 1].number}."
            )
    return done


def _lies_at(s: int, route: Route, said: dict[int, str], reports: Sequence[Report]) -> str | None:
    """Where the pieces before a step lie: as a row says, or else at the step before."""
    is_booking = any(report.done and not report.is_current for report in reports)
    if s in said and not is_booking:  # a booking names the machine that did the work
        return said[s]
    if s == 0:
        return None
    options = route[s - 1].options
    return said[s - 1] if said.get(s - 1) in options else next(iter(options))


def _step_of(report: Report, route: Route, operations: Sequence[Operation]) -> int:
    """The index of the step that a report names by its number, its name or its machine."""
    text = fold(report.operation)
    if not text and report.station and not (report.done or report.waiting):
        return next((s for s, step in enumerate(route) if report.station in step.options), 0)
    if text == "finished":  # as we write it, whatever the operations are called
        return len(route)
    number = _digits(text)
    for matches in (
        lambda s: fold(operations[s].number) == text,
        lambda s: text in (fold(operations[s].name), fold(operations[s].label or "")),
        lambda s: any(
            re.fullmatch(rf"{re.escape(text)}( \d+)?", fold(x)) for x in route[s].options
        ),
        lambda s: number and _digits(operations[s].number) == number,
    ):
        if len(found := [s for s in range(len(route)) if text and matches(s)]) == 1:
            return found[0]
    if is_finished(text):
        return len(route)
    raise InstanceError(
        f"{report.place}: the order's route has no operation {quote(report.operation)}. "
        + suggest(None, [operation.number for operation in operations] or ["finished"])
    )


def _digits(text: str) -> str | None:
    """The number in "0020", "2.0E+01", "Op 20" or "20 Turn"."""
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"\d\.\d+e\+?\d\d?", text):
        text = f"{float(text):.15g}"
    found = re.fullmatch(
        r"(?:op\w*?|step|ag|afo)?[ .#-]*0*(\d{1,9})(?:[.,]0+|[ -]+\D.*)?", text, re.I
    )
    return found[1] if found else None
