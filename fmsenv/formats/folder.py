"""A folder with a file for each table: CSV, or a workbook as an ERP system exports it."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path

from fmsenv.errors import InstanceError
from fmsenv.files import check_writable, whole_file
from fmsenv.formats.draft import Draft
from fmsenv.formats.options import Options
from fmsenv.formats.registry import WORKBOOKS
from fmsenv.formats.sheets import Rows, csv_bytes
from fmsenv.formats.tables.catalogue import TRUSTED, may_matter, table_of
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.containers.csv_files import as_grid
from fmsenv.formats.tables.containers.sheets import LARGE, Sheet, workbook_sheets
from fmsenv.formats.tables.reading import read_tables
from fmsenv.formats.tables.writing import HEADERS, as_tables, title_of
from fmsenv.formats.text import read_text
from fmsenv.shop.fields import fold
from fmsenv.shop.instance import Instance
from fmsenv.shop.limits import MAX_CELLS, MAX_FILE_BYTES

_CSV = (".csv", ".tsv")
_EXPORT = {"releases", "operations", "trips"}  # sheets of a workbook that `fms solve` wrote


def read_folder(folder: Path, options: Options) -> Draft:
    sheets = [sheet for _, each in _sheets(folder, options) for sheet in each]
    return read_tables(folder, sheets, options, "{}.csv")


def table_paths(folder: Path) -> list[Path]:
    """The files in the folder that hold a table, or may."""
    return [
        path
        for path, sheets in _sheets(folder, Options())
        if any(not s.is_foreign and (table_of(s.title) or may_matter(s)) for s in sheets)
    ]


def _files(folder: Path) -> list[Path]:
    """Less hidden ones, and the locks that spreadsheet programs leave."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        raise InstanceError(f"{folder}: cannot be read: {error.strerror}.") from None


def _sheets(folder: Path, options: Options) -> list[tuple[Path, list[Sheet]]]:
    paths = _files(folder)
    asked = set(map(fold, options.sheet.values()))
    texts = [path for path in paths if path.suffix.lower() in _CSV and table_of(path.stem)]
    siblings = [path for path in texts if 0 < _size(path) <= LARGE]
    covered = {found[0] for path in texts if (found := table_of(path.stem))}

    def grid(path: Path) -> Grid:
        return as_grid(read_text(path, options.encoding, siblings), path)

    each = []
    for path in paths:
        suffix, table = path.suffix.lower(), table_of(path.stem)
        is_wanted = asked & {fold(path.name), fold(path.stem)} or (
            table and table[0] not in covered
        )
        is_input = options.travel and options.travel.resolve() == path.resolve()
        sheet = Sheet("file", path.name, path.stem, partial(grid, path), _size(path) > LARGE)
        if suffix == ".xls" and _is_text(path):
            suffix = ".tsv"
        if suffix in WORKBOOKS and not is_input:
            each.append((path, _workbook(path, sheet, bool(is_wanted))))
        elif suffix in _CSV or (suffix == ".txt" and is_wanted):
            each.append((path, [sheet] if table or not is_input else []))
        elif not is_input:
            kind = "folder" if path.is_dir() else "file"
            each.append((path, [_foreign(kind, path, may_matter=bool(table and path.is_file()))]))
    return each


def _workbook(path: Path, file: Sheet, is_wanted: bool) -> list[Sheet]:
    """Its first sheet stands for the file."""
    try:
        sheets = workbook_sheets(path) if is_wanted or not file.is_large else []
    except InstanceError:
        if is_wanted:
            raise
        sheets = []
    if sheets and (is_wanted or (len(sheets) == 1 and not table_of(path.stem))):
        return [
            Sheet("file", file.name, file.title, sheets[0].open, sheets[0].is_large),
            *sheets[1:],
        ]
    return [_foreign("file", path, may_matter=not {s.name for s in sheets} >= _EXPORT)]


def _foreign(kind: str, path: Path, may_matter: bool) -> Sheet:
    def refuse() -> Grid:
        raise InstanceError(f"{path}: is not a table. Name a CSV file or a workbook.")

    return Sheet(kind, path.name, "", refuse, is_foreign=True, is_harmless=not may_matter)


def _is_text(path: Path) -> bool:
    """SAP's "spreadsheet" is text with tabs, under the suffix .xls."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError:
        return False
    is_markup = head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"<", b"MIME"))
    return b"\t" in head and not is_markup and not head.startswith((b"PK", b"\xd0\xcf"))


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def write_folder(instance: Instance, folder: Path) -> None:
    """Replaces the tables of the shop in the folder, if there is one, and touches nothing else."""
    rows = as_tables(instance)
    old, stale = _old_tables(folder, set(rows)) if folder.is_dir() else ({}, [])
    paths = {table: old.get(table, folder / f"{table}.csv") for table in rows}
    tables = {table: _readable(rows[table], paths[table]) for table in rows}
    try:
        folder.mkdir(exist_ok=True)
        for path in (*paths.values(), *stale):
            check_writable(path)
        with ExitStack() as drafts:  # no table is replaced until all are written
            for table, content in tables.items():
                drafts.enter_context(whole_file(paths[table])).write_bytes(content)
        for path in stale:
            path.unlink()
    except OSError as error:
        raise InstanceError(f"{folder}: cannot be written: {error.strerror}.") from None


def _old_tables(folder: Path, written: set[str]) -> tuple[dict[str, Path], list[Path]]:
    """The files to write over, and those to remove, which would be read as part of the new shop."""
    tables = [
        (found[1], found[0], path)
        for path in _files(folder)
        if path.suffix.lower() in (*_CSV, ".txt", *WORKBOOKS) and (found := table_of(path.stem))
    ]
    old: dict[str, Path] = {}
    for rank, table, path in sorted(tables):
        is_own = rank == 0 or (rank == 1 and table in TRUSTED)
        if is_own and path.suffix.lower() in _CSV:
            old.setdefault(table, path)
    stale = [path for table, path in old.items() if table not in written and _is_ours(table, path)]
    for _, table, path in tables:
        if old and not {"travel", "routes"} <= old.keys():
            cause = f"holds {next(iter(old.values())).name} but no shop, and that file"
        elif table not in written and path not in stale:
            cause = f"holds {path.name}, which"
        else:
            continue
        raise InstanceError(
            f"{folder}: {cause} would be taken for one of the shop's tables. Name a new folder."
        )
    return old, stale


def _is_ours(table: str, path: Path) -> bool:
    """Whether the table holds nothing that a shop's tables would not."""
    if table in TRUSTED:
        return True
    titles = read_text(path).partition("\n")[0].split(",")
    return set(titles) <= set(map(title_of, HEADERS.get(table, ())))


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
