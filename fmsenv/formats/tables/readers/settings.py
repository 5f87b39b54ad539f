"""The settings table: setting, value. The flags that give a setting take the place of its line."""

import difflib
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.numerals import as_number, is_numeral
from fmsenv.formats.options import SHORTCUTS, Options
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import Measure, as_unit, header_measure, split_unit
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.account import Account, is_description
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.vocabulary.columns import SETTINGS
from fmsenv.formats.tables.words import listed, squash, words
from fmsenv.shop.notices import warn


class Line(NamedTuple):
    """Where a setting's value stands."""

    grid: Grid
    r: int
    c: int
    columns: Columns | None = None  # None for a flag

    @property
    def place(self) -> str:
        return self.grid.at(self.r)

    @property
    def text(self) -> str:
        return self.grid.text(self.r, self.c)

    def label(self, role: str) -> str:
        return self.columns.label(self.r, role) if self.columns else ""

    def cells(self) -> list[int]:
        """The value's column, and those that a list runs on into, under no header."""
        grid, found = self.grid, [self.c]
        while self.columns and grid.label(self.r, c := found[-1] + 1):
            is_item = re.fullmatch(
                r'(?i)\d.*|"?(\d+|unlimited|null|none)"?\]?', grid.label(self.r, c)
            )
            if self.columns.title(c) or (self.r, c) in grid.merged or not is_item:
                break
            found.append(c)
            grid.marks.columns.setdefault(c, "")
        return found


class Settings:
    """The lines by key. A blank value leaves the default."""

    def __init__(self, grid: Grid | None, options: Options, account: Account) -> None:
        self.lines: dict[str, list[Line]] = {}
        if grid is not None and not grid.filled_rows():
            warn(f"{grid.place}: is empty, so every setting has its default.")
        elif grid is not None:
            self._read(settings_columns(grid, options), account)
        flags = dict(options.setting)
        if options.changes.get("time_unit"):
            flags.setdefault("time_unit", options.changes["time_unit"])
        for label, value in flags.items():
            key = setting_key(label)
            if key is None:
                raise InstanceError(
                    f"setting: unknown setting {quote(label)}. {suggest(label, SETTINGS)}"
                )
            self.lines[key] = [_flag_line(key, value)]

    def _read(self, columns: Columns, account: Account) -> None:
        grid, c = columns.grid, columns["value"]
        for r in columns.records:
            label = grid.text(r, columns["setting"])
            key = None if account.is_ignored(label) else setting_key(label)
            if key is None:
                _pass_over(grid.at(r), label, bool(grid.label(r, c)), account)
            elif grid.label(r, c):
                self.lines.setdefault(key, []).append(Line(grid, r, c, columns))
            elif any(other > c and grid.is_number(r, other) for other in grid.filled(r)):
                raise InstanceError(f"{grid.at(r)}: the value is blank, but a number follows it.")

    def line(self, key: str) -> Line | None:
        if key not in self.lines:
            return None
        first, *others = self.lines[key]
        for other in others:
            if other.grid.labels[other.r][other.c :] != first.grid.labels[first.r][first.c :]:
                raise InstanceError(
                    f"{other.place}: {key} is already set, in {first.place}. Keep one."
                )
        return first

    def choice(self, key: str, allowed: Collection[str]) -> str | None:
        line = self.line(key)
        if line and (value := line.text.casefold()) not in allowed:
            raise InstanceError(
                f"{line.place}: unknown {key} {quote(line.text)}. {suggest(value, allowed)}"
            )
        return line and line.text.casefold()

    def is_on(self, key: str) -> bool | None:
        yes, no = keywords.YES.split(), keywords.NO.split()
        answer = self.choice(key, (yes[0], no[0], *yes, *no))
        return None if answer is None else answer in yes

    def time_unit(self) -> str | None:
        line = self.line("time_unit")
        if line and as_unit(line.text) is None:
            raise InstanceError(
                f"{line.place}: unknown unit {quote(line.text)}. Use s, min, h or days."
            )
        return line and as_unit(line.text)

    def time(self, key: str, units: Units) -> Timed | None:
        line = self.line(key)
        if line is None:
            return None
        unit, columns = None, line.columns
        if columns:
            columns.refuse_split_number(line.r, "value")
            unit = header_measure(line.grid, line.r, columns["setting"]).unit
            unit = unit or as_unit(line.label("unit"))
            unit = unit or header_measure(line.grid, columns.header, line.c).unit
        return units.read(line.grid, line.r, line.c, Measure(unit))

    def plain_values(self, units: Units) -> dict[str, Any]:
        """The keys of the instance format that depend on no other table."""
        values: dict[str, Any] = {}
        for key in self.lines:
            if key in ("load_time", "unload_time"):
                values[key] = self.time(key, units)
            elif key in ("version", "max_jobs", "rule", "vehicles") and (line := self.line(key)):
                values[key] = _number_or_word(line)
            elif key.endswith("_capacity") and (line := self.line(key)):
                values[key] = _capacities(line)
            elif key == "stay_at_station":
                values[key] = self.is_on(key)
            elif key == "name" and (line := self.line(key)):
                values[key] = line.grid.name(line.r, line.c).text
        return values

    def places(self) -> Mapping[str, str]:
        return {key: lines[0].place for key, lines in self.lines.items()}


