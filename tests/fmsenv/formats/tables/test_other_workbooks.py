"""What a cell's format, an error or a hidden row means is the same in .xlsx, .ods and .xls."""

import zipfile
from pathlib import Path

import pytest

import fmsenv
from fmsenv import InstanceError
from tests.support.tables import SHOP, TABLES, as_workbook, left_out

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")

XLS = Path(__file__).parents[3] / "data" / "formatted.xls"
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "calcext")
)


def cell(shown, **attributes):
    kind = "float" if "value" in attributes else "time" if "time_value" in attributes else "string"
    own = "".join(f' office:{key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    text = f"<text:p>{shown}</text:p>"
    return f'<table:table-cell office:value-type="{kind}"{own}>{text}</table:table-cell>'


def as_ods(parent, *changes):
    """The shop, with pairs of old and new pieces of XML."""
    xml = ""
    for name, text in TABLES.items():
        rows = ("".join(map(cell, line.split(","))) for line in text.splitlines())
        xml += f'<table:table table:name="{name}">'
        xml += "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        xml += '<table:table-row table:number-rows-repeated="1048000">'
        xml += '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
        xml += "</table:table>"
    for old, new in changes:
        assert old in xml
        xml = xml.replace(old, new, 1)
    body = f"<office:body><office:spreadsheet>{xml}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(parent / "shop.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {SPACES}>{body}</office:document-content>"
        )
    return parent / "shop.ods"


def formatted_ods(parent):
    spanned = cell("Shaft").replace(" ", ' table:number-rows-spanned="2" ', 1)
    order = cell("Cap") + cell("3")
    return as_ods(
        parent,
        (cell("Shaft") + cell("1"), spanned + cell("1")),
        (cell("Shaft") + cell("2"), "<table:covered-table-cell/>" + cell("2")),
        (cell("16.5"), cell("990 s", value=990)),
        (cell("14"), cell("00:14:00", time_value="PT00H14M00S")),
        (f"<table:table-row>{order}", f'<table:table-row table:visibility="filter">{order}'),
    )


def formatted_xlsx(parent):
    def edit(book):
        book["routes"].merge_cells("A2:A3")
        book["routes"]["D3"], book["routes"]["D4"] = 990, 14 / 1440
        book["routes"]["D3"].number_format = r"0\ \s"
        book["routes"]["D4"].number_format = "[h]:mm:ss"
        book["orders"].row_dimensions[3].hidden = True

    return as_workbook(parent, edit)


@pytest.mark.parametrize("save", [formatted_xlsx, formatted_ods, lambda parent: XLS])
def test_merged_cells_units_in_formats_clock_times_and_hidden_rows(tmp_path, save):
    shop = fmsenv.load(save(tmp_path), setting={"time_unit": "min"})
    assert (shop, left_out(shop)) == (SHOP, ["the filter that hides rows of the orders table"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (cell("Err:502").replace(" ", ' calcext:value-type="error" ', 1), "row 4: .*formula error"),
        ('<table:table-cell table:formula="of:=7*2"/>', "row 4: .*never calculated"),
        (cell("1").replace(" ", ' table:number-columns-repeated="9000000" ', 1), "limit"),
        (cell("14 kg", value=14), 'row 4: .*shows "kg"'),
    ],
)
def test_faults_in_an_ods_file(tmp_path, change, cause):
    with pytest.raises(InstanceError, match=cause):
        fmsenv.load(as_ods(tmp_path, (cell("14"), change)))


def test_minutes_that_a_spreadsheet_took_for_hours_are_refused(tmp_path):
    def edit(book):
        book["routes"]["D1"], book["routes"]["D3"] = "time (min)", 16.5 / 24
        book["routes"]["D3"].number_format = "h:mm"

    with pytest.raises(InstanceError, match=r"row 3: .*is in minutes, but holds a clock time"):
        fmsenv.load(as_workbook(tmp_path, edit))


def test_a_wrong_suffix_and_a_damaged_xls_file(tmp_path):
    path = tmp_path / "export.xls"
    path.write_bytes(as_workbook(tmp_path).read_bytes())
    assert fmsenv.load(path) == SHOP
    for content, cause in ((b"<html>", "a web page"), (XLS.read_bytes()[:900], "cannot be read")):
        path.write_bytes(content)
        with pytest.raises(InstanceError, match=cause):
            fmsenv.load(path)
