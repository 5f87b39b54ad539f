"""Which column of the routes has which role, judged by its header and by its cells."""

import itertools
from collections.abc import Iterable

from fmsenv.errors import as_flag, quote
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.time_columns import time_fit
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.readers.steps import is_step
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import has_word, mentions, squash
from fmsenv.shop.notices import warn

BASES = {"e": 1, "c": 100, "m": 1000, "t": 10_000}  # Epicor's
_SEQUENCE = 2  # the rank of that word among the names for a step
_VERSION = 2  # and of that among those for a routing: it may also be an operation's own
_LOT_SIZES = "lot size,batch size,losgröße,taille lot,tamaño lote,lotto"


def take_route_columns(routes: Columns, orders: Columns | None, stations: Stations) -> None:
    grid = routes.grid
    is_station = routes.mostly(lambda r, c: stations.is_in(grid, r, c))
    routes.take("station", is_station)
    _take_jobs(routes, orders)
    jobs = _rows_by_job(routes) if "job" in routes else []
    _take_step(routes, jobs)
    is_timed = time_fit(routes)
    routes.take("setup", lambda c: is_timed(c) or not routes.values(c))
    is_base = routes.mostly(lambda r, c: grid.is_number(r, c) or grid.label(r, c).lower() in BASES)
    routes.take("base", is_base)
    routes.take("time", lambda c: is_timed(c) and any(x.strip("0.,:") for x in routes.values(c)))
    routes.require()
    routes.take("alternative", is_station)
    _take_routing(routes, jobs, orders)
    routes.take("label")
    routes.take("operation", lambda c: _names_operations(routes, c, jobs))
    for c in routes.unread():
        if (role := _likely_role(routes, c, jobs, is_station(c))) is not None:
            grid.marks.guesses[c] = role


def take_family(columns: Columns, has_setups: bool, has_changeovers: bool) -> None:
    """A product's family or colour is that of its set-ups only where changeovers suggest it."""
    columns.take("family", lambda c: has_changeovers or columns.rank(c, "family") < 2)
    if has_setups and "family" not in columns:
        columns.grid.marks.guesses.update(dict.fromkeys(columns.candidates("family"), "family"))


def _names_operations(routes: Columns, c: int, jobs: list[list[int]]) -> bool:
    """A mere "Description" does if it is text that changes within a route."""
    if routes.rank(c, "operation") < 2:
        return True
    is_text = not any(map(is_step, routes.values(c)))
    return is_text and any(len({*_labels(routes, rows, c)} - {""}) > 1 for rows in jobs)


def _take_jobs(routes: Columns, orders: Columns | None) -> None:
    """Where several columns could name the job, those that the two tables share do."""

    def names(columns: Columns, c: int) -> set[str]:
        return set(map(str.casefold, columns.values(c)))

    def share(c: int, o: int) -> bool:
        ordered = names(orders, o) if orders else set()
        return 2 * len(ordered & names(routes, c)) > len(ordered)

    if orders is None:
        routes.take("job", lambda c: bool(routes.values(c)))
        return
    if orders.candidates("name"):  # as we write them: finished jobs need no route
        for table in (routes, orders):
            table.take("job")
        return
    theirs = orders.candidates("job") or orders.unread()
    c = routes.take("job", lambda c: any(share(c, o) for o in theirs))
    orders.take("job", None if c is None else lambda o: share(c, o))


def _rows_by_job(routes: Columns) -> list[list[int]]:
    """Roughly: only those that name a station, and with no regard for quotes."""
    jobs: dict[str, list[int]] = {}
    job = ""
    for r in routes.body:
        job = routes.label(r, "job") or job
        if routes.label(r, "station"):
            jobs.setdefault(job.casefold(), []).append(r)
    return list(jobs.values())


def _labels(routes: Columns, rows: Iterable[int], c: int) -> list[str]:
    return [routes.grid.label(r, c) for r in rows]


