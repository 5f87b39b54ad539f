"""A travel table that holds distances, and the speed that makes them times."""

import re

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import MILLISECONDS, as_unit, shown_beside
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.readers.settings import Line
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import mentions, words
from fmsenv.shop.notices import warn

_METRES = {word: size for size, each in keywords.METRES.items() for word in each.split()}
_LENGTH = "|".join(_METRES)
_IN_CAPTION = pattern(
    rf"(?i:[(\[](?:in |en )?({_LENGTH})[)\]])|(?:^|\b(?:in|en) |[ _,])({_LENGTH})$"
    r"|(?i:\b(met(?:re|er|ro)s?|metern|metri|feet)\b)"
)
_IN_CELL = pattern(rf"(?i)(.*\d) ?({_LENGTH})\.?")
_SPEED_UNIT = pattern(rf"(?:^| )({_LENGTH}) (?:(?:per|pro|par|por) )?(\w+)$")


def length_in(captions: list[str]) -> str | None:
    """The unit of length that a caption or a cell names."""
    found = (_IN_CAPTION.search(caption[:200]) for caption in captions)
    return next((match[match.lastindex or 0].lower() for match in found if match), None)


def distance_sign(captions: list[str]) -> str | None:
    """The caption which shows that a table with no time unit holds distances."""
    says_times = any(mentions(caption, keywords.TIMES) for caption in captions)
    for caption in captions:
        if length_in([caption]) or (mentions(caption, keywords.DISTANCES) and not says_times):
            return caption
    return None


def cell_length(grid: Grid, r: int, c: int) -> tuple[str | None, str | None]:
    """The number's text and the unit of length, if the cell or its number format has one."""
    if own := _IN_CELL.fullmatch(grid.label(r, c)[:60]):
        return own[1], own[2].lower()
    shown = shown_beside(grid.formats.get((r, c), "")).lower()
    return None, shown if shown in _METRES else None


class Speed:
    """Without a unit, it is in the table's unit of length for each of the shop's unit of time."""

    def __init__(self, line: Line, length: str | None, units: Units) -> None:
        number, unit = re.split(r" ?(?=[^\W\d]|$)", line.text, maxsplit=1)
        self._value = line.grid.number(line.r, line.c, "a speed such as 1.2 m/s", number)
        if not 0 < self._value < 10**9:
            raise InstanceError(f"{line.place}: expected a speed above 0, got {self._value}.")
        self._length, self._units = length, units
        self._own_length = self._unit = None
        shown = shown_beside(line.grid.formats.get((line.r, line.c), ""))
        beside = re.sub(r"^[^(\[]*?(?=[(\[]| m\b| km\b|$)", "", line.label("setting"))
        if unit := unit or shown or line.label("unit") or beside:
            found = _SPEED_UNIT.search(words(unit).replace("kmh", "km h"))
            if not found or not as_unit(found[2]):
                raise InstanceError(
                    f"{line.place}: {quote(unit)} is no unit of speed. Use m/s, m/min or km/h."
                )
            self._own_length, self._unit = found[1], as_unit(found[2])
        else:
            warn(
                f"{line.place}: the speed has no unit, so it is taken as {length or 'distance'} "
                "for each unit of the shop's times. Write it as 1.2 m/s or 60 m/min."
            )

    def time(self, grid: Grid, r: int, c: int) -> Timed:
        text, own = cell_length(grid, r, c)
        distance = grid.number(r, c, "a distance", text)
        length = own or self._length
        if length and (into := self._own_length or self._length):
            distance *= _METRES[length] / _METRES[into]
        if self._unit in (None, "minutes"):
            return self._units.add(Timed(distance / self._value, self._unit), grid, r)
        milliseconds = distance / self._value * MILLISECONDS[self._unit]
        if unit := self._units.default:  # to the three decimals that a time keeps
            return self._units.add(
                Timed(round(milliseconds / MILLISECONDS[unit], 3), unit), grid, r
            )
        return self._units.derived(milliseconds / 1000, grid, r)
