"""An .xlsx workbook's sheets as grids."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook

from fmsenv.errors import InstanceError, printable, quote
from fmsenv.formats import sheets
from fmsenv.formats.draft import Draft, Options
from fmsenv.formats.tables.catalogue import find_tables
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.reading import read_tables
from fmsenv.formats.tables.writing import as_tables
from fmsenv.formats.text import read_bytes
from fmsenv.formats.workbook_survey import Survey
from fmsenv.instance import Instance
from fmsenv.limits import MAX_CELLS


def read_workbook(path: Path, options: Options) -> Draft:
    grids = read_sheets(path, lambda names: find_tables({n: n for n in names}, str(path)))
    return read_tables(path, grids, 'sheet "{}"')


def write_workbook(instance: Instance, path: Path) -> None:
    sheets.write_workbook(path, as_tables(instance))


def read_sheets(path: Path, choose: Callable[[list[str]], dict[str, str]]) -> dict[str, Grid]:
    """The sheets that `choose` picks by name, under its keys. No other is opened."""
    content = read_bytes(path)
    with _refusing_damage(path):
        survey = Survey(content, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    grids = {}
    for table, name in choose(book.sheet_names).items():
        grid = Grid(f"{path}, sheet {quote(name)}", name, [])
        with _refusing_damage(path):
            unreadable = survey.unreadable_cells(name, grid.place)
            sheet = book.get_sheet_by_name(name)
            grid.rows = list(map(list, sheet.to_python(skip_empty_area=False)))
            for (r, c), cell in unreadable.items():
                grid.put(r, c, cell)
            _spread_merged_cells(sheet, grid)
        grids[table] = grid
    return grids


def _spread_merged_cells(sheet: CalamineSheet, grid: Grid) -> None:
    height, width = len(grid.rows), max(map(len, grid.rows), default=0)
    room = MAX_CELLS
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        rows, columns = range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
        room -= len(rows) * max(len(columns), 1)
        if room < 0:
            raise ValueError("merged cells overlap")
        for r in rows:
            for c in columns:
                if (r, c) != (top, left):
                    grid.put(r, c, grid.cell(top, left))
                    grid.merged.add((r, c))


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InstanceError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InstanceError(
            f"{path}: cannot be read as a workbook ({printable(str(error)[:200])}). "
            "Save it again as .xlsx, without a password."
        ) from None
