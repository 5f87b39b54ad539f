"""Tables written as a workbook or as CSV, whole or not at all. Text stays text."""

import csv
import datetime
import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from fmsenv.errors import InstanceError
from fmsenv.files import whole_file
from fmsenv.formats.patterns import pattern

Cell = str | float | datetime.date | None  # a date may have a time, and None is empty
Rows = Iterable[Sequence[Cell]]  # the header first

_FORMULA = pattern(r"'*(?:[\t\r]|\s*[=+\-@])")


def neutralise(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def restore(text: str) -> str:
    """Undoes `neutralise`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_text(rows: Rows) -> str:
    """The rows as lines of CSV, with formulas neutralised."""
    text = io.StringIO()
    plain, quoted = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [neutralise(cell) if isinstance(cell, str) else cell for cell in row]
        # Unquoted, these would split the cell wherever they are the usual separator.
        splits = any(isinstance(cell, str) and re.search(r"[;\t|]", cell) for cell in cells)
        (quoted if splits else plain).writerow(cells)
    return text.getvalue()


def csv_bytes(rows: Rows) -> bytes:
    """One table as UTF-8. Beyond ASCII it gets the byte-order mark that Excel needs."""
    text = csv_text(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_csv(path: Path, rows: Rows) -> None:
    with whole_file(path) as draft:
        draft.write_bytes(csv_bytes(rows))


def write_workbook(path: Path, tables: Mapping[str, Rows], hidden: Collection[str] = ()) -> None:
    """A sheet for each table, under its name, with the header in bold and frozen."""
    from fmsenv.formats.xlsx_package import CELL_CHARACTERS, SHEET_ROWS, DoesNotFit, write_package

    try:
        with whole_file(path) as draft:
            write_package(draft, tables, hidden)
    except DoesNotFit as table:
        raise InstanceError(
            f'{path}: the table "{table}" does not fit a sheet, which holds {SHEET_ROWS:,} rows '
            f"and {CELL_CHARACTERS:,} characters a cell. Write CSV or JSON."
        ) from None
