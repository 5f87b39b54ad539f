"""A look inside a workbook before calamine reads it.

calamine allocates a sheet's whole rectangle, however few cells are filled, and gives errors and
uncalculated formulas as empty cells. So sizes and those cells are found first. No value is read.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from fmsenv.errors import InstanceError
from fmsenv.formats.tables.grid import Unreadable
from fmsenv.limits import MAX_CELLS, MAX_NESTING, MAX_ROWS, MAX_UNPACKED_BYTES

Attributes = dict[str, str]

_ERROR = Unreadable("a formula error such as #N/A. Mend the formula")
_UNCALCULATED = Unreadable(
    "a formula that was never calculated. Open the workbook in a spreadsheet program and save it"
)


class Survey:
    """A workbook whose unpacked size is within the limit."""

    def __init__(self, content: bytes, path: Path) -> None:
        self._path = path
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        members = self._archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InstanceError(
                f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB. "
                "Copy the shop's sheets to a workbook of their own."
            )
        self._members = {m.filename.replace("\\", "/").lower(): m for m in members}
        if len(self._members) < len(members):
            raise ValueError("a part is there twice")
        for member in members:  # a part that is longer than it says fails its checksum here
            with self._archive.open(member) as part:
                head = part.read(4096)
                while part.read(2**20):
                    pass
            declared = re.search(rb"uniqueCount\s*=\s*.(\d{1,30})", head)
            if declared and int(declared[1]) > MAX_CELLS:
                raise InstanceError(f"{path}: has more than the limit of {MAX_CELLS:,} texts.")
        links = self._elements("xl/_rels/workbook.xml.rels")
        targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
        self._parts: dict[str, str] = {}
        self._awaits_calculation = False
        for tag, attributes in self._elements("xl/workbook.xml"):
            if tag == "calcPr":
                self._awaits_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
            elif tag == "sheet":
                link = next(value for key, value in attributes.items() if key.endswith(":id"))
                part_name = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))
                self._parts.setdefault(attributes["name"], part_name[1:])

    def unreadable_cells(self, sheet: str, place: str) -> dict[tuple[int, int], Unreadable]:
        """By (row, column), from 0. Raises InstanceError if the sheet is too large."""
        scan = _SheetScan(place, self._awaits_calculation)
        self._parse(self._parts[sheet], scan.start, scan.end)
        return scan.unreadable

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag in ("Relationship", "sheet", "calcPr"):
                found.append((tag, attributes))

        self._parse(part, start, lambda tag, text: None)
        return found

    def _parse(
        self, part: str, start: Callable[[str, Attributes], None], end: Callable[[str, str], None]
    ) -> None:
        """Calls `start` with each tag's attributes and `end` with its last piece of text."""
        depth, text = 0, ""

        def on_start(tag: str, attributes: Attributes) -> None:
            nonlocal depth, text
            depth, text = depth + 1, ""
            if depth > MAX_NESTING:
                raise InstanceError(
                    f"{self._path}: is nested deeper than the limit of {MAX_NESTING} levels."
                )
            start(tag.rpartition(":")[2], attributes)

        def on_text(piece: str) -> None:
            nonlocal text
            text = piece

        def on_end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2], text)

        def on_doctype(*_: object) -> None:
            raise ValueError("its XML declares entities")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = on_text, on_doctype
        parser.Parse(self._archive.read(self._members[part.lower()]), True)


class _SheetScan:
    def __init__(self, place: str, awaits_calculation: bool) -> None:
        self.unreadable: dict[tuple[int, int], Unreadable] = {}
        self._place = place
        # Libraries that write formulas store 0 as the result and ask for a calculation.
        self._no_result = ("", "0") if awaits_calculation else ("",)
        self._row = self._column = self._height = self._width = 0  # from 1
        self._kind = ""
        self._children: dict[str, str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._kind, self._children = attributes.get("t", ""), {}
            self._column += 1
            if "r" in attributes:
                letters = attributes["r"].rstrip("0123456789")
                self._row, self._column = int(attributes["r"][len(letters) :]), 0
                for letter in letters[:8].upper():
                    self._column = 26 * self._column + ord(letter) - ord("A") + 1

    def end(self, tag: str, text: str) -> None:
        if tag in ("v", "f", "is"):
            self._children[tag] = text
        elif tag == "c" and self._children:
            self._extend()
            result = self._children.get("v", "")
            is_empty_text = self._kind == "str" and "v" in self._children and not result
            if self._kind == "e":
                self.unreadable[self._row - 1, self._column - 1] = _ERROR
            elif "f" in self._children and result in self._no_result and not is_empty_text:
                self.unreadable[self._row - 1, self._column - 1] = _UNCALCULATED

    def _extend(self) -> None:
        self._height, self._width = max(self._height, self._row), max(self._width, self._column)
        if self._height > MAX_ROWS or self._height * self._width > MAX_CELLS:
            raise InstanceError(
                f"{self._place}, row {self._row}: with the cell in column {self._column:,} the "
                f"sheet spans more than the limit of {MAX_CELLS:,} cells. "
                "Delete what lies outside the table."
            )
