"""OpenDocument's .ods, as LibreOffice writes it."""

import datetime
import io
import itertools
import re

from python_calamine import CalamineWorkbook

from fmsenv.errors import InstanceError, printable, quote
from fmsenv.formats.tables.cells.durations import seconds_in
from fmsenv.formats.tables.cells.grid import EPOCH, Grid, Unreadable
from fmsenv.formats.tables.containers.archive import (
    UNCALCULATED,
    Archive,
    Attributes,
    Cell,
    Findings,
)
from fmsenv.shop.limits import MAX_CELLS, MAX_ROWS

_CELLS = ("table-cell", "covered-table-cell")
_ERROR = r"#[A-Z/0¡¿]{2,9}[!?]?|(Err|Fehler|Erreur|Errore?) ?: ?\d+"


class Ods:
    """calamine loads all its sheets at once, so all are looked through."""

    def __init__(self, archive: Archive) -> None:
        self._scan = _Scan(str(archive.path))
        archive.parse("content.xml", self._scan.start, self._scan.end, self._scan.text)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(archive.content))
        self.names = self._book.sheet_names

    def size(self, name: str) -> int:
        return 0

    def grid(self, name: str, place: str) -> Grid:
        findings, merges = self._scan.sheets[name]
        sheet = self._book.get_sheet_by_name(name)
        return findings.grid(name, list(map(list, sheet.to_python(skip_empty_area=False))), merges)


class _Scan:
    def __init__(self, path: str) -> None:
        self.sheets: dict[str, tuple[Findings, list[tuple[Cell, Cell]]]] = {}
        self._path, self._room = path, 2 * MAX_CELLS
        self._findings = Findings(path)
        self._merges: list[tuple[Cell, Cell]] = []
        self._rows, self._column = range(0), 0
        self._is_hidden = False
        self._cell: Attributes = {}
        self._text, self._epoch = "", EPOCH

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "null-date" and "table:date-value" in attributes:
            self._epoch = datetime.datetime.fromisoformat(attributes["table:date-value"][:10])
        elif tag == "table":
            name = attributes.get("table:name", "")
            self._findings = Findings(f"{self._path}, sheet {quote(name)}", self._epoch)
            self._merges = []
            self.sheets[name], self._rows = (self._findings, self._merges), range(0)
        elif tag == "table-row":
            repeats = _count(attributes, "rows-repeated")
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
            self._is_hidden = attributes.get("table:visibility") in ("collapse", "filter")
        elif tag in _CELLS:
            self._cell, self._text = attributes, ""
        elif tag == "p":  # the last one is what the cell shows: a comment comes before it
            self._text = ""

    def text(self, piece: str) -> None:
        self._text = (self._text + piece)[:200]

    def end(self, tag: str, _: str) -> None:
        if tag == "annotation":
            self._text = ""
        elif tag in _CELLS:
            self._text = " ".join(self._text.split())
            columns = range(self._column, self._column + _count(self._cell, "columns-repeated"))
            self._column = columns.stop
            if self._text or {"office:value-type", "table:formula"} & self._cell.keys():
                self._note_filled(columns)

    def _note_filled(self, columns: range) -> None:
        findings, cell = self._findings, self._cell
        findings.extend(self._rows.stop, columns.stop)
        self._room -= len(self._rows) * len(columns)
        if self._room < 0:
            raise InstanceError(f"{self._path}: holds more than the limit of {MAX_CELLS:,} cells.")
        if self._is_hidden:
            findings.hidden.update(self._rows)
        value, shown = self._fault() or self._length(), self._format()
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        for r, c in itertools.product(self._rows, columns):
            if value is not None:
                findings.cells[r, c] = value
            if shown:
                findings.formats[r, c] = shown
            if down * across > 1:
                self._merges.append(((r, c), (r + down - 1, c + across - 1)))

    def _fault(self) -> Unreadable | None:
        shows_error = "table:formula" in self._cell and re.fullmatch(_ERROR, self._text)
        if shows_error or self._cell.get("calcext:value-type") == "error":
            return Unreadable(f"the formula error {printable(self._text)}. Mend the formula")
        has_result = self._text or "office:value-type" in self._cell
        return None if has_result else UNCALCULATED

    def _length(self) -> datetime.timedelta | datetime.time | None:
        """A time cell's value, or that of a date cell within a month of the file's null date."""
        seconds = seconds_in(self._cell.get("office:time-value", ""))
        if date := re.match(r"(1899|190\d)-[\dT:-]+", self._cell.get("office:date-value", "")):
            since = (datetime.datetime.fromisoformat(date[0]) - self._epoch).total_seconds()
            seconds = since if 0 <= since < 31 * 86_400 else None
        if seconds is None:
            return None
        length = datetime.timedelta(seconds=seconds)
        return length if length.days else (EPOCH + length).time()

    def _format(self) -> str:
        """What Excel's would be, going by the text that the cell shows."""
        kind = self._cell.get("office:value-type")
        if kind == "float" and (unit := re.fullmatch(r"[\d.,'’ ]+([^\W\d].{0,30})", self._text)):
            return "" if re.fullmatch(r"E[-+]\d+", unit[1]) else f'0"{unit[1]}"'
        if kind == "time":
            hours = re.match(r"PT0*(\d+)H", self._cell.get("office:time-value", ""))
            return "h:mm" if hours and re.fullmatch(rf"0*{hours[1]}:\d\d", self._text) else ""
        return "h:mm" if kind == "date" and ":" in self._text else ""


def _count(attributes: Attributes, what: str) -> int:
    count = int(attributes.get(f"table:number-{what}", 1))
    if not 0 < count <= 16 * MAX_ROWS:
        raise ValueError(f"{what} is {count}")
    return count
