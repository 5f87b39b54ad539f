"""A workbook's sheets as grids."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from fmsenv.errors import InstanceError, quote
from fmsenv.formats import sheets
from fmsenv.formats.draft import Draft
from fmsenv.formats.options import Options
from fmsenv.formats.tables.catalogue import LARGE, Sheet
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.reading import read_tables
from fmsenv.formats.text import read_bytes
from fmsenv.formats.workbooks.archive import Archive, refusing_damage
from fmsenv.shop.instance import Instance

OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class _Workbook(Protocol):
    names: list[str]

    def size(self, name: str) -> int: ...

    def grid(self, name: str, place: str) -> Grid: ...


def read_workbook(path: Path, options: Options) -> Draft:
    return read_tables(path, workbook_sheets(path), options, 'sheet "{}"')


def write_workbook(instance: Instance, path: Path) -> None:
    from fmsenv.formats.tables.writing import as_tables

    sheets.write_workbook(path, as_tables(instance))


def read_sheets(path: Path, choose: Callable[[list[str]], dict[str, str]]) -> dict[str, Grid]:
    """The sheets that `choose` picks by name, under its keys. No other is opened."""
    each = {sheet.name: sheet for sheet in workbook_sheets(path)}
    return {key: each[name].take() for key, name in choose(list(each)).items()}


def workbook_sheets(path: Path) -> list[Sheet]:
    with refusing_damage(path):
        book = _open(path)

    def grid(name: str) -> Grid:
        with refusing_damage(path):
            return book.grid(name, f"{path}, sheet {quote(name)}")

    return [Sheet("sheet", n, n, partial(grid, n), book.size(n) > LARGE) for n in book.names]


def _open(path: Path) -> _Workbook:
    """Goes by the content, since exports often have the wrong suffix."""
    content = read_bytes(path)
    if content.startswith(OLD_EXCEL):
        from fmsenv.formats.workbooks.xls import Xls

        return Xls(content)
    if path.suffix.lower() == ".xls" and not content.startswith(b"PK"):
        raise InstanceError(
            f"{path}: is text or a web page under a workbook's name, as some ERP systems write. "
            "Open it in a spreadsheet program and save it as .xlsx."
        )
    archive = Archive(content, path)
    if archive.size("content.xml"):
        from fmsenv.formats.workbooks.ods import Ods

        return Ods(archive)
    from fmsenv.formats.workbooks.xlsx import Xlsx

    return Xlsx(archive)
