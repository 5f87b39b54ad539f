"""Times as cells hold them, and their conversion to one unit."""

import math
import re
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.durations import cell_seconds, seconds_in
from fmsenv.formats.tables.cells.grid import Dated, Grid
from fmsenv.formats.tables.cells.measures import (
    CLOCK,
    MILLISECONDS,
    SYMBOLS,
    Measure,
    as_measure,
    shown_beside,
)
from fmsenv.shop import fields
from fmsenv.shop.limits import MAX_TIME
from fmsenv.shop.notices import warn

_WITH_UNIT = pattern(r"(.{0,40}?[\d.]) ?([^\W\d][\w/ ]{0,30})\.?")
_ON_A_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,6})?))?", re.ASCII)


class Timed(NamedTuple):
    """A time whose unit may be unknown."""

    value: float
    unit: str | None


def is_time(label: str) -> bool:
    """Whether it is a number with a unit, or reads like a clock."""
    own = _WITH_UNIT.fullmatch(label)
    has_unit = own and label.lstrip("-")[:1].isdigit() and as_measure(own[2])
    return bool(has_unit or re.search(r"\d:\d\d", label) or seconds_in(label) is not None)


class Units:
    """Reads times, and remembers where each unit was first seen."""

    def __init__(self, default: str | None = None) -> None:
        self.default = default  # for times that have no unit
        self.unit = default  # of them all, after `convert`
        self._places: dict[str | None, str] = {}
        self._times: set[Timed] = set()
        self._has_derived = False

    @property
    def is_known(self) -> bool:
        return bool(self.default or self._has_derived or self._places.keys() - {None})

    def read(self, grid: Grid, r: int, c: int, measure: Measure, most: int = MAX_TIME) -> Timed:
        """The time in a cell, in the given measure unless the cell has its own: "90 s"."""
        label = grid.label(r, c)
        text = None
        if label[-1:].isalpha() or not grid.is_number(r, c):
            seconds = self._seconds(grid, r, c, measure.unit)
            if seconds is not None:
                return self.derived(seconds / measure.per, grid, r, most)
            own = _WITH_UNIT.fullmatch(grid.text(r, c))
            if own and (found := as_measure(own[2])):
                text, measure = own[1], found._replace(per=found.per * measure.per)
        elif (r, c) in grid.formats:
            measure = _formatted(grid, r, c, measure)
        value = grid.number(r, c, "a time", text)
        if measure.unit == CLOCK:
            if value:
                raise InstanceError(f"{grid.at(r)}: expected {CLOCK}, got {quote(label)}.")
            return Timed(0, None)
        if measure.is_rate and not value:
            raise InstanceError(f"{grid.at(r)}: a rate of 0 pieces gives no time.")
        value = 1 / value if measure.is_rate else value
        each = value if measure.per == 1 else value / measure.per
        return self.add(Timed(each, measure.unit), grid, r, most)

    def add(self, time: Timed, grid: Grid, r: int, most: int = MAX_TIME) -> Timed:
        if time not in self._times:
            least = 0 if most == MAX_TIME else -most  # a due date may lie before the start
            fields.as_time(time.value, grid.at(r), [], most, least)  # rounding is warned of later
            self._times.add(time)
        if time.value and time.unit not in self._places:
            self._places[time.unit] = grid.at(r)
        return time

    def derived(self, seconds: float, grid: Grid, r: int, most: int = MAX_TIME) -> Timed:
        """A time from a clock or a speed, which has no say in the shop's unit."""
        fields.as_time(seconds, grid.at(r), [], most)
        self._has_derived = True
        self._times.add(time := Timed(seconds, "seconds"))
        return time

    def _seconds(self, grid: Grid, r: int, c: int, unit: str | None) -> float | None:
        """Of a cell such as 1:15:30 or 1 h 15 min."""
        cell, label = grid.cell(r, c), grid.label(r, c)
        if isinstance(cell, Dated):
            shown = grid.formats.get((r, c), "s")
            if unit in ("minutes", "seconds") and "h" in shown and "s" not in shown:
                raise InstanceError(
                    f"{grid.at(r)}: column {c + 1} is in {unit}, but holds a clock time in hours "
                    f"and minutes, {label}. Format it as h:mm:ss, or type the plain number."
                )
            return cell_seconds(cell)
        clock = _ON_A_CLOCK.fullmatch(label)
        if clock is None:
            return seconds_in(label)
        sixtieths = 60 * int(clock[1]) + int(clock[2])
        if clock[3]:
            return 60 * sixtieths + float(clock[3].replace(",", "."))
        unit = unit or self.default
        if sixtieths and unit not in ("hours", "minutes"):
            raise InstanceError(
                f"{grid.at(r)}: {quote(label)} may be h:mm or m:ss. Put (h:mm) or (mm:ss) in the "
                "header, or give --setting time_unit=h or --setting time_unit=min."
            )
        return sixtieths * (60 if unit == "hours" else 1)

    def convert(self, data: Any, into: str | None = None) -> Any:
        """The data with a number for each Timed, all in one unit."""
        stated = {unit: at for unit, at in self._places.items() if unit}
        if self.default and None in self._places:
            stated.setdefault(self.default, self._places[None])
        if not stated and not self._has_derived:
            self.unit = into or self.default
            return _convert(data, dict.fromkeys([None, *MILLISECONDS], 1), 1)
        smallest = min(stated, key=MILLISECONDS.__getitem__, default=self.default or "minutes")
        usual = "minutes" if "minutes" in stated else smallest
        sizes = {unit: MILLISECONDS[unit or self.default or usual] for unit in (None, *SYMBOLS)}

        def is_exact(into: str) -> bool:
            thousandths = (1000 * value * sizes[unit] / sizes[into] for value, unit in self._times)
            return all(math.isclose(t, round(t), abs_tol=0.01) for t in thousandths)

        finer = ["seconds"] * (self._has_derived and sizes[smallest] > sizes["seconds"])
        self.unit = into or next(filter(is_exact, (usual, smallest, *finer)), smallest)
        notes = []
        if stated.keys() - {self.unit}:
            found = "; ".join(f"{unit} in {at}" for unit, at in stated.items())
            notes.append(f"The time units differ ({found}). All are converted to {self.unit}.")
        is_guessed = None in self._places and not self.default
        if is_guessed and set(stated) != {"minutes"}:
            notes.append(
                f"Times with no unit, as in {self._places[None]}, are taken as {usual}. "
                "--setting time_unit=min gives them one."
            )
        if notes:
            warn(
                " ".join(notes),
                "the unit of some times" if is_guessed and usual != "minutes" else None,
            )
        return _convert(data, sizes, sizes[self.unit])


def _formatted(grid: Grid, r: int, c: int, measure: Measure) -> Measure:
    """With the unit that the cell's number format shows."""
    shown = shown_beside(grid.formats[r, c])
    own = as_measure(shown)
    if own is None:
        if any(map(str.isalpha, shown)):
            raise InstanceError(
                f"{grid.at(r)}: the number format in column {c + 1} shows {quote(shown)}, which "
                "is no time unit. Use s, min, h or days."
            )
        return measure
    if measure.unit not in (None, own.unit):
        raise InstanceError(
            f"{grid.at(r)}: the number format in column {c + 1} says {own.unit}, but the table "
            f"{measure.unit}. Mend one of them."
        )
    return own._replace(per=own.per * measure.per)


def _convert(data: Any, sizes: dict[str | None, int], size: int) -> Any:
    if isinstance(data, Timed):
        return data.value if sizes[data.unit] == size else data.value * sizes[data.unit] / size
    if isinstance(data, dict):
        return {key: _convert(value, sizes, size) for key, value in data.items()}
    return [_convert(item, sizes, size) for item in data] if isinstance(data, list) else data
