"""Workbooks that count their days from another date than the usual one."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest

import fmsenv
from tests.support.tables import as_workbook

ODS = Path(__file__).parents[3] / "data" / "calendars" / "ods-shift-until-24.ods"
DUE = datetime.date(2027, 3, 2)


def test_a_1904_workbook(tmp_path):
    def edit(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
        book["orders"]["C1"], book["orders"]["C2"] = "due date", (DUE - book.epoch.date()).days
        book["shifts"].append([16 / 24, 1])
        book["routes"]["D2"] = 1.25
        for cell in (*book["shifts"][2], book["routes"]["D2"]):
            cell.number_format = "h:mm:ss"

    path = as_workbook(tmp_path, edit, shifts="from,to")
    shop = fmsenv.load(path, start="2027-03-01", setting="time_unit=min", fail_on_warning=True)
    assert (shop.calendar.shifts[0].end, shop.jobs[0].due) == ("24:00", 16 * 60)
    assert shop.jobs[0].route[0] == (1, 30 * 60)


@pytest.mark.parametrize("null", ["1899-12-30", "1900-01-01", "1904-01-01"])
def test_the_null_date_of_an_ods(tmp_path, null):
    def edited(text, old, new):
        assert old in text
        return text.replace(old, new)

    with zipfile.ZipFile(ODS) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    day = datetime.date.fromisoformat(null)
    settings = f'<table:null-date table:date-value="{null}"/>'
    text = edited(
        parts["content.xml"],
        "<office:spreadsheet>",
        f"<office:spreadsheet><table:calculation-settings>{settings}</table:calculation-settings>",
    )
    text = edited(
        text,
        f'"date" office:date-value="{DUE}"',
        f'"float" office:value="{(DUE - day).days}"',
    )
    parts["content.xml"] = edited(
        text,
        '"time" office:time-value="PT24H00M00S"',
        f'"date" office:date-value="{day + datetime.timedelta(1)}T00:00:00"',
    )
    with zipfile.ZipFile(tmp_path / "shop.ods", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    assert fmsenv.load(tmp_path / "shop.ods").to_dict() == fmsenv.load(ODS).to_dict()
