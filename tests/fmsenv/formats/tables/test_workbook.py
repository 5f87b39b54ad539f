import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter

import fmsenv
from fmsenv import InstanceError
from fmsenv.formats.sheets import write_workbook
from tests.support.tables import SHOP, as_workbook


def put(sheet, cell, value):
    return lambda book: book[sheet].__setitem__(cell, value)


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts.get(part, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def test_merged_cells_text_numbers_and_other_sheets(tmp_path):
    def edit(book):
        book["routes"].merge_cells("A2:A3")
        book["routes"].merge_cells("C3:C4")
        book["routes"]["D3"] = " 16,5"
        book["routes"]["F1"], book["routes"]["F2"] = "Note", "#N/A"
        book["routes"].title = "Routings "
        book["Notes"]["XFD1048576"] = "far away"
        for column in "AB":  # one order on two rows is still one order
            book["orders"].merge_cells(f"{column}3:{column}4")

    assert fmsenv.load(as_workbook(tmp_path, edit)) == SHOP


@pytest.mark.parametrize(
    ("cell", "value", "cause"),
    [
        ("D3", datetime.date(2024, 3, 1), "a date"),
        ("A3", datetime.date(2024, 3, 1), "a date"),
        ("A3", "#N/A", "formula error"),
        ("A3", "=A2", "never calculated"),
        ("D3", True, "expected a time"),
        ("D3", "1,650", "ambiguous"),
    ],
)
def test_cells_that_have_no_plain_value(tmp_path, cell, value, cause):
    with pytest.raises(InstanceError, match=f'sheet "routes", row 3: .*{cause}'):
        fmsenv.load(as_workbook(tmp_path, put("routes", cell, value)))


def test_a_formula_counts_by_its_stored_result_unless_that_is_a_placeholder(tmp_path):
    def load(*result):
        with xlsxwriter.Workbook(tmp_path / "shop.xlsx") as book:
            travel, routes = book.add_worksheet("travel"), book.add_worksheet("routes")
            for r, row in enumerate([["", "L/U", "A"], ["L/U", 0, 1], ["A", 2, 0]]):
                travel.write_row(r, 0, row)
            routes.write_row(0, 0, ["job", "station", "time"])
            routes.write_row(1, 0, ["J", "A"])
            routes.write_formula(1, 2, "=3*4", None, *result)
        return fmsenv.load(tmp_path / "shop.xlsx")

    assert load(12).jobs[0].route == ((1, 12),)
    with pytest.raises(InstanceError, match="never calculated"):
        load()


def test_a_far_away_cell_is_refused_before_the_sheet_is_allocated(tmp_path):
    with pytest.raises(InstanceError, match=r'"routes", row 1048576: .*limit'):
        fmsenv.load(as_workbook(tmp_path, put("routes", "XFD1048576", 1)))


def test_a_huge_merged_range_costs_nothing(tmp_path):
    path = as_workbook(tmp_path)
    merge = b'</sheetData><mergeCells><mergeCell ref="H9:XFD1048576"/></mergeCells>'
    rewrite(path, "xl/worksheets/sheet3.xml", lambda xml: xml.replace(b"</sheetData>", merge))
    assert fmsenv.load(path) == SHOP


@pytest.mark.parametrize(
    ("part", "change", "cause"),
    [
        ("padding", lambda _: bytes(101 * 2**20), "unpacks to more than the limit"),
        ("xl/sharedStrings.xml", lambda _: b'<sst uniqueCount="99999999999"/>', "limit"),
        ("xl/worksheets/sheet3.xml", lambda _: b"<a>" * 1000, "nested deeper"),
        ("xl/workbook.xml", lambda _: b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities"),
        ("xl/worksheets/sheet3.xml", lambda xml: xml[:700], "cannot be read as a workbook"),
    ],
)
def test_oversized_and_damaged_parts(tmp_path, part, change, cause):
    path = as_workbook(tmp_path)
    rewrite(path, part, change)
    with pytest.raises(InstanceError, match=cause):
        fmsenv.load(path)


def test_written_text_stays_text(tmp_path):
    texts = ["=1+1", "{=A1}", "https://example.org", "007", "<r>a</r>"]
    write_workbook(tmp_path / "t.xlsx", {"t": [["head"], [*texts, 7]]})
    row = openpyxl.load_workbook(tmp_path / "t.xlsx")["t"][2]
    assert [cell.value for cell in row] == [*texts, 7]
    assert [cell.data_type for cell in row] == [*"sssssn"]
    assert not any(cell.hyperlink for cell in row)
