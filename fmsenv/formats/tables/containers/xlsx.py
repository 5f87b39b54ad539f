"""Excel's .xlsx and .xlsm."""

import io
import posixpath

from python_calamine import CalamineWorkbook

from fmsenv.formats.tables.cells.grid import EPOCH, Grid
from fmsenv.formats.tables.containers.archive import (
    BUILT_IN_FORMATS,
    EPOCH_1904,
    ERROR,
    UNCALCULATED,
    Archive,
    Attributes,
    Findings,
    telling_format,
)


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link["Id"]: link["Target"] for _, link in links}
        self._parts: dict[str, str] = {}
        self._awaits_calculation, self._epoch = False, EPOCH
        for tag, attributes in self._elements("xl/workbook.xml", "sheet", "calcPr", "workbookPr"):
            if tag == "calcPr":
                self._awaits_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
            elif tag == "workbookPr":
                if attributes.get("date1904") in ("1", "true"):
                    self._epoch = EPOCH_1904
            else:
                link = next(value for key, value in attributes.items() if key.endswith(":id"))
                part_name = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))
                self._parts.setdefault(attributes["name"], part_name[1:])
        self._formats: dict[str, str] = {}  # by the number of a cell's style
        self._struck: set[str] = set()  # the styles whose text is crossed out
        if archive.size("xl/styles.xml"):
            self._read_styles()
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(archive.content))
        self.names = self._book.sheet_names

    def size(self, name: str) -> int:
        return self._archive.size(self._parts.get(name, ""))

    def grid(self, name: str, place: str) -> Grid:
        scan = _SheetScan(
            Findings(place, self._epoch), self._formats, self._struck, self._awaits_calculation
        )
        self._archive.parse(self._parts[name], scan.start, scan.end)
        sheet = self._book.get_sheet_by_name(name)
        rows: list[list[object]] = list(map(list, sheet.to_python(skip_empty_area=False)))
        return scan.findings.grid(name, rows, sheet.merged_cell_ranges or [])

    def _read_styles(self) -> None:
        codes, is_inside = {str(key): code for key, code in BUILT_IN_FORMATS.items()}, False
        styles: list[str] = []
        tags = ("numFmt", "cellXfs", "xf", "cellStyles", "dxfs", "font", "strike")
        fonts, struck_fonts = 0, set()
        for tag, attributes in self._elements("xl/styles.xml", *tags):
            if tag == "numFmt" and not styles:
                codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
            elif tag == "font":
                fonts += 1
            elif tag == "strike":
                if attributes.get("val") not in ("0", "false"):
                    struck_fonts.add(str(fonts - 1))
            elif tag != "xf":
                is_inside = tag == "cellXfs"
            elif is_inside:
                if attributes.get("fontId") in struck_fonts:
                    self._struck.add(str(len(styles)))
                styles.append(telling_format(codes.get(attributes.get("numFmtId", ""), "")))
        self._formats = {str(number): code for number, code in enumerate(styles) if code}

    def _elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                found.append((tag, attributes))

        self._archive.parse(part, start, lambda tag, text: None)
        return found


class _SheetScan:
    def __init__(
        self,
        findings: Findings,
        formats: dict[str, str],
        struck: set[str],
        awaits_calculation: bool,
    ) -> None:
        self.findings, self._formats, self._struck = findings, formats, struck
        # Libraries that write formulas store 0 as the result and ask for a calculation.
        self._no_result = ("", "0") if awaits_calculation else ("",)
        self._row = self._column = 0  # from 1
        self._cell: Attributes = {}
        self._children: dict[str, str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._children = attributes, {}
            self._column += 1
            if "r" in attributes:
                letters = attributes["r"].rstrip("0123456789")
                self._row, self._column = int(attributes["r"][len(letters) :]), 0
                for letter in letters[:8].upper():
                    self._column = 26 * self._column + ord(letter) - ord("A") + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.findings.hidden.add(self._row - 1)

    def end(self, tag: str, text: str) -> None:
        if tag in ("v", "f", "is"):
            self._children[tag] = text
        elif tag == "c" and self._children:
            self.findings.extend(self._row, self._column)
            cell, kind = (self._row - 1, self._column - 1), self._cell.get("t", "n")
            if self._struck and self._cell.get("s") in self._struck:
                self.findings.struck.add(cell)
            if kind == "e":
                self.findings.cells[cell] = ERROR
            elif "f" in self._children and self._lacks_result(kind):
                self.findings.cells[cell] = UNCALCULATED
            elif self._formats and kind in ("n", "d") and self._cell.get("s") in self._formats:
                self.findings.formats[cell] = self._formats[self._cell["s"]]

    def _lacks_result(self, kind: str) -> bool:
        result = self._children.get("v", "")
        is_empty_text = kind == "str" and "v" in self._children and not result
        return result in self._no_result and not is_empty_text
