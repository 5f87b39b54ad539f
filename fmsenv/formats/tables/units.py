"""Time units in headers, titles and cells, and the conversion to one of them."""

import math
import re
from typing import Any, NamedTuple

from fmsenv import fields
from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import warn
from fmsenv.formats.tables.grid import Grid

_MILLISECONDS = {
    "milliseconds": 1,
    "seconds": 1_000,
    "minutes": 60_000,
    "hours": 3_600_000,
    "days": 86_400_000,
}
_SPELLINGS = {
    spelling: unit
    for unit, others in {
        "milliseconds": "ms msec millisecond",
        "seconds": "s sec secs second sek sekunden",
        "minutes": "mn min mins minute minuten",
        "hours": "h hr hrs hour std stunden",
        "days": "d day",
    }.items()
    for spelling in (unit, *others.split())
}
_PER_PIECE = r"(?: (?:per )?(?:pc|pcs|piece|part|unit|job|trip|each|ea))?"
_IN_TITLE = re.compile(r"[(\[](?:[^()\[\]]* in |in )?(\w+)\.?[)\]]|\b(?:in|[Uu]nits?:) (\w+)")


class Timed(NamedTuple):
    """A time whose unit may be unknown."""

    value: float
    unit: str | None


def words(text: str) -> str:
    """The text's words in lower case, with one space between them."""
    return " ".join(re.findall(r"[^\W_]+|#", text[:200].casefold()))


def as_unit(text: str) -> str | None:
    spelled = re.fullmatch(rf"(?:in )?(\w+){_PER_PIECE}", words(text))
    return _SPELLINGS.get(spelled[1]) if spelled else None


def split_unit(header: str) -> tuple[str, str | None]:
    """A header without the unit that it ends in, and that unit: "Time [s]", "time in min"."""
    for gap in re.finditer(r"[\W_]+", header[:200]):
        if gap.start() and (unit := as_unit(header[gap.start() :])):
            return header[: gap.start()], unit
    return header, None


def header_unit(grid: Grid, r: int, c: int) -> str | None:
    """The unit in the label of some times. Brackets there must hold one."""
    label = grid.label(r, c)
    unit = split_unit(f"of {label}")[1]
    if unit is None and re.search(r"[(\[]", label):
        raise InstanceError(
            f"{grid.at(r)}: {quote(label)} has no known time unit. Use s, min, h or days."
        )
    return unit


def title_unit(grid: Grid, header: int) -> str | None:
    """The unit that the table's name, or a title above its header, gives."""
    units = {split_unit(grid.title)[1]}
    for r in range(header):
        title = " ".join(dict.fromkeys(grid.label(r, c) for c in grid.filled(r)))[:1000]
        title = re.sub(r"(?i)(?<=\w)(?<!time)(?<!times)\(s\)", "", title)  # "Part(s)"
        found = [match[1] or match[2] for match in _IN_TITLE.finditer(title)]
        units |= {as_unit(word) for word in found if len(word) > 1 or word in "sh"}
    units.discard(None)
    if len(units) > 1:
        raise InstanceError(
            f"{grid.at(header)}: the titles above give several time units. Put one in the header."
        )
    return units.pop() if units else None


class Units:
    """Reads times, and remembers where each unit was first seen."""

    def __init__(self) -> None:
        self.default: str | None = None  # for times that have no unit
        self.unit: str | None = None  # after `convert`
        self._places: dict[str | None, str] = {}
        self._times: set[Timed] = set()

    def read(self, grid: Grid, r: int, c: int, unit: str | None) -> Timed:
        """The time in a cell, in the given unit unless the cell has its own: "90 s"."""
        text = grid.text(r, c)
        own = re.fullmatch(r"(.{0,40}[\d.]) ?([^\W\d]+)\.?", text)
        if own and (own_unit := as_unit(own[2])):
            text, unit = own[1], own_unit
        time = Timed(grid.number(r, c, "a time", text), unit)
        if time not in self._times:
            fields.as_time(time.value, grid.at(r), [])  # rounding, and its warning, come later
            self._times.add(time)
            if time.value:
                self._places.setdefault(unit, grid.at(r))
        return time

    def convert(self, data: Any, into: str | None = None) -> Any:
        """The data with a number for each Timed, all in one unit."""
        stated = {unit: at for unit, at in self._places.items() if unit}
        if self.default and None in self._places:
            stated.setdefault(self.default, self._places[None])
        if not stated:
            return _convert(data, dict.fromkeys([None, *_MILLISECONDS], 1), 1)
        smallest = min(stated, key=_MILLISECONDS.__getitem__)
        usual = "minutes" if "minutes" in stated else smallest
        sizes = {
            unit: _MILLISECONDS[unit or self.default or usual] for unit in (None, *_MILLISECONDS)
        }
        thousandths = (1000 * value * sizes[unit] / sizes[usual] for value, unit in self._times)
        is_exact = all(math.isclose(t, round(t), abs_tol=0.01) for t in thousandths)
        self.unit = into or (usual if is_exact else smallest)
        notes = []
        if set(stated) != {self.unit}:
            found = "; ".join(f"{unit} in {at}" for unit, at in stated.items())
            notes.append(f"The time units differ ({found}). All are converted to {self.unit}.")
        if None in self._places and not self.default and set(stated) != {"minutes"}:
            notes.append(f"Times with no unit, as in {self._places[None]}, are taken as {usual}.")
        if notes:
            warn(" ".join(notes))
        return _convert(data, sizes, sizes[self.unit])


def _convert(data: Any, sizes: dict[str | None, int], size: int) -> Any:
    if isinstance(data, Timed):
        return data.value if sizes[data.unit] == size else data.value * sizes[data.unit] / size
    if isinstance(data, dict):
        return {key: _convert(value, sizes, size) for key, value in data.items()}
    return [_convert(item, sizes, size) for item in data] if isinstance(data, list) else data
