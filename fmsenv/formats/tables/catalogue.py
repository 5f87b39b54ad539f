"""Which sheet or file holds which table."""

import difflib
import re
from collections.abc import Callable, Container, Sequence
from functools import lru_cache
from pathlib import Path

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.options import Options
from fmsenv.formats.registry import WORKBOOKS
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import split_unit
from fmsenv.formats.tables.containers.csv_files import as_grid
from fmsenv.formats.tables.containers.sheets import Sheet, workbook_sheets
from fmsenv.formats.tables.headers.account import Account, is_figure
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.vocabulary.tables import TABLES
from fmsenv.formats.tables.words import has_word, listed, mentions, rank, squash, words
from fmsenv.formats.text import read_text
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import remark, warn

Fits = Callable[[Grid, str], bool]  # whether a grid has the shape of a table

_CORE = ("travel", "routes")  # looked for under any title
# Under their two surest tiers of names these are read whatever they hold, so a fault is an error.
TRUSTED = (*_CORE, "loaded_travel", "orders", "settings")


@lru_cache(maxsize=1024)
def table_of(title: str) -> tuple[str, int] | None:
    """The table that the title names, and its rank: the lower, the surer."""
    bare = re.sub(r"^\d+[\W_]+|[\W_]*[(\[].*", "", split_unit(title)[0])
    for tier in range(max(map(len, TABLES.values()))):
        for text, least in ((title, 0), (split_unit(title)[0], 1), (bare, 2)):
            forms = {squash(text), squash(text).removesuffix("s")}
            for table, tiers in TABLES.items():
                if rank(forms, tiers[tier : tier + 1]) is not None:
                    return table, max(tier, least)
    return None


def hinted_table(title: str) -> str | None:
    """The table that a part of the title names, or that the title nearly does."""
    each = words(title).split()
    parts = [" ".join(each[k : k + n]) for n in (2, 1) for k in range(len(each) - n + 1)]
    for part in parts:
        if len(part) > 3 and (found := table_of(part)):
            return "loaded_travel" if "loaded" in each else found[0]
    near = difflib.get_close_matches(words(title), [words(table) for table in TABLES], cutoff=0.8)
    return near[0].replace(" ", "_") if near else "loaded_travel" if "loaded" in each else None


class Catalogue:
    """The sheets of a workbook, or the files of a folder."""

    def __init__(self, path: Path, sheets: Sequence[Sheet], options: Options, fits: Fits) -> None:
        self._path, self._fits = path, fits
        self._all = sheets
        self._named = {table: self._by_name(table, name) for table, name in options.sheet.items()}
        ignored = set(map(fold, options.ignore))
        self._ignored = [s for s in sheets if ignored & {fold(s.name), fold(s.title)} - {""}]
        self._left = [s for s in sheets if s not in (*self._ignored, *self._named.values())]
        self.taken: dict[str, list[Sheet]] = {}

    def _by_name(self, table: str, name: str) -> Sheet:
        if table not in TABLES:
            raise InstanceError(f"sheet: unknown table {quote(table)}. {suggest(table, TABLES)}")
        found = [sheet for sheet in self._all if fold(name) == fold(sheet.name)]
        for sheet in found or (sheet for sheet in self._all if fold(name) == fold(sheet.title)):
            return sheet
        way_out = suggest(name, (sheet.name for sheet in self._all))
        raise InstanceError(f"{self._path}: has no sheet or file {quote(name)}. {way_out}")

    def take(self, table: str) -> list[Grid]:
        """The table, if there is one. Only changeovers may be spread over several sheets."""
        sheets = [self._named[table]] if table in self._named else self._choose(table)
        sheets = [sheet for sheet in sheets if not sheet.fault]
        if table == "routes" and not sheets and "orders" in self._named:  # one flat table
            sheets = [sheet for sheet in [self._named["orders"]] if self._suits(sheet, table, True)]
        self._left = [sheet for sheet in self._left if sheet not in sheets]
        self.taken[table] = sheets
        return [sheet.take() for sheet in sheets]

    def _choose(self, table: str) -> list[Sheet]:
        titled = [(named, sheet) for sheet in self._left if (named := table_of(sheet.title))]
        ranks = [(k, sheet) for (own, k), sheet in titled if own == table]
        sure = _surest([(k, s) for k, s in ranks if k < 2 and table in TRUSTED])
        found = sure or _surest([(k, s) for k, s in ranks if self._suits(s, table, opened=True)])
        if table == "changeovers":
            hinted = [s for s in self._left if s not in found and hinted_table(s.title) == table]
            return found + [sheet for sheet in hinted if self._suits(sheet, table)]
        if not found:
            found = self._by_content(table)
            if len(found) == 1:
                warn(
                    f"{self._path}: {found[0]} is taken as the {table} table, for its shape. "
                    f"{as_flag('sheet', found[0].name, table)} confirms it, and "
                    f"{as_flag('ignore', found[0].name)} passes over it."
                )
        if len(found) > 1 and (sure or table in _CORE):
            raise InstanceError(
                f"{self._path}: both {quote(found[0].name)} and {quote(found[1].name)} could be "
                f"the {table} table. Say which, as in {as_flag('sheet', found[0].name, table)}."
            )
        if not found and table in _CORE:
            return _surest(ranks)[:1]  # reading it tells what it lacks
        return found if len(found) == 1 else []

    def _by_content(self, table: str) -> list[Sheet]:
        def may_be(title: str) -> bool:
            if table_of(title) or has_word(title, keywords.NOT_ORDERS):
                return False
            is_untitled = squash(re.sub(r"\d", "", title)) in {"", *keywords.UNTITLED.split()}
            hint = hinted_table(title)
            return hint == table or (not hint and (table in _CORE or is_untitled))

        if table not in TRUSTED or table == "loaded_travel":
            return []
        return [s for s in self._left if may_be(s.title) and self._suits(s, table, table in _CORE)]

    def _suits(self, sheet: Sheet, table: str, opened: bool = False) -> bool:
        """A large sheet is `opened` only if the table is likely to be there, or sorely missed."""
        sheet.is_large &= not opened
        grid = sheet.peek()
        return grid is not None and self._fits(grid, table)

    def way_to_name(self, table: str) -> str:
        """A sentence with the flag for the sheet that may be a missing table, if there is one."""
        likely = [sheet for sheet in self._left if hinted_table(sheet.title) == table]
        likely = likely or [
            s for s in self._left if s.title and not table_of(s.title) and may_matter(s)
        ]
        likely.sort(key=lambda sheet: not self._suits(sheet, table))
        return (
            f"If you have it, name it: {as_flag('sheet', likely[0].name, table)}" if likely else ""
        )

    def settle(self, account: Account, stations: Container[str]) -> None:
        """Reports the sheets that were not taken."""
        for sheet in self._ignored:
            account.passed(str(sheet))
        for sheet in self._left:
            if may_matter(sheet, stations):
                account.left_out(self._path, str(sheet), sheet.name, self._way_out(sheet))
            elif (grid := sheet.peek()) is None or grid.filled_rows():
                account.passed(str(sheet))
            elif table_of(sheet.title):
                warn(f"{self._path}: {sheet} is empty.")

    def _way_out(self, sheet: Sheet) -> str:
        if sheet.fault:
            return f"As a table it has a fault, in {sheet.fault}"
        if sheet.is_foreign:
            return "In a folder, each table is a CSV file, or a workbook that is named after it."
        if has_word(sheet.title, "wip progress"):
            return (
                "The plan begins with an empty shop. Work in progress is read from the columns "
                "order, operation and quantity done."
            )
        table = (table_of(sheet.title) or [hinted_table(sheet.title)])[0]
        if table is None and not self.taken.get("orders") and self._suits(sheet, "orders"):
            table = "orders"
        if table is None:
            return "--sheet TABLE=NAME reads it as one of the tables."
        flag = as_flag("sheet", sheet.name, str(table))
        lacks_shifts = table == "shifts" and not self.taken.get("shifts")
        return "The shop works round the clock. " * lacks_shifts + (
            f'If it is the table "{table}", say {flag}.'
        )


