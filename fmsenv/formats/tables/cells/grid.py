"""A sheet or a CSV file as rows of cells."""

import dataclasses
import datetime
import re
from bisect import bisect_left
from functools import cached_property
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats import numerals
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.names import Name, as_name
from fmsenv.shop.fields import tidy

_FORMULA_ERROR = pattern(r"#(N/A|NV|[A-Z¡¿/0]{3,9}[!?]|##+)")
_FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.,"}  # as East Asian keyboards type
EPOCH = datetime.datetime(1899, 12, 30)  # the day that spreadsheets usually count from
Dated = datetime.date | datetime.time | datetime.timedelta


class Unreadable(NamedTuple):
    """A cell that is not empty and has no value. It matters only if a table needs it."""

    cause: str


@dataclasses.dataclass
class Marks:
    """What the readers made of a grid. Whatever else it holds is reported."""

    header: int = -1
    rows: set[int] = dataclasses.field(default_factory=set)
    columns: dict[int, str] = dataclasses.field(default_factory=dict)  # each with its role
    harmless: set[int] = dataclasses.field(default_factory=set)  # columns that others supersede
    guesses: dict[int, str] = dataclasses.field(default_factory=dict)  # an unread column's role


@dataclasses.dataclass
class Grid:
    """Rows and columns count from 0, and every cell outside the grid is empty.

    Its cells are complete before the first label is read.
    """

    place: str
    title: str  # the sheet's or the file's name
    rows: list[list[object]]
    separator: str | None = None  # of a CSV file
    merged: set[tuple[int, int]] = dataclasses.field(default_factory=set)  # repeat another cell
    formats: dict[tuple[int, int], str] = dataclasses.field(default_factory=dict)  # as in Excel
    hidden: set[int] = dataclasses.field(default_factory=set)  # rows
    struck: set[tuple[int, int]] = dataclasses.field(default_factory=set)  # crossed out
    epoch: datetime.datetime = EPOCH  # of dates that are stored as numbers
    decimal_mark: str | None = None  # if the user has said
    is_flag: bool = False  # a value from the command line, which has no row
    marks: Marks = dataclasses.field(default_factory=Marks)

    def at(self, r: int) -> str:
        return self.place if self.is_flag else f"{self.place}, row {r + 1}"

    def cell(self, r: int, c: int) -> object:
        return self.rows[r][c] if 0 <= r < len(self.rows) and 0 <= c < len(self.rows[r]) else ""

    def put(self, r: int, c: int, cell: object) -> None:
        self.rows += ([] for _ in range(len(self.rows), r + 1))
        self.rows[r] += [""] * (c + 1 - len(self.rows[r]))
        self.rows[r][c] = cell

    def clear(self, rows: list[int]) -> None:
        for r in rows:
            self.rows[r], self.labels[r] = [], []
        vars(self).pop("_content", None)

    @cached_property
    def labels(self) -> list[list[str]]:
        return [["" if cell == "" else _label(cell) for cell in row] for row in self.rows]

    def label(self, r: int, c: int) -> str:
        """Any cell as tidy text, for finding one's way in the grid."""
        try:
            return self.labels[r][c] if r >= 0 <= c else ""
        except IndexError:
            return ""

    def filled(self, r: int) -> list[int]:
        """The columns in which the row has something."""
        return [c for c, label in enumerate(self.labels[r]) if label] if r >= 0 else []

    def filled_rows(self, start: int = 0) -> list[int]:
        """The rows that have something and are no comments."""
        return self._content[bisect_left(self._content, start) :]

    @cached_property
    def _content(self) -> list[int]:
        firsts = enumerate(next(filter(None, row), "") for row in self.labels)
        return [r for r, first in firsts if first and (first[0] != "#" or self._is_data(r, first))]

    def _is_data(self, r: int, first: str) -> bool:
        is_comment = re.match(r"#(?: \D|#)|#[^\W\d]\S* ", first)
        return not is_comment or any(self.is_number(r, c) for c in self.filled(r))

    def text(self, r: int, c: int) -> str:
        """A cell that a table needs, as tidy text."""
        cell, label = self.cell(r, c), self.label(r, c)
        if type(cell) in (str, float) and label[:1] != "#":
            return label
        if isinstance(cell, Unreadable):
            cause = cell.cause
        elif isinstance(cell, Dated):
            cause = f"a date or a clock time, {cell}. Format it as a number or text, and retype it"
        elif _FORMULA_ERROR.fullmatch(label):
            cause = f"the formula error {label}. Mend the formula"
        else:
            return label
        raise InstanceError(f"{self.at(r)}: column {c + 1} holds {cause}.")

    def name(self, r: int, c: int) -> Name:
        if not self.label(r, c):
            raise InstanceError(
                f"{self.at(r)}: expected a name in column {c + 1}, got an empty cell."
            )
        return as_name(self.text(r, c), self.at(r))

    def is_number(self, r: int, c: int) -> bool:
        return numerals.is_numeral(self.label(r, c))

    def number(
        self, r: int, c: int, what: str, text: str | None = None, whole: bool = False
    ) -> float:
        """The cell's number, or that of the text if part of the cell is given.

        Where a whole number is due, 1.000 is no likelier to be one than a thousand.
        """
        cell = self.cell(r, c)
        if isinstance(cell, float):
            return int(cell) if cell.is_integer() else cell
        text = (self.text(r, c) if text is None else text).removeprefix("'")  # typed as text
        if not text.isascii():
            text = text.translate(_FULL_WIDTH)
        if len(text) < 16 and text.isascii() and text.isdigit():
            return int(text)
        if self.decimal_mark and numerals.is_ambiguous(text) and self.decimal_mark not in text:
            text = re.sub("[.,]", "", text)
        mark = self.decimal_mark
        if not mark and not whole and numerals.is_ambiguous(text):
            mark = self._usual_mark
        number = numerals.as_number(text, self.at(r), mark)
        if number is None:
            found = quote(self.label(r, c)) if text else "an empty cell"
            raise InstanceError(f"{self.at(r)}: expected {what} in column {c + 1}, got {found}.")
        return number

    @cached_property
    def _usual_mark(self) -> str | None:
        """The mark that the other numbers use, or else the one that goes with the separator."""
        texts = (cell.strip() for row in self.rows for cell in row if isinstance(cell, str))
        marks = {*map(numerals.decimal_mark, texts)} - {None}
        if not marks:
            return "," if self.separator == ";" else "."
        return marks.pop() if len(marks) == 1 else None


def _label(cell: object) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"  # what a spreadsheet shows: 101, not 101.0
    return "#" if isinstance(cell, Unreadable) else str(cell)
