"""What a row of the shifts says of itself, in whichever column: "Break", "Closed", "Active: no"."""

import enum

from fmsenv.errors import quote
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.vocabulary.keywords import (
    AROUND,
    BREAK,
    DISABLED,
    ENABLED,
    NO,
    PARTLY,
    SHUT,
    WORKED,
    YES,
)
from fmsenv.formats.tables.words import has_word, mentions, words
from fmsenv.shop.notices import warn

_NAMES = "shift schicht equipe turno name nom nombre nome"  # of a column that names the shifts

_AFFIRMED = "work working worked workday open available arbeitstag offen geoffnet ouvert ouvre "
_AFFIRMED += "travaille abierto laborable aperto lavorativo"


class Kind(enum.Enum):
    WORK = enum.auto()
    BREAK = enum.auto()
    SHUT = enum.auto()  # the shop is closed then
    UNUSED = enum.auto()  # the row does not count


def row_kinds(columns: Columns) -> dict[int, Kind]:
    """Each record's kind. A column that tells any is marked as read."""
    usual = Kind.BREAK if columns.table == "breaks" else Kind.WORK
    kinds = dict.fromkeys(columns.records, usual)
    grid = columns.grid
    for c in columns.unread():
        title, labels = columns.title(c), {r: grid.label(r, c) for r in kinds}
        said = {label: _kind(title, label) for label in labels.values()}
        unknown = [label for label, kind in said.items() if kind is None and label not in BLANKS]
        is_name = has_word(title, _NAMES) and not has_word(title, "type art typ tipo")
        if is_name or not unknown:
            grid.marks.harmless.add(c)
        if set(said.values()) <= {None, Kind.WORK}:
            continue
        grid.marks.columns[c] = "kind"
        for r, label in labels.items():
            if (kind := said[label]) and kind is not Kind.WORK:
                kinds[r] = kind
        if unknown and c in columns.candidates("kind") and usual is Kind.WORK:
            what = f"{' or '.join(map(quote, unknown[:10]))} in the column {quote(title)}"
            warn(f'{grid.place}: rows with {what} are taken as work. Write "break" for none.', what)
    return kinds


def _kind(title: str, label: str) -> Kind | None:
    text = words(label)
    if text in f"{YES} {NO}".split() or not text:  # the header says what is affirmed
        is_yes = text in YES.split()
        if (named := _kind("", title) if title else None) not in (None, Kind.WORK):
            return named if is_yes else Kind.WORK
        if text and has_word(title, f"{ENABLED} {_AFFIRMED}"):
            return Kind.WORK if is_yes else Kind.UNUSED
        return None
    if text.count(" ") > 2 or has_word(label, AROUND) or ":" in label:
        return Kind.SHUT if text in ("no work", "no shift", "no production") else None
    if mentions(label, BREAK) and not mentions(label, "vormittag nachmittag schicht breakdown"):
        return Kind.BREAK if not has_word(label, "min mins minutes h") else None
    if has_word(label, DISABLED):
        return Kind.UNUSED
    is_worked = has_word(label, f"{WORKED} {ENABLED}")
    if has_word(label, SHUT) or text == "arbeitsfrei" or (is_worked and has_word(label, PARTLY)):
        return None if has_word(label, "shift") else Kind.SHUT
    return Kind.WORK if is_worked else None