def _take_step(routes: Columns, jobs: list[list[int]]) -> None:
    long = [rows for rows in jobs if len(rows) > 1]
    is_numbered = routes.mostly(lambda r, c: is_step(routes.grid.label(r, c)))

    def constant_in(c: int) -> int:
        return sum(len({*_labels(routes, rows, c)}) == 1 for rows in long)

    def divides(other: int, c: int) -> bool:
        """Whether operations differ within one of its values, as in SAP's sequences."""
        pairs = (
            {*zip(_labels(routes, rows, c), _labels(routes, rows, other), strict=True)}
            for rows in long
        )
        is_operation = _SEQUENCE < routes.rank(other, "step") <= _SEQUENCE + 2
        return is_operation and any(len(dict(each)) < len(each) for each in pairs)

    found = routes.candidates("step")
    numbered = [c for c in found if is_numbered(c)]
    least = min(map(constant_in, numbered), default=0) if len(numbered) > 1 else None

    def fit(c: int) -> bool:
        """A column that stays the same within routes would make all their rows alternatives."""
        if c not in numbered:
            return False
        if routes.title(c).casefold() == "step" and least is None:
            return True
        if routes.rank(c, "step") == _SEQUENCE and any(divides(other, c) for other in numbered):
            return False
        constant = constant_in(c)
        if not long or constant == 0:
            return True
        return constant < len(long) and (least is None or 2 * (constant - least) < len(long))

    c = routes.take("step", fit, alone=True)
    for other in (other for other in found if other != c):
        is_branch = c is not None and routes.rank(other, "step") == _SEQUENCE and divides(c, other)
        is_same = c is None or (not is_branch and _agree(routes, long, c, other))
        if is_same or constant_in(other) == len(long):
            routes.grid.marks.harmless.add(other)
        elif is_branch:
            routes.grid.marks.guesses[other] = "routing"
    if c is not None and not routes.is_named("step"):
        _doubt_alternatives(routes, long, [other for other in found if other not in numbered])
    if c is None and any(map(routes.values, found)):
        title = quote(routes.title(found[0]))
        way_out = f" {routes.flag('step', found[0])} goes by it." * (found[0] in numbered)
        what = "the same number throughout a route" if found[0] in numbered else "no numbers"
        place = routes.grid.at(routes.header)
        warn(f"{place}: {title} holds {what}, so steps go by row order.{way_out}")


def _doubt_alternatives(routes: Columns, jobs: list[list[int]], named: list[int]) -> None:
    """Rows of one step do the same operation, unless the numbers are mere keys to sort by."""
    grid, step = routes.grid, routes["step"]
    for c, rows in itertools.product(named, jobs):
        seen: dict[str, str] = {}
        for r in (r for r in rows if grid.label(r, c)):
            own = grid.label(r, c)
            if (first := seen.setdefault(grid.label(r, step), own)).casefold() != own.casefold():
                warn(
                    f"{grid.at(r)}: {quote(first)} and {quote(own)} have the same step number, so "
                    f"only one of them is done. {routes.flag('step', step)} confirms it, and "
                    f"{as_flag('ignore', routes.title(step))} does every row in turn.",
                    "all but one of the operations that share a step number",
                )
                return


def _is_linear(routes: Columns, c: int, jobs: list[list[int]], is_next: bool) -> bool:
    """Whether a column of next or previous steps only repeats the order of their numbers."""
    for rows in jobs:
        steps = sorted({*_labels(routes, rows, routes["step"])}, key=lambda x: x.zfill(20))
        links = set(itertools.pairwise(steps if is_next else steps[::-1]))
        given = ((routes.label(r, "step"), routes.grid.label(r, c)) for r in rows)
        if any(link not in links for link in given if link[1].strip("0")):
            return False
    return True


def _agree(routes: Columns, jobs: list[list[int]], c: int, other: int) -> bool:
    """Whether two columns of numbers put the steps in one order."""

    def order(rows: list[int], c: int) -> list[int]:
        return sorted(rows, key=lambda r: routes.grid.label(r, c).zfill(20))

    return all(order(rows, c) == order(rows, other) for rows in jobs)


def _take_routing(routes: Columns, jobs: list[list[int]], orders: Columns | None) -> None:
    """The column that tells a job's routings apart: a version, or the order that it is for."""
    found = [(c, role) for role in ("order", "routing") for c in routes.candidates(role)]
    found.sort(key=lambda pair: routes.rank(*pair) >= 0)
    for c, role in found:
        parts = [_parts(routes, rows, c) for rows in jobs]
        is_each_row = all(len(rows) == 1 for each in parts for rows in each)
        rank = routes.rank(c, role)
        if rank > _VERSION:
            is_sure = _repeats(routes, c, jobs)
        elif "step" in routes and (is_each_row or rank == _VERSION or role == "order"):
            is_sure = any(_overlap(routes, each) for each in parts)
        else:
            is_sure = not is_each_row
        is_single = all(len(each) == 1 for each in parts)
        if orders and rank <= _VERSION and orders.grid is not routes.grid:
            own = set(routes.values(c))
            asked = [own.intersection(orders.values(o)) for o in orders.candidates(role)]
            is_cited = any(len(each) > (role == "order") for each in asked)
            is_cited &= role == "routing" or not own <= set(map(str, range(100)))  # or a step's
            is_sure |= is_cited and (is_single or role == "order")
            is_single &= not (is_cited and role == "routing")
        if is_single and rank >= 0:
            routes.grid.marks.harmless.add(c)
        elif (is_sure or rank < 0) and "routing" not in routes and "order" not in routes:
            routes.assign(role, c)
        elif is_sure or (rank <= _VERSION and not is_each_row):
            routes.grid.marks.guesses[c] = "routing"


