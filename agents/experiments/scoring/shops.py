"""The shops of an evaluation: from names, files, suites and CSV lists of cases."""

import csv
import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from agents.experiments.problem import Problem
from agents.experiments.running.settings import content_of
from fmsenv.errors import InstanceError, InstanceWarning, printable, quote
from fmsenv.formats.loading import Source, input_paths, load
from fmsenv.formats.text import read_text
from fmsenv.published import SOURCES, Published, published_for
from fmsenv.shop.instance import KEYS, Instance
from fmsenv.shop.shorthands import SHORTHANDS
from fmsenv.suites.builtin import ALL_NAMES

_CASE_COLUMNS = "file", "travel", "vehicles"
_VALUE_COLUMNS = "best", "lower_bound", "source"


class Shop(NamedTuple):
    name: str
    instance: Instance
    published: Published | None
    content: str  # a digest


class _Entry(NamedTuple):
    """A shop before it is loaded. `keywords` are for `load`, and `place` is its row in a list."""

    name: str
    source: Source
    keywords: Mapping[str, Any] = {}
    published: Published | None = None
    place: str = ""


@contextmanager
def _warnings_merged() -> Iterator[None]:
    """Gives a warning that many files share only once, when the block ends."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield
    finally:
        by_text = defaultdict(list)
        for each in caught:
            by_text[each.category, str(each.message).partition(": ")[2]].append(str(each.message))
        for (category, text), messages in by_text.items():
            places = list(dict.fromkeys(message.partition(": ")[0] for message in messages))
            merged = [f"{places[0]} and {len(places) - 1:,} more: {text}"]
            for message in merged if text and len(places) > 3 else dict.fromkeys(messages):
                warnings.warn(message, category, stacklevel=5)


@_warnings_merged()
def shops_of(
    sources: Iterable[Source], problem: Problem, changes: dict[str, Any]
) -> tuple[list[Shop], list[Path]]:
    """The distinct shops, each loaded with the changes, and the files that were read."""
    given = {key: value for key, value in changes.items() if key != "vehicles" or value is not None}
    # A list's own values speak of its shops as they stand, under the literature's conventions.
    has_values = "literature" in given and given.keys().isdisjoint(
        {*KEYS, *SHORTHANDS, "alternatives"}
    )
    shops, inputs = {}, []
    for number, source in enumerate(sources, start=1):
        if isinstance(source, Instance):
            entries = [_Entry(source.name or f"#{number}", source)]
        elif rows := _rows_of_list(source):
            entries = list(_entries(Path(source), rows, has_values))
            inputs.append(Path(source))
        else:
            entries = [_Entry(str(source), source)]
        for entry in entries:
            keywords = {**entry.keywords, **given}
            try:
                instance = load(entry.source, **keywords)
            except InstanceError as error:
                raise InstanceError(f"{entry.place}{error}") from None
            travel = keywords.get("travel")
            inputs += input_paths(entry.source, travel if _is_path(travel) else None)
            known = published_for(instance, problem.no_return) if problem.is_free else None
            shop = Shop(
                printable(entry.name), instance, entry.published or known, content_of(instance)
            )
            shops[shop.name, shop.content] = shop  # a change can make two cases of a suite one
    return list(shops.values()), inputs


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _rows_of_list(source: Any) -> dict[int, dict[str, str]]:
    """The rows by number if the source is a CSV file with a column `file`, and else nothing."""
    if not (_is_path(source) and str(source).lower().endswith(".csv") and os.path.isfile(source)):
        return {}
    with open(source, encoding="utf-8-sig", errors="replace") as file:
        first = file.readline(10_000)
    separator = max(",;\t", key=first.count)
    header = [cell.strip(' "\r\n').lower() for cell in first.split(separator)]
    if "file" not in header:
        return {}
    try:
        lines = list(csv.reader(read_text(Path(source)).splitlines(), delimiter=separator))
    except csv.Error as error:
        raise InstanceError(f"{source}: cannot be read as CSV: {error}.") from None
    rows = {}
    for number, cells in enumerate(lines[1:], start=2):
        if "".join(cells[len(header) :]).strip():
            raise InstanceError(f"{source}, row {number}: has more cells than the header.")
        if row := {key: c.strip() for key, c in zip(header, cells, strict=False) if c.strip()}:
            if "file" not in row:
                raise InstanceError(f"{source}, row {number}: names no file.")
            rows[number] = row
    if not rows:
        raise InstanceError(f"{source}: lists no case. Give each a row with its file.")
    return rows


def _entries(path: Path, rows: dict[int, dict[str, str]], has_values: bool) -> Iterator[_Entry]:
    read = _CASE_COLUMNS + _VALUE_COLUMNS * has_values
    if unread := sorted({column for row in rows.values() for column in row}.difference(read)):
        warnings.warn(
            f"{path}: not read: {', '.join(map(quote, unread))}. A list of cases has file, travel "
            "and vehicles. Its best, lower_bound and source count with --literature, if no flag "
            "changes the shops.",
            InstanceWarning,
            stacklevel=4,
        )
    names = {row[key] for row in rows.values() for key in ("file", "travel") if key in row}
    folder = _folder_with(names.difference(ALL_NAMES), path)
    layouts = Counter(file for file, _ in {(r["file"], r.get("travel")) for r in rows.values()})
    for number, row in rows.items():
        place, name = f"{path}, row {number}: ", row["file"]
        source = name if name in ALL_NAMES else folder / name
        keywords: dict[str, Any] = {"vehicles": _number(row, "vehicles", place)}
        if "travel" in row:
            keywords["travel"] = folder / row["travel"]
            name += f" + {row['travel']}" * (layouts[name] > 1)
        published = None
        if has_values and "best" in row:
            best, bound = _number(row, "best", place), _number(row, "lower_bound", place)
            if (bound or 0) > best:
                raise InstanceError(f"{place}lower_bound is {bound}, above best, which is {best}.")
            origin = row.get("source", path.name)
            published = Published(name, best, bound, printable(SOURCES.get(origin, origin)))
        yield _Entry(name, source, keywords, published, place)


def _folder_with(names: set[str], listing: Path) -> Path:
    """The folder that has all the files: the list's, the current one, or one below the list's."""

    def has_all(folder: Path) -> bool:
        return all(os.path.exists(folder / name) for name in names)

    for folder in filter(has_all, (listing.parent, Path())):
        return folder
    below = [f for depth in ("*/", "*/*/") for f in listing.parent.glob(depth) if has_all(f)]
    if len(below) != 1:
        return listing.parent  # where loading names the first file that is missing
    message = f"{listing}: its files are not beside it, so those in {below[0]} are taken."
    warnings.warn(message, InstanceWarning, stacklevel=5)
    return below[0]


def _number(row: dict[str, str], column: str, place: str) -> Any:
    if column not in row:
        return None
    try:
        if 0 <= (value := float(row[column].replace(",", "."))) < 1e15:
            return int(value) if value.is_integer() else value
    except ValueError:
        pass
    raise InstanceError(f"{place}{column}: expected a number, got {quote(row[column])}.")
