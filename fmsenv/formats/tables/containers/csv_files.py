"""A CSV file as a grid."""

import csv
import io
import re
from pathlib import Path

from fmsenv.errors import InstanceError
from fmsenv.formats.numerals import is_numeral
from fmsenv.formats.sheets import restore
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.shop.limits import MAX_CELLS, MAX_ROWS

_SEPARATORS = "\t;|,"  # a tie goes to the earlier: commas are also decimal marks
_END = "\ue000"  # a last line, which an unclosed quote would swallow


def as_grid(text: str, path: Path, separator: str = "") -> Grid:
    """The cells of a CSV file. The separator is found if it is not given."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    if text.count("\n") > MAX_ROWS or text.count(separator) > MAX_CELLS:
        raise InstanceError(
            f"{path}: has more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells."
        )
    rows: list[list[object]] = []
    has_marks = "=" in text or "'" in text
    try:
        lines = io.StringIO(f"{text}\n{_END}")
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            rows.append([*map(_cell, row)] if has_marks else [*row])
    except (csv.Error, ValueError) as error:
        raise InstanceError(f"{path}, row {len(rows) + 1}: is not valid CSV: {error}.") from None
    if rows.pop() != [_END]:
        raise InstanceError(f"{path}, row {len(rows) + 1}: a double quote is never closed.")
    return Grid(str(path), path.stem, rows, separator)


def _cell(text: str) -> str:
    """Exports write ="007" to keep a spreadsheet from making it 7."""
    return text[2:-1] if text[:2] == '="' and text.find('"', 2) == len(text) - 1 else restore(text)


def _separator(text: str) -> str:
    """The one that splits the most lines, and sets numbers apart in the most."""
    unquoted = re.sub(
        r'"[^"]*"', lambda cell: "0" if is_numeral(cell[0][1:-1]) else "", text[:99999]
    )
    lines = [line for line in unquoted.split("\n") if not line.startswith("# ")][:200]

    def score(separator: str) -> int:
        rows = [line.split(separator) for line in lines if separator in line]
        return len(rows) + sum(any(is_numeral(cell.strip()) for cell in row) for row in rows)

    return max(_SEPARATORS, key=score)
