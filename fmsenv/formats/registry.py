"""Which module reads and writes which kind of path. Each is imported when it is first used."""

import re
from pathlib import Path
from pkgutil import resolve_name

from fmsenv.errors import InstanceError
from fmsenv.formats.draft import Draft
from fmsenv.formats.options import Options
from fmsenv.formats.text import read_bytes
from fmsenv.shop.instance import Instance

FOLDER = "/"
WORKBOOKS = (".xlsx", ".xlsm", ".ods", ".xls")
_READERS = {
    ".json": "documents:read_json",
    ".toml": "documents:read_toml",
    ".yaml": "benchmarks.jobshoplab:read_jobshoplab",
    ".yml": "benchmarks.jobshoplab:read_jobshoplab",
    **dict.fromkeys(WORKBOOKS, "workbook:read_workbook"),
    FOLDER: "folder:read_folder",
}
_WRITERS = {
    ".json": "documents:write_json",
    ".toml": "documents:write_toml",
    ".xlsx": "workbook:write_workbook",
    FOLDER: "folder:write_folder",
}
_BY_CONTENT = {
    rb"\{": ".json",
    rb"PK\x03|\xd0\xcf\x11\xe0": ".xlsx",
    rb"(?sm).*^instance_config:": ".yaml",
}
_BENCHMARK_HEADER = rb'(#.*\s+)*"?\d+"?([,;\t] ?"?[\d.]+"?){1,2}[,;\t ]*[\r\n]'


def read(path: Path, options: Options) -> Draft:
    """Goes by the suffix. Benchmark files have no usual one, so the rest go by their content."""
    kind = FOLDER if path.is_dir() else path.suffix.lower()
    if kind in (".xlsb", ".numbers"):
        raise InstanceError(f"{path}: is a kind of workbook that is not read. Save it as .xlsx.")
    if kind not in _READERS:
        head = read_bytes(path)[:4000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
        if kind in (".csv", ".tsv") and not re.match(_BENCHMARK_HEADER, head.replace(b"\0", b"")):
            raise InstanceError(
                f"{path}: is one table, and a shop has several. Name the folder that holds "
                "travel.csv and routes.csv, or, if this is a matrix for a benchmark file, give "
                "it with --travel."
            )
        kind = next((kind for sign, kind in _BY_CONTENT.items() if re.match(sign, head)), "")
    reader = _READERS.get(kind, "benchmarks.job_shops:read_benchmark")
    return resolve_name(f"{__package__}.{reader}")(path, options)


def write(instance: Instance, path: Path, as_folder: bool) -> None:
    kind = FOLDER if as_folder else path.suffix.lower()
    if kind not in _WRITERS:
        raise InstanceError(
            f"{path}: cannot write this kind of file. End the name with .json, .toml or .xlsx, "
            "or with no suffix for a folder of CSV files."
        )
    resolve_name(f"{__package__}.{_WRITERS[kind]}")(instance, path)