@lru_cache(maxsize=256)
def setting_key(label: str) -> str | None:
    bare = re.split(r"[(\[]", label, maxsplit=1)[0]
    for text in map(squash, (bare, split_unit(label)[0])):
        for key in SETTINGS:
            if text == squash(key):
                return key
        for key, others in SETTINGS.items():
            if text in listed(others):
                return key
    return None


def settings_columns(grid: Grid, options: Options) -> Columns:
    """The header may be missing, since the settings' names show where the table is."""
    columns = Columns(grid, "settings", options)
    r = grid.filled_rows()[0]
    c = grid.filled(r)[0]
    is_bare = setting_key(grid.label(r, c)) and not setting_key(grid.label(r, c + 1))
    if is_bare and not columns.is_complete:
        columns = Columns(grid, "settings", options, header=r - 1)
        columns.assign("setting", c)
        columns.assign("value", c + 1)
        return columns
    for role in ("setting", "value", "unit"):
        columns.take(role)
    columns.require()
    return columns


def _flag_line(key: str, value: Any) -> Line:
    if isinstance(value, list | tuple):
        value = ", ".join(map(str, value))
    flag = f"--{key.replace('_', '-')}" if key in SHORTCUTS else f"--setting {key}"
    return Line(Grid(flag, "", [[value]], is_flag=True), 0, 0)


def _pass_over(place: str, label: str, has_value: bool, account: Account) -> None:
    """A slip of the pen is an error, and a setting that we lack a warning."""
    what = f"the setting {quote(label)}"
    if account.is_ignored(label):
        account.passed(what)
    elif not label or difflib.get_close_matches(words(label), map(words, SETTINGS), cutoff=0.85):
        raise InstanceError(f"{place}: unknown setting {quote(label)}. {suggest(label, SETTINGS)}")
    elif has_value and is_description(label):
        account.passed(what)
    elif has_value:
        account.left_out(place, what, label, suggest(label, SETTINGS))


def _number_or_word(line: Line) -> Any:
    if line.columns:
        line.columns.refuse_split_number(line.r, "value")
    if is_numeral(line.text):
        return line.grid.number(line.r, line.c, "a number", whole=True)
    return word_or_none(line.text)


def _capacities(line: Line) -> Any:
    """One value, or one per machine."""
    cells = [line.grid.text(line.r, c) for c in line.cells()]
    if len(cells) == 1 and re.fullmatch(r"\d+,0+", cells[0]):
        cells = [cells[0].replace(",", ".")]
    items = re.findall(r"[^\s,;|\[\]\"']+", " ".join(cells)[:5000])
    values = [as_number(x, line.place, None) if is_numeral(x) else word_or_none(x) for x in items]
    return values[0] if len(values) == 1 else values


def word_or_none(text: str) -> str | None:
    return None if text.casefold() in ("null", "none") else text
