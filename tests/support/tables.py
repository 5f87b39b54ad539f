"""A small shop as tables, and ways to save it."""

import csv
import shutil
import warnings
from pathlib import Path

import openpyxl
import pytest

import fmsenv

EXAMPLES = Path(__file__).parents[2] / "examples"

DATA = {
    "stations": ["L/U", "Lathe", "Mill"],
    "travel": [[0, 6, 8], [12, 0, 5], [10, 7.5, 0]],
    "jobs": [
        {"name": "Shaft", "count": 2, "route": [[1, 8], [2, 16.5]]},
        {"name": "Cap", "count": 3, "route": [[2, 14]]},
    ],
    "load_time": 1,
    "max_jobs": 4,
}
SHOP = fmsenv.Instance.from_dict(DATA)
TABLES = {
    "travel": ",L/U,Lathe,Mill\nL/U,0,6,8\nLathe,12,0,5\nMill,10,7.5,0\n",
    "routes": "job,step,station,time\nShaft,1,Lathe,8\nShaft,2,Mill,16.5\nCap,1,Mill,14\n",
    "orders": "job,count\nShaft,2\nCap,3\n",
    "settings": "setting,value\nload_time,1\nmax_jobs,4\n",
}


def as_folder(parent, **changed):
    """The shop as CSV files. A changed table is text, bytes, or None to leave it out."""
    folder = parent / "shop"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in (TABLES | changed).items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


def as_workbook(parent, edit=None, **changed):
    """The shop as another library writes a workbook, after `edit(book)`."""
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    for name, text in (TABLES | changed).items():
        if text is not None:
            sheet = book.create_sheet(name)
            for row in csv.reader(text.splitlines()):
                sheet.append([*map(_cell, row)])
    if edit:
        edit(book)
    book.save(parent / "shop.xlsx")
    return parent / "shop.xlsx"


def _cell(text):
    return float(text) if text.lstrip("-").replace(".", "", 1).isdigit() else text or None


@pytest.fixture(params=[as_folder, as_workbook])
def load_tables(request, tmp_path):
    """Loads the shop with other tables, and other keywords, from CSV files and from a workbook."""

    def load(tables, **keywords):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fmsenv.InstanceWarning)  # `said` has them
            return fmsenv.load(request.param(tmp_path, **tables), **keywords)

    return load


def said(instance, quiet=False):
    """The instance's warnings, or else its quiet lines, as one text."""
    return " ".join(notice.message for notice in instance.notices if notice.quiet == quiet)


def left_out(instance):
    return [notice.left_out for notice in instance.notices if notice.left_out]
