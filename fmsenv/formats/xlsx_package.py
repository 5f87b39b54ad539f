"""The parts of an .xlsx file (ECMA-376), written as a stream.

An export can have fifteen million cells. The libraries that write workbooks spend several
microseconds on each, and a plain table needs very little of the format.
"""

import datetime
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, zip_longest
from numbers import Real
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

SHEET_ROWS = 1_048_576
CELL_CHARACTERS = 32_767

_ROWS_AT_ONCE = 1000
_EPOCH, _DAY = datetime.datetime(1899, 12, 30), datetime.timedelta(days=1)
_FIRST_DAY = datetime.datetime(1900, 3, 1)  # spreadsheets disagree about the days before it
# What XML cannot hold is spelt _xHHHH_, so the underscore that begins such a text is too.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_BOLD, _MOMENT, _DATE = 1, 2, 3  # places in cellXfs
_STYLES = (
    f'<styleSheet {_MAIN}><numFmts count="2">'
    '<numFmt numFmtId="164" formatCode="ddd yyyy-mm-dd hh:mm"/>'
    '<numFmt numFmtId="165" formatCode="ddd yyyy-mm-dd"/></numFmts>'
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>'
    '<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)


class DoesNotFit(Exception):
    """A table has too many rows or too long a cell. Its argument is the table's name."""


def write_package(
    path: Path, tables: Mapping[str, Iterable[Sequence[Any]]], hidden: Collection[str]
) -> None:
    """Writes a sheet for each table. Rows are taken a thousand at a time, and not kept."""
    texts: dict[str, int] = {}
    sheets = [f"worksheets/sheet{number}.xml" for number in range(1, len(tables) + 1)]
    parts = dict.fromkeys(sheets, "worksheet")
    parts |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as package:

        def write(name: str, pieces: Iterable[str]) -> None:
            with package.open(name, "w") as part:
                for piece in chain([_DECLARATION], pieces):
                    part.write(piece.encode())

        write("[Content_Types].xml", _content_types(parts))
        write("_rels/.rels", _relationships({"xl/workbook.xml": "officeDocument"}))
        write("xl/workbook.xml", _workbook(tables, hidden))
        write("xl/_rels/workbook.xml.rels", _relationships(parts))
        write("xl/styles.xml", [_STYLES])
        for sheet, (name, rows) in zip(sheets, tables.items(), strict=True):
            write(f"xl/{sheet}", _sheet(name, iter(rows), texts))
        entries = (f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in texts)
        write("xl/sharedStrings.xml", [f"<sst {_MAIN}>", "".join(entries), "</sst>"])


def _content_types(parts: Mapping[str, str]) -> Iterator[str]:
    vendor = "application/vnd.openxmlformats"
    yield f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    yield f'<Default Extension="rels" ContentType="{vendor}-package.relationships+xml"/>'
    yield '<Default Extension="xml" ContentType="application/xml"/>'
    for part, kind in {"workbook.xml": "sheet.main", **parts}.items():
        content_type = f"{vendor}-officedocument.spreadsheetml.{kind}+xml"
        yield f'<Override PartName="/xl/{part}" ContentType="{content_type}"/>'
    yield "</Types>"


def _relationships(parts: Mapping[str, str]) -> Iterator[str]:
    yield f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    for number, (part, kind) in enumerate(parts.items(), 1):
        yield f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{part}"/>'
    yield "</Relationships>"


def _workbook(names: Iterable[str], hidden: Collection[str]) -> Iterator[str]:
    yield f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews><sheets>'
    for number, name in enumerate(names, 1):
        state = ' state="hidden"' if name in hidden else ""
        yield f'<sheet name="{_escaped(name)}" sheetId="{number}"{state} r:id="rId{number}"/>'
    yield "</sheets></workbook>"


def _sheet(name: str, rows: Iterator[Sequence[Any]], texts: dict[str, int]) -> Iterator[str]:
    """The sheet's XML in pieces. Its texts are added to `texts`, which gives each a number."""
    batch, written = list(islice(rows, _ROWS_AT_ONCE)), 0
    yield f"<worksheet {_MAIN}>{_FROZEN_HEADER}{_column_widths(batch)}<sheetData>"
    while batch:
        if written + len(batch) > SHEET_ROWS:
            raise DoesNotFit(name)
        cell_xml = _Cells(name, texts).__getitem__
        lines = ["".join(map(cell_xml, row)) for row in batch]
        if not written:
            lines[0] = lines[0].replace('<c t="s">', f'<c t="s" s="{_BOLD}">')
        yield "".join(f'<row r="{n}">{line}</row>' for n, line in enumerate(lines, written + 1))
        written += len(batch)
        batch = list(islice(rows, _ROWS_AT_ONCE))
    yield "</sheetData></worksheet>"


class _Cells(dict[Any, str]):
    """The XML of a cell, by its value. Most values come again in the rows nearby."""

    def __init__(self, sheet: str, texts: dict[str, int]) -> None:
        self._sheet, self._texts = sheet, texts

    def __missing__(self, value: Any) -> str:
        if isinstance(value, datetime.datetime) and value >= _FIRST_DAY:
            xml = f'<c s="{_MOMENT}"><v>{(value - _EPOCH) / _DAY:.10f}</v></c>'
        elif isinstance(value, (float, int, Real)):
            xml = f"<c><v>{value + 0}</v></c>" if math.isfinite(value) else "<c/>"
        elif value is None:
            xml = "<c/>"
        elif type(value) is datetime.date and value >= _FIRST_DAY.date():
            xml = f'<c s="{_DATE}"><v>{(value - _EPOCH.date()).days}</v></c>'
        elif len(text := str(value)) <= CELL_CHARACTERS:
            xml = f'<c t="s"><v>{self._texts.setdefault(text, len(self._texts))}</v></c>'
        else:
            raise DoesNotFit(self._sheet)
        self[value] = xml
        return xml


def _column_widths(rows: Sequence[Sequence[Any]]) -> str:
    def length(cell: Any) -> int:
        return 20 if isinstance(cell, datetime.date) else len(str(cell))

    widths = [min(max(8, *map(length, column)), 50) + 2 for column in zip_longest(*rows)]
    each = (
        f'<col min="{n}" max="{n}" width="{w}" customWidth="1"/>' for n, w in enumerate(widths, 1)
    )
    return f"<cols>{''.join(each)}</cols>" if widths else ""


def _escaped(text: str) -> str:
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text).translate(_ENTITIES)
