"""Which module reads and writes which kind of path. Each is imported when it is first used."""

from pathlib import Path
from pkgutil import resolve_name

from fmsenv.errors import InstanceError
from fmsenv.formats.draft import Draft, Options
from fmsenv.formats.text import read_bytes
from fmsenv.instance import Instance

FOLDER = "/"
_READERS = {
    ".json": "documents:read_json",
    ".toml": "documents:read_toml",
    ".xlsx": "workbook:read_workbook",
    ".xlsm": "workbook:read_workbook",
    FOLDER: "csv_files:read_folder",
}
_WRITERS = {
    ".json": "documents:write_json",
    ".toml": "documents:write_toml",
    ".xlsx": "workbook:write_workbook",
    FOLDER: "csv_files:write_folder",
}
_ONE_TABLE = (
    "is one table, and a shop has several. Name the folder that holds travel.csv and routes.csv, "
    "or, if this is a matrix for a benchmark file, give it with --travel."
)
_REFUSED = {".csv": _ONE_TABLE, ".tsv": _ONE_TABLE} | dict.fromkeys(
    (".xls", ".xlsb", ".ods", ".numbers"),
    "is a kind of workbook that is not read. Save it as .xlsx.",
)


def read(path: Path, options: Options) -> Draft:
    """Goes by the suffix. Benchmark files have no usual one, so the rest go by their content."""
    kind = FOLDER if path.is_dir() else path.suffix.lower()
    if kind in _REFUSED:
        raise InstanceError(f"{path}: {_REFUSED[kind]}")
    if kind not in _READERS:
        head = read_bytes(path)[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
        kind = ".json" if head.startswith(b"{") else ".xlsx" if head.startswith(b"PK\3") else ""
    reader = _READERS.get(kind, "benchmark:read_benchmark")
    return resolve_name(f"{__package__}.{reader}")(path, options)


def write(instance: Instance, path: Path, as_folder: bool) -> None:
    kind = FOLDER if as_folder else path.suffix.lower()
    if kind not in _WRITERS:
        raise InstanceError(
            f"{path}: cannot write this kind of file. End the name with .json, .toml or .xlsx, "
            "or with no suffix for a folder of CSV files."
        )
    resolve_name(f"{__package__}.{_WRITERS[kind]}")(instance, path)