def _overlap(routes: Columns, parts: list[list[int]]) -> bool:
    """Whether two parts of a job's rows have a step number in common."""
    steps = [set(_labels(routes, part, routes["step"])) for part in parts]
    return sum(map(len, steps)) > len(set().union(*steps))


def _parts(routes: Columns, rows: list[int], c: int) -> list[list[int]]:
    """A job's rows by their value in a column, which a row that leaves out its job leaves too."""
    parts: dict[str, list[int]] = {}
    value = ""
    for r in rows:
        if routes.grid.label(r, c) or routes.label(r, "job"):
            value = routes.grid.label(r, c)
        parts.setdefault(value, []).append(r)
    return list(parts.values())


def _repeats(routes: Columns, c: int, jobs: list[list[int]]) -> bool:
    """Whether the column tells apart all the rows that share a step number, and there are some."""
    if "step" not in routes:
        return False
    has_repeats = False
    for rows in jobs:
        steps = _labels(routes, rows, routes["step"])
        parts = _parts(routes, rows, c)
        if any(len({*_labels(routes, part, routes["step"])}) < len(part) for part in parts):
            return False
        if len(parts) > max(map(steps.count, set(steps))):
            return False
        has_repeats |= len(set(steps)) < len(steps)
    return has_repeats


def _is_routing(routes: Columns, c: int, jobs: list[list[int]]) -> bool:
    """Whether the column cuts some job's rows into runs, and leaves others whole."""
    if _repeats(routes, c, jobs):
        return True
    split, usual = [], set()
    for rows in jobs:
        parts = _parts(routes, rows, c)
        if [r for part in parts for r in part] != rows:
            return False
        if len(parts) == 1 < len(rows):
            usual.add(routes.grid.label(rows[0], c))
        split += parts if len(parts) > 1 else []
    has_runs = all(len(part) > 1 for part in split)
    is_usual = any(routes.grid.label(part[0], c) in usual for part in split)
    return bool(split) and (has_runs or is_usual)


def _likely_role(routes: Columns, c: int, jobs: list[list[int]], has_stations: bool) -> str | None:
    """What a column of an unknown name may be, if its cells suggest that it matters."""
    title, values = routes.title(c), routes.values(c)
    if not values or c in routes.grid.marks.harmless:
        return None
    if c in routes.candidates("station") and max(map(len, values)) > 1:  # one digit may be a count
        pairs = {(routes.grid.label(r, c), routes.label(r, "station")) for r in routes.body}
        if len(pairs) == len({station for _, station in pairs}) and not has_stations:
            routes.grid.marks.harmless.add(c)  # the station's number beside its name
            return None
    if has_stations and not routes.grid.is_number(routes.body[0], c):
        rows = itertools.chain(*jobs)
        same = all(routes.grid.label(r, c) in ("", routes.label(r, "station")) for r in rows)
        if same:
            routes.grid.marks.harmless.add(c)
        return None if same or mentions(title, keywords.DESCRIPTIONS) else "alternative"
    is_next = has_word(title, keywords.NEXT)
    if "step" in routes and (is_next or has_word(title, keywords.PREVIOUS)):
        if not _is_linear(routes, c, jobs, is_next):
            return ""
        routes.grid.marks.harmless.add(c)
        return None
    if squash(title) in map(squash, _LOT_SIZES.split(",")):
        if not set(values) <= {"0", "1"}:
            return "base"
        routes.grid.marks.harmless.add(c)
        return None
    if "step" not in routes and _may_be_step(routes, c, jobs):
        return "step"
    is_description = mentions(title, keywords.DESCRIPTIONS)
    return "routing" if not is_description and _is_routing(routes, c, jobs) else None


def _may_be_step(routes: Columns, c: int, jobs: list[list[int]]) -> bool:
    """Whether it numbers or letters the rows of each job, from much the same beginning."""
    each = [_labels(routes, rows, c) for rows in jobs]
    labels = set(itertools.chain(*each))
    is_distinct = (
        all(len(set(own)) == len(own) for own in each) and max(map(len, each), default=0) > 1
    )
    if not is_distinct or mentions(routes.title(c), keywords.CONSTRAINTS):
        return False
    if not all(is_step(label) or (len(label) == 1 and label.isalpha()) for label in labels):
        return False
    firsts = {min(own, key=lambda label: label.zfill(20)) for own in each}
    is_unsorted = any(own != sorted(own, key=lambda label: label.zfill(20)) for own in each)
    is_number = has_word(routes.title(c), keywords.NUMBERED) and all(map(str.isdecimal, labels))
    is_plain = mentions(routes.title(c), keywords.DESCRIPTIONS)
    return len(firsts) <= (len(each) + 1) // 2 or (is_number and is_unsorted and not is_plain)