def may_matter(sheet: Sheet, stations: Container[str] = ()) -> bool:
    """Whether an unread sheet may hold more than descriptions. `stations` are folded names."""
    if sheet.is_foreign:
        return not sheet.is_harmless
    is_table = bool(table_of(sheet.title) or hinted_table(sheet.title))
    grid = sheet.peek()
    if grid is None:
        return is_table or not mentions(sheet.title, keywords.DESCRIPTIONS)
    rows = grid.filled_rows()
    first = {squash(label) for label in grid.labels[rows[0]]} if rows else set()
    if not rows or ("version" in first and first & listed("kind,makespan")):  # results of our own
        return False
    if is_table or mentions(f"{sheet.title} {' '.join(first)}", keywords.CONSTRAINTS):
        return True
    figures = (is_figure(grid, r, c) for r in rows for c in grid.filled(r))
    if mentions(sheet.title, keywords.DESCRIPTIONS):  # a date or a revision, but no table
        return sum(figures) > 3
    return any(figures) or any(fold(label) in stations for r in rows for label in grid.labels[r])


def _surest(ranks: Sequence[tuple[int, Sheet]]) -> list[Sheet]:
    return [sheet for k, sheet in ranks if k == min(k for k, _ in ranks)]


def travel_grid(path: Path, options: Options) -> Grid:
    """The travel table in a file of its own: a sheet of a workbook, CSV, or bare numbers."""
    if path.suffix.lower() in WORKBOOKS:
        sheets = {sheet.name: sheet for sheet in workbook_sheets(path)}
        asked = [name for name in sheets if fold(name) == fold(options.sheet.get("travel", ""))]
        ranks = [
            (own[1], name) for name in sheets if (own := table_of(name)) and own[0] == "travel"
        ]
        found = min(ranks)[1] if ranks else None
        if not (asked or found or len(sheets) == 1):
            way_out = as_flag("sheet", next(iter(sheets), "NAME"), "travel")
            raise InstanceError(f'{path}: has no sheet "travel". Name it, as in {way_out}.')
        chosen = asked[0] if asked else found or next(iter(sheets))
        if others := ", ".join(quote(name) for name in sheets if name != chosen):
            remark(f"{path}: only the sheet {quote(chosen)} is read, and not {others}.")
        return sheets[chosen].take()
    text = read_text(path, options.encoding)
    grid = as_grid(text, path)
    has_columns = any(len(grid.filled(r)) > 2 for r in grid.filled_rows()[:1000]) or any(
        c and grid.is_number(r, c) for r in grid.filled_rows()[:1000] for c in grid.filled(r)
    )
    if has_columns and not re.search(r"(?m)^ *+[\d.]++ ++\d[^,;\n]*+$", text):
        return grid
    return as_grid(re.sub(r"(?m)^[^\S\n]+", "", text).replace("\t", " "), path, separator=" ")
