"""Reports whatever a shop's tables hold that no reader has marked as used."""

from collections.abc import Iterable
from pathlib import Path

from fmsenv.errors import as_flag, quote
from fmsenv.formats.numerals import BLANKS, is_numeral
from fmsenv.formats.options import Options
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.dates import is_date
from fmsenv.formats.tables.cells.grid import Dated, Grid, Unreadable
from fmsenv.formats.tables.cells.measures import split_unit
from fmsenv.formats.tables.cells.units import is_time
from fmsenv.formats.tables.headers.roles import column_flag, roles_of
from fmsenv.formats.tables.vocabulary.columns import COLUMNS
from fmsenv.formats.tables.vocabulary.keywords import (
    BREAK,
    CONSTRAINTS,
    DESCRIPTIONS,
    ENABLED,
    LABELS,
    MASSES,
    NO,
    NUMBERED,
    PARITIES,
    STAMPS,
    TELLING,
    WEEKS,
    YES,
)
from fmsenv.formats.tables.words import has_word, mentions, words
from fmsenv.shop.notices import remark, warn

_NOTHING = pattern(rf"(?i)0*[.,:0]*( ?%)?|{NO.replace(' ', '|')}|n/a")
_WEEK = pattern(rf"(?i)(\d{{4}}-?)?({WEEKS.replace(' ', '|')})\.? ?\d\d?([/ -]\d+)?")
_OF_TIME = " ".join(
    [*PARITIES.values(), "every daily weekly monthly half jeden taglich wochentlich"]
)
_OF_TIME = f"{_OF_TIME} chaque cada ogni halbtags".replace(" par ", " ")
_PLAIN = " ".join(word for word in DESCRIPTIONS.split() if word not in LABELS.split())
# The tables about time, each with what the plan assumes in place of a column that is not read.
_ASSUMED = {
    "orders": "each open order is made in full and from its first step, between its dates",
    "outages": "each row is an outage that happens, and happens once",
    "closed": "the whole shop is closed for all of each row's time, once",
    "shifts": "each row is worked, by every machine and in every week",
    "overtime": "each row is worked, by every machine and in every week",
    "breaks": "each row is a break for every machine, in every week",
}
_MOST_WARNINGS = 50  # for one table; the rest share one


class Account:
    """What may change the plan gets a warning of its own. The rest shares one quiet line."""

    def __init__(self, path: Path, options: Options) -> None:
        self._path = path
        self._ignored = {name.casefold() for name in options.ignore}
        self._quiet: list[str] = []

    def is_ignored(self, *names: str) -> bool:
        return any(name.casefold() in self._ignored for name in names)

    def passed(self, what: str) -> None:
        self._quiet.append(what)

    def left_out(self, place: object, what: str, name: str = "", way_out: str = "") -> None:
        """`name` is what --ignore takes for it."""
        ways = [way_out] if way_out else []
        if name:
            ways.append(f"If it does not matter, say {as_flag('ignore', name)}.")
        warn(" ".join([f"{place}: {what} is not read, and may change the plan.", *ways]), what)

    def settle(self, grid: Grid, table: str) -> None:
        """Goes through the cells of a table that was read."""
        marks = grid.marks
        rows = grid.filled_rows(marks.header + 1)
        width = max(map(len, grid.labels), default=0)
        plain, weighty = [], []
        for c in (c for c in range(width) if c not in marks.columns):
            title = grid.label(marks.header, c)
            own = [r for r in rows if grid.label(r, c) not in ("", title)]
            own = [r for r in own if (r, c) not in grid.merged]
            if own and (self.is_ignored(title) or not _matters(grid, table, c, own)):
                plain.append(quote(title) if title else str(c + 1))
            elif own:
                weighty.append(c)
        for c in weighty[:_MOST_WARNINGS]:
            title = grid.label(marks.header, c)
            what = f"the column {quote(title)}" if title else f"column {c + 1}"
            way_out = _way_out(grid, table, c)
            if table in _ASSUMED:
                assumed = f"Unless another column says otherwise, {_ASSUMED[table]}."
                way_out = f"{assumed} {way_out}".strip()
            self.left_out(grid.place, what, title, way_out)
        if rest := weighty[_MOST_WARNINGS:]:
            self.left_out(grid.place, f"each of {len(rest):,} more columns")
        if plain:
            self.passed(f"the column{'s' * (len(plain) > 1)} {_listed(plain)} of {table}")
        self._settle_rows(grid, table)
        struck = {r for r, c in grid.struck if c in marks.columns and grid.label(r, c)}
        if struck := struck & marks.rows:
            numbers = _listed(str(r + 1) for r in sorted(struck))
            warn(
                f"{grid.place}: what is crossed out in row {numbers} is read like the rest. "
                "Delete it if it no longer holds.",
                f"the crossing out in the {table} table",
            )

    def _settle_rows(self, grid: Grid, table: str) -> None:
        marks, plain, weighty = grid.marks, [], []
        for r in grid.filled_rows():
            if r == marks.header or r in marks.rows:
                continue
            cells = [c for c in grid.filled(r) if r < marks.header or c in marks.columns]
            labels = [grid.label(r, c) for c in cells]
            is_plain = is_description(" ".join(labels)) or self.is_ignored(*labels)
            if any(map(is_numeral, labels)) and not is_plain:
                weighty.append(r)
            elif cells and (r > marks.header or len(set(labels)) > 1):  # a title is no data
                plain.append(str(r + 1))
        if weighty:
            first = grid.label(weighty[0], grid.filled(weighty[0])[0])
            numbers = _listed(str(r + 1) for r in weighty)
            self.left_out(grid.place, f"row {numbers} outside the {table} table", first)
        if plain:
            self.passed(f"row{'s' * (len(plain) > 1)} {_listed(plain)} of {table}")

    def close(self) -> None:
        if self._quiet:
            remark(f"{self._path}: not read, and taken not to matter: {'; '.join(self._quiet)}.")


