"""`@FILE`: the jobs in a list of names, an export, a results file or the output of --json."""

import csv
import io
import itertools
import json
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, InstanceWarning
from fmsenv.formats.sheets import restore
from fmsenv.formats.text import read_text
from fmsenv.notation.reading import read_jobs
from fmsenv.shop.fields import fold
from fmsenv.shop.instance import Instance
from fmsenv.shop.limits import MAX_FILE_BYTES
from fmsenv.shop.sequences import as_prefix, names_of

_EXPORT_START = re.compile(r'kind,job,job_type,|\{"version": \d+, ')
_JSON_JOBS = re.compile(r'(?<!\\)"(?:releases|sequence)": (?=\[)')
_TITLES = 20  # rows in which a table's header is looked for
_HEAD = 2**27  # characters; the release list comes first in an export, and ends within these


def file_named(text: str, instance: Instance) -> Path | None:
    """The file of `@FILE`, unless that is how a job type's name begins the list."""
    text = text.strip()
    first = text.partition(",")[0].rstrip()
    if not text.startswith("@") or any(job.name == first for job in instance.jobs):
        return None
    if text == "@":
        raise InstanceError("@: name a file after it, as in @plan.csv.")
    return Path(text[1:]).expanduser() if text.startswith("@~/") else Path(text[1:])


def jobs_given(text: str, instance: Instance, place: str) -> list[str]:
    """The names of the jobs in a flag's value, which is a list or `@FILE`."""
    path = file_named(text, instance)
    if path is None:
        return read_jobs(text, instance, place)
    found = _in_workbook(path) if path.suffix.lower() == ".xlsx" else _in_text(path, instance)
    if not found:
        raise InstanceError(f"{path}: has no jobs for the {place}.")
    if isinstance(found, str):
        return read_jobs(found, instance, str(path))
    return names_of(instance, as_prefix(instance, _as_spelled(found, instance), str(path)))


def _in_text(path: Path, instance: Instance) -> str | list[Any]:
    """The jobs, or the text that spells them."""
    text = _long_export(path) or read_text(path)
    first = text.lstrip().partition("\n")[0]
    names = {job.name for job in instance.jobs}
    if first.strip() in names or first.partition(",")[0].strip() in names:
        return text.rstrip()
    if first.startswith(("{", "[")):
        return _in_json(path, text)
    usual = csv.field_size_limit(2**31 - 1)  # a sequence can have 100,000 names
    try:
        for separator in ",;\t":  # a spreadsheet may have saved it again
            rows = csv.reader(io.StringIO(text.lstrip()), delimiter=separator)
            if header := _header(rows):
                return _in_table(path, header, ([*map(restore, row)] for row in rows))
    finally:
        csv.field_size_limit(usual)
    return text.rstrip()


def _long_export(path: Path) -> str | None:
    """The beginning of an export that is past the size limit of other files."""
    try:
        if not path.is_file() or path.stat().st_size <= MAX_FILE_BYTES:
            return None
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            head = file.read(_HEAD)
    except OSError:
        return None
    return head if _EXPORT_START.match(head) else None


def _in_json(path: Path, text: str) -> list[Any]:
    try:
        own = _JSON_JOBS.search(text) if _EXPORT_START.match(text) else None
        data = json.JSONDecoder().raw_decode(text, own.end())[0] if own else json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InstanceError(f"{path}: cannot be read as JSON: {error}.") from None
    jobs = data.get("releases", data.get("sequence")) if isinstance(data, dict) else data
    if not isinstance(jobs, list):
        raise InstanceError(f'{path}: has neither "releases" nor a "sequence". Name an export.')
    return [job.get("job_type", job) if isinstance(job, dict) else job for job in jobs]


def _in_workbook(path: Path) -> str | list[Any]:
    from fmsenv.formats.workbook import read_sheets

    def choose(names: list[str]) -> dict[str, str]:
        if "releases" not in names and len(names) != 1:
            raise InstanceError(f'{path}: has no sheet "releases". Name an export.')
        return {"jobs": "releases" if "releases" in names else names[0]}

    rows = [[*map(_cell_text, row)] for row in read_sheets(path, choose)["jobs"].rows]
    rows = [row for row in rows if any(row)]
    if header := _header(below := iter(rows)):
        return _in_table(path, header, below)
    if any(sum(map(bool, row)) > 1 for row in rows):
        raise InstanceError(f'{path}: has several columns. Head the one to read "job_type".')
    return ["".join(row) for row in rows]


def _header(rows: Iterator[list[str]]) -> list[str] | None:
    """Takes the rows up to the header, which titles may precede."""
    for row in itertools.islice(rows, _TITLES):
        header = [re.sub(r"[ -]", "_", fold(cell)) for cell in row]
        if "job_type" in header or "sequence" in map(str.strip, row):
            return header
    return None


def _as_spelled(jobs: list[Any], instance: Instance) -> list[Any]:
    """In a cell, letter case and stray spaces don't count where they tell no two types apart."""
    names = {job.name for job in instance.jobs}
    folds = Counter(map(fold, names))
    spelled = {fold(name): name for name in names if folds[fold(name)] == 1}
    return [
        spelled.get(fold(job), job) if isinstance(job, str) and job not in names else job
        for job in jobs
    ]


def _cell_text(cell: Any) -> str:
    whole = isinstance(cell, float) and cell.is_integer()
    return "" if cell is None else str(int(cell) if whole else cell)


def _in_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str | list[str]:
    records = (dict(zip(header, row, strict=False)) for row in rows if "".join(row).strip())
    if "job_type" not in header:
        sequences = {record.get("sequence", "") for record in records} - {""}
        if len(sequences) > 1:
            raise InstanceError(
                f"{path}: holds {len(sequences):,} different sequences. Give the one that you "
                'want, as its cell in the column "sequence" has it.'
            )
        return "".join(sequences)
    releases = list(_releases(records))
    numbers = [int(job) for job, _ in releases if re.fullmatch(r"[0-9]{1,9}", job)]
    if numbers != sorted(numbers):
        warnings.warn(
            f'{path}: the jobs are taken in the order of the rows, which is not that of "job". '
            "Sort by that column if its order is the one you mean.",
            InstanceWarning,
            stacklevel=2,
        )
    return [name for _, name in releases]


def _releases(records: Iterable[dict[str, str]]) -> Iterator[tuple[str, str]]:
    for record in records:
        if record.get("kind", "release") == "release":
            yield record.get("job", ""), record.get("job_type", "")
