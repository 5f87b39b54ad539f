"""Tables written as a workbook or as CSV, whole or not at all. Text stays text."""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError
from fmsenv.files import whole_file
from fmsenv.formats.patterns import pattern

Cell = str | float | datetime.datetime | None  # None is an empty one
Rows = Iterable[Sequence[Cell]]  # the header first

_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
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


def write_workbook(path: Path, tables: Mapping[str, Rows]) -> None:
    """A sheet for each table, under its name, with the header in bold and frozen."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "ddd yyyy-mm-dd hh:mm"})
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            widths: dict[int, int] = {}
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    is_date = isinstance(cell, datetime.datetime)
                    length = 20 if is_date else len(str(cell))
                    if r >= _SHEET_ROWS or length > _CELL_CHARACTERS:
                        raise InstanceError(
                            f'{path}: the table "{name}" does not fit a sheet, which holds '
                            f"{_SHEET_ROWS:,} rows and {_CELL_CHARACTERS:,} characters a cell. "
                            "Write CSV or JSON."
                        )
                    widths[c] = max(widths.get(c, 8), length)
                    _write_cell(sheet, r, c, cell, dated if is_date else bold if r == 0 else None)
            for c, width in widths.items():
                sheet.set_column(c, c, min(width, 50) + 2)
    with whole_file(path) as draft:
        draft.write_bytes(content.getvalue())


def _write_cell(sheet: Any, r: int, c: int, cell: Cell, style: Any) -> None:
    if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
        sheet.write_rich_string(r, c, cell[0], cell[1], cell[2:])  # whole, it would pass as XML
    elif isinstance(cell, str):
        sheet.write_string(r, c, cell, style)
    elif isinstance(cell, datetime.datetime):
        sheet.write_datetime(r, c, cell, style)
    elif cell is not None and math.isfinite(cell):
        sheet.write_number(r, c, cell, style)
