"""The results file: a plain CSV table, which is also what a run resumes from.

A row is one line. Its last cell, `v1-RUN-CASE`, holds the format's version, a digest of the whole
run and a digest of the case. So a row that ends in it is complete, and says where it belongs.
"""

import csv
import io
import itertools
import json
import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from agents.experiments.running.cases import FIGURES, MORE_COLUMNS, STATUSES, Case, Outcome
from agents.experiments.running.settings import digest
from fmsenv.errors import InstanceError, InstanceWarning
from fmsenv.files import FileInUseError
from fmsenv.formats.sheets import csv_text, restore, write_csv

VERSION = 1
_ID = re.compile(r"v(\d{1,9})-([0-9a-f]{16})-([0-9a-f]{16})")
# A file may have or lack these, and be the same table. Without `cost`, the cost is the makespan.
_OPTIONAL = {"cost", "left_out", "best_found", "late_orders", "noise", "saving"}
_OPTIONAL |= {"published", "published_bound", "clash"}
_WAY_OUT = "Choose another name, or replace it with --overwrite (overwrite=True)."


class Store:
    """The outcomes by case key, and their file if there is one.

    The `derived` columns depend on several cases, so they stay empty until `rewrite` fills them.
    """

    def __init__(self, path: Path | None, cases: Sequence[Case], derived: Sequence[str]) -> None:
        self.path, self.cases = path, {case.key: case for case in cases}
        self.outcomes: dict[str, Outcome] = {}
        self.former_ids: dict[str, str] = {}  # by key: rows that a former key found keep theirs
        self._unwritten: list[str] = []  # keys of rows that wait for the file to be closed
        self._run = digest(sorted(self.cases))
        self._keys = {(self._run, key): key for key in self.cases}  # by the two digests of an id
        former = {case.former_key or case.key: case.key for case in cases}
        former_run = digest(sorted(former))
        self._keys |= {(former_run, then): now for then, now in former.items()}
        self._header = [*cases[0].labels, "status", *FIGURES, *derived, "sequence", "error", "id"]

    @contextmanager
    def opened(self, overwrite: bool) -> Iterator[None]:
        """Takes the file for this run alone, and reads what it holds. Failed cases are dropped."""
        if self.path is None:
            yield
            return
        with _locked(self.path):
            if self.path.exists() and not overwrite:
                self._read(self.path)
            write_csv(self.path, self._table({}))
            try:
                yield
            finally:
                if self._unwritten:
                    self.rewrite({})

    def add(self, case: Case, outcome: Outcome) -> None:
        """Appends the row. While Excel holds the file, as it does on Windows, rows wait here."""
        self.outcomes[case.key] = outcome
        if self.path is None:
            return
        self._unwritten.append(case.key)
        with _reporting(self.path), suppress(PermissionError), self.path.open("ab") as file:
            file.write(csv_text(self._row(key, {}) for key in self._unwritten).encode())
            self._unwritten = []
        if len(self._unwritten) == 1:
            _warn(f"{self.path}: is open in another program. The run goes on; close the file.")

    def rewrite(self, derived: Mapping[str, Mapping[str, Any]]) -> None:
        """Writes the whole file. `derived` has cells by case key.

        If another program holds the file, `path` becomes a free name beside it.
        """
        if (path := self.path) is None:
            return
        self._unwritten = []
        try:
            write_csv(path, self._table(derived))
        except FileInUseError:
            names = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
            self.path = next(name for name in names if not name.exists())
            write_csv(self.path, self._table(derived))
            _warn(f"{path}: is open in another program, so the results are in {self.path}.")

    def _table(self, derived: Mapping[str, Mapping[str, Any]]) -> list[list[Any]]:
        done = (key for key in self.cases if key in self.outcomes)
        return [self._header, *(self._row(key, derived.get(key, {})) for key in done)]

    def _row(self, key: str, derived: Mapping[str, Any]) -> list[Any]:
        outcome, sequence = self.outcomes[key], io.StringIO()
        csv.writer(sequence, lineterminator="").writerow(outcome.sequence)  # as --sequence takes it
        cells = {**self.cases[key].labels, **outcome.to_dict(), **derived}
        cells["scenario_costs"] = " ".join(map(str, outcome.scenario_costs))
        cells |= {
            "sequence": sequence.getvalue(),
            "id": self.former_ids.get(key, f"v{VERSION}-{self._run}-{key}"),
        }
        return [None if cell == math.inf else cell for cell in map(cells.get, self._header)]

    def _read(self, path: Path) -> None:
        with _reporting(path):
            text = path.read_bytes().decode("utf-8-sig", errors="replace").rstrip("\0\r\n")
        if ",".join(self._header).startswith(text):
            return
        first, *lines = re.split(r"\r\n|\r|\n", text)
        header = _cells(first)
        if _required(header) != _required(self._header):
            raise InstanceError(f"{path}: exists, and is not this command's table. {_WAY_OUT}")
        for number, line in enumerate(lines, start=2):
            cells = _cells(line)
            found = _ID.fullmatch(cells[-1]) if len(cells) == len(header) else None
            if not line.strip(", ") or (not found and number == len(lines) + 1):
                continue  # emptied in a spreadsheet, or half written
            if found and int(found[1]) != VERSION:
                raise InstanceError(
                    f"{path}: this release reads results of version {VERSION}, not {found[1]}. "
                    + _WAY_OUT
                )
            if found and (found[2], found[3]) not in self._keys:
                raise InstanceError(
                    f"{path}: holds the results of another run: its instances, settings, agents, "
                    f"seeds or limits differ. {_WAY_OUT}"
                )
            outcome = _outcome(dict(zip(header, cells, strict=True))) if found else None
            if found is None or outcome is None:
                raise InstanceError(
                    f"{path}, row {number}: is damaged. Delete the row to run its case again. "
                    f"Or: {_WAY_OUT}"
                )
            if outcome.status != "failed":
                key = self._keys[found[2], found[3]]
                self.outcomes.setdefault(key, outcome)
                if found[2] != self._run:
                    self.former_ids.setdefault(key, found[0])


