"""Excel 97's .xls, through xlrd: calamine would tell neither its errors nor its hidden rows."""

import datetime
import io
from typing import Any

import xlrd

from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.containers.archive import ERROR, Findings, telling_format


class Xls:
    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        self.names: list[str] = self._book.sheet_names()
        formats = (self._book.format_map.get(style.format_key) for style in self._book.xf_list)
        self._formats = [(own and own.format_str) or "" for own in formats]

    def size(self, name: str) -> int:
        return 0

    def grid(self, name: str, place: str) -> Grid:
        sheet, findings = self._book.sheet_by_name(name), Findings(place)
        findings.hidden = {r for r, row in sheet.rowinfo_map.items() if row.hidden}
        rows: list[list[object]] = [[] for _ in range(sheet.nrows)]
        for r, row in enumerate(rows):
            for c, cell in enumerate(sheet.row(r)):
                code = self._formats[cell.xf_index]
                row.append(self._value(cell, code))
                if row[c] != "":
                    findings.extend(r + 1, c + 1)
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and telling_format(code):
                    findings.formats[r, c] = telling_format(code)
        ranges = sheet.merged_cells
        return findings.grid(name, rows, [((a, c), (b - 1, d - 1)) for a, b, c, d in ranges])

    def _value(self, cell: Any, code: str) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERROR
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < 2_900_000:
            return cell.value
        if "y" not in code.lower() and "d" not in code.lower():
            return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
        moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return moment if moment.time() != datetime.time() else moment.date()
