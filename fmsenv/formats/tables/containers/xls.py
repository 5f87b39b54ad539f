"""Excel 97's .xls, through xlrd: calamine would tell neither its errors nor its hidden rows."""

import datetime
import io
import re
from typing import Any

import xlrd

from fmsenv.formats.tables.cells.grid import EPOCH, Grid
from fmsenv.formats.tables.containers.archive import (
    BUILT_IN_FORMATS,
    EPOCH_1904,
    ERROR,
    Findings,
    telling_format,
)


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
        self._epoch = EPOCH_1904 if self._book.datemode else EPOCH
        codes = {key: own.format_str for key, own in self._book.format_map.items()}
        keys = (style.format_key for style in self._book.xf_list)
        self._formats = [codes.get(key) or BUILT_IN_FORMATS.get(key, "") for key in keys]

    def size(self, name: str) -> int:
        return 0

    def grid(self, name: str, place: str) -> Grid:
        sheet, findings = self._book.sheet_by_name(name), Findings(place, self._epoch)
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
        if not (re.search("(?i)[yd]", code) if code else cell.value > 366):
            return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
        moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return moment if moment.time() != datetime.time() else moment.date()