def _warn(message: str) -> None:
    warnings.warn(message, InstanceWarning, stacklevel=3)


def _required(columns: Sequence[str]) -> list[str]:
    return [column for column in columns if column not in _OPTIONAL]


def _outcome(row: Mapping[str, str]) -> Outcome | None:
    try:
        figures = {name: _number(row.get(name, row["makespan"])) for name in FIGURES}
        given = {column: row[column] for column in MORE_COLUMNS if row.get(column)}
        more = {column: cell if cell.isalpha() else _number(cell) for column, cell in given.items()}
        costs = row.get("scenario_costs", "").split()
        played = tuple(math.inf if cell == "inf" else _number(cell) for cell in costs)
    except ValueError:
        return None
    status, makespan, cost = row["status"], figures["makespan"], figures["cost"]
    has_sequence = status in ("optimal", "feasible")
    if status not in STATUSES or {makespan is not None, cost is not None} != {has_sequence}:
        return None
    if has_sequence and (
        cost < makespan or (status == "optimal" and cost != figures["lower_bound"])
    ):
        return None
    if status == "infeasible":
        figures["lower_bound"] = math.inf
    return Outcome(
        status,
        sequence=tuple(_cells(restore(row["sequence"]))),
        more=more,
        scenario_costs=played,
        **figures,
    )


def _number(cell: str) -> Any:
    if cell and not 0 <= float(cell) < math.inf:
        raise ValueError(cell)
    return json.loads(cell) if cell else None  # a whole number stays an int


def _cells(line: str) -> list[str]:
    usual = csv.field_size_limit(2**31 - 1)  # a sequence can have 100,000 names
    try:
        return next(csv.reader([line]), [])
    finally:
        csv.field_size_limit(usual)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, so a kill leaves nothing to clear up."""
    target = path.resolve()
    lock_path = target.with_name(f".{digest(target.name.casefold())}.lock")
    lock = FileLock(lock_path)
    with _reporting(path):
        try:
            lock.acquire(timeout=0.5)  # the workers of a killed run need a moment to go
        except Timeout:
            raise InstanceError(
                f"{path}: another run is writing it. Wait for that one, or choose another name."
            ) from None
    try:
        yield
    finally:
        with suppress(OSError):  # before the release, so that nobody else's lock is removed
            lock_path.unlink()
        lock.release()


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InstanceError(f"{path}: cannot be used: {error.strerror or error}.") from None