def is_figure(grid: Grid, r: int, c: int) -> bool:
    """Whether the cell holds a number, a time or a date, or may do so."""
    label = grid.label(r, c)
    if isinstance(grid.cell(r, c), Dated | Unreadable):
        return True
    return any(map(str.isdigit, label[:40])) and (
        is_numeral(label.rstrip("% "))
        or is_time(label)
        or is_date(label)
        or _WEEK.fullmatch(label) is not None
    )


def is_description(title: str) -> bool:
    """As "Customer" and "Tool cost" are, and "Customer wait (h)" and "Tool name" are not."""
    if mentions(title, _PLAIN):
        return True
    is_weighty = mentions(title, CONSTRAINTS) or _is_quantity(title) or split_unit(title)[1]
    return mentions(title, LABELS) and not is_weighty


def _matters(grid: Grid, table: str, c: int, rows: list[int]) -> bool:
    marks = grid.marks
    title = grid.label(marks.header, c)
    if c in marks.guesses or c in marks.harmless:
        return c not in marks.harmless
    labels = {grid.label(r, c): r for r in rows}
    rows = [r for label, r in labels.items() if not (label in BLANKS or _NOTHING.fullmatch(label))]
    if has_word(title, ENABLED) and set(map(str.casefold, labels)) <= {*f"{YES} {NO}".split()}:
        return len(rows) < len(labels)  # here it is a "no" that matters
    if not rows or (has_word(title, "name") and _is_read_elsewhere(grid, table, title)):
        return False
    if table in _ASSUMED and table != "orders" and any(map(_speaks_of_time, labels)):
        return True
    if is_description(title) and not _is_quantity(title):
        return not mentions(title, _PLAIN) and any(map(is_date, labels))
    if any(map(_is_telling, labels)):
        return True
    is_switch = all(label.casefold() in f"{YES} {NO}".split() for label in labels)
    if mentions(title, CONSTRAINTS) or (is_switch and not any(map(is_numeral, labels))):
        return True
    last = words(title).rpartition(" ")[2]
    is_identifier = " " in words(title) and last in NUMBERED.split() and not _is_quantity(title)
    if table in _ASSUMED and not is_identifier and words(title) not in NUMBERED.split():
        below = {grid.label(r, c) for r in marks.rows if r > marks.header}
        if len(below) > 1 or (len(marks.rows) == 1 and table != "orders"):
            return True
    return not is_identifier and any(is_figure(grid, r, c) for r in rows)


def _speaks_of_time(label: str) -> bool:
    """Whether even a note may say when its row holds: "every Monday", "with 30 min break"."""
    has_break = mentions(label, BREAK) and any(map(str.isdigit, label))
    return has_break or has_word(label, _OF_TIME)


def _is_read_elsewhere(grid: Grid, table: str, title: str) -> bool:
    """Whether the column gives the name of something that another gives by its number."""
    read = {c: role for c, role in grid.marks.columns.items() if role}
    if table in COLUMNS and not roles_of(title, table).keys().isdisjoint(read.values()):
        return True
    stem = words(title).replace("name", "").strip()
    return any(stem in words(grid.label(grid.marks.header, c)) for c in read)


def _is_telling(label: str) -> bool:
    """Whether a code or a short phrase says that its row is no ordinary one."""
    is_short = len(label) < 30 and words(label).count(" ") < 2 and not any(map(str.isdigit, label))
    is_mass = len(label) > 1 and words(label) in MASSES.split()
    return is_mass or ((is_short or label.isalnum()) and mentions(label, TELLING))


def _is_quantity(title: str) -> bool:
    """As "Customer due date" and "Plant capacity" are, though they have a description's word."""
    return mentions(title, "qty quantity menge time due priority capacity") or (
        mentions(title, "date termin datum") and not mentions(title, STAMPS)
    )


def _way_out(grid: Grid, table: str, c: int) -> str:
    title = grid.label(grid.marks.header, c)
    if not title or table not in COLUMNS or not any(grid.marks.columns.values()):
        return ""
    role = grid.marks.guesses.get(c) or next(iter(roles_of(title, table)), None)
    if role:
        return f'If it is the column "{role}", say {column_flag(table, role, title)}.'
    return f"--column ROLE=NAME gives it one of the roles {', '.join(COLUMNS[table])}."


def _listed(names: Iterable[str], most: int = 200) -> str:
    each = list(names)
    return ", ".join(each[:most]) + (f" and {len(each) - most:,} more" if each[most:] else "")
