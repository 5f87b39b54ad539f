"""CSV files, and a folder of them, as grids."""

import csv
import io
import re
from contextlib import ExitStack
from pathlib import Path

from fmsenv.errors import InstanceError
from fmsenv.files import check_writable, whole_file
from fmsenv.formats.draft import Draft, Options
from fmsenv.formats.numerals import is_numeral
from fmsenv.formats.sheets import Rows, csv_bytes, restore
from fmsenv.formats.tables.catalogue import TABLES, find_tables
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.reading import read_tables
from fmsenv.formats.tables.writing import as_tables
from fmsenv.formats.text import read_texts
from fmsenv.instance import Instance
from fmsenv.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS

_SEPARATORS = "\t;|,"  # a tie goes to the earlier: commas are also decimal marks
_END = "\ue000"  # a last line, which an unclosed quote would swallow


def table_paths(folder: Path) -> dict[str, Path]:
    """The file in the folder that holds each table."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in (".csv", ".tsv"))
    except OSError as error:
        raise InstanceError(f"{folder}: cannot be read: {error.strerror}.") from None
    found = find_tables({path.name: path.stem for path in paths}, str(folder))
    return {table: folder / name for table, name in found.items()}


def read_folder(folder: Path, options: Options) -> Draft:
    paths = table_paths(folder)
    texts = read_texts(list(paths.values()))
    grids = {
        table: as_grid(text, path) for (table, path), text in zip(paths.items(), texts, strict=True)
    }
    return read_tables(folder, grids, "{}.csv")


def write_folder(instance: Instance, folder: Path) -> None:
    """Replaces the tables of the shop in the folder, if there is one, and touches nothing else."""
    old = table_paths(folder) if folder.is_dir() else {}
    if old and not {"travel", "routes"} <= old.keys():
        raise InstanceError(
            f"{folder}: holds {next(iter(old.values())).name} but no shop, and that file would "
            "be taken for one of the shop's tables. Name a new folder."
        )
    paths = {table: folder / f"{table}.csv" for table in TABLES} | old
    tables = {table: _readable(rows, paths[table]) for table, rows in as_tables(instance).items()}
    try:
        folder.mkdir(exist_ok=True)
        for path in paths.values():
            check_writable(path)
        with ExitStack() as drafts:  # no table is replaced until all are written
            for table, content in tables.items():
                drafts.enter_context(whole_file(paths[table])).write_bytes(content)
        for table in old.keys() - tables.keys():
            old[table].unlink()
    except OSError as error:
        raise InstanceError(f"{folder}: cannot be written: {error.strerror}.") from None


def _readable(rows: Rows, path: Path) -> bytes:
    """Names repeat on each row of the routes, so a valid shop can pass the limits of a file. In
    the other formats it cannot."""
    content = csv_bytes(rows)
    if len(content) > MAX_FILE_BYTES or content.count(b",") > MAX_CELLS:
        raise InstanceError(
            f"{path}: would pass the limit of {MAX_FILE_BYTES >> 20} MB or {MAX_CELLS:,} cells a "
            "file, and could not be read back. Write .json, .toml or .xlsx, or shorten the names."
        )
    return content


def as_grid(text: str, path: Path, separator: str = "") -> Grid:
    """The cells of a CSV file. The separator is found if it is not given."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    if text.count("\n") > MAX_ROWS or text.count(separator) > MAX_CELLS:
        raise InstanceError(
            f"{path}: has more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells."
        )
    rows: list[list[object]] = []
    try:
        lines = io.StringIO(f"{text}\n{_END}")
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            rows.append([*map(_cell, row)])
    except (csv.Error, ValueError) as error:
        raise InstanceError(f"{path}, row {len(rows) + 1}: is not valid CSV: {error}.") from None
    if rows.pop() != [_END]:
        raise InstanceError(f"{path}, row {len(rows) + 1}: a double quote is never closed.")
    return Grid(str(path), path.stem, rows, separator)


def _cell(text: str) -> str:
    """Exports write ="007" to keep a spreadsheet from making it 7."""
    return text[2:-1] if text[:2] == '="' and text.find('"', 2) == len(text) - 1 else restore(text)


def _separator(text: str) -> str:
    """The one that splits the most lines, and sets numbers apart in the most."""
    unquoted = re.sub(
        r'"[^"]*"', lambda cell: "0" if is_numeral(cell[0][1:-1]) else "", text[:99999]
    )
    lines = [line for line in unquoted.split("\n") if not line.startswith("# ")][:200]

    def score(separator: str) -> int:
        rows = [line.split(separator) for line in lines if separator in line]
        return len(rows) + sum(any(is_numeral(cell.strip()) for cell in row) for row in rows)

    return max(_SEPARATORS, key=score)
