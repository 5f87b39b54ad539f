"""A workbook with a sheet for each table."""

from collections.abc import Callable
from pathlib import Path

from fmsenv.formats import sheets
from fmsenv.formats.draft import Draft
from fmsenv.formats.options import Options
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.containers.sheets import workbook_sheets
from fmsenv.formats.tables.reading import read_tables
from fmsenv.formats.tables.writing import as_tables
from fmsenv.shop.instance import Instance


def read_workbook(path: Path, options: Options) -> Draft:
    return read_tables(path, workbook_sheets(path), options, 'sheet "{}"')


def write_workbook(instance: Instance, path: Path) -> None:
    sheets.write_workbook(path, as_tables(instance, has_date_cells=True))


def read_sheets(path: Path, choose: Callable[[list[str]], dict[str, str]]) -> dict[str, Grid]:
    """The sheets that `choose` picks by name, under its keys. No other is opened."""
    each = {sheet.name: sheet for sheet in workbook_sheets(path)}
    return {key: each[name].take() for key, name in choose(list(each)).items()}
