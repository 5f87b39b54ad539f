"""A column of times, with the unit that its header, a title or another column gives it."""

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.tables.cells.grid import Dated, Grid
from fmsenv.formats.tables.cells.measures import (
    Measure,
    as_measure,
    as_unit,
    header_measure,
    title_base,
    title_unit,
    without_measure,
)
from fmsenv.formats.tables.cells.units import Timed, Units, is_time
from fmsenv.formats.tables.headers.columns import Columns, Fit
from fmsenv.formats.tables.vocabulary.keywords import LOTS, PIECES
from fmsenv.formats.tables.words import has_word, listed, mentions, squash, words
from fmsenv.shop.limits import MAX_TIME
from fmsenv.shop.notices import warn

_VAGUE = ("s", "h", "d", "std", "hp", "mp", "ph", "pm")  # also sizes, shifts and "standard"
_UNIT_WORDS = "unit units uom um einheit unite unidad unita format"
_FOR_ALL = "unit,units,uom,time unit,time uom,unit measure,zeiteinheit,einheit,unité,unité temps,"
_FOR_ALL += "unidad,unidad tiempo,unità,unità tempo,um,timuomcod"


def holds_time(grid: Grid, r: int, c: int) -> bool:
    return grid.is_number(r, c) or isinstance(grid.cell(r, c), Dated) or is_time(grid.label(r, c))


def time_fit(columns: Columns) -> Fit:
    return columns.mostly(lambda r, c: holds_time(columns.grid, r, c))


class TimeColumn:
    """Made once the table's other roles are taken, since it looks through what is left."""

    def __init__(self, columns: Columns, role: str, units: Units) -> None:
        self._columns, self._role, self._units = columns, role, units
        grid, c = columns.grid, columns[role]
        measure = header_measure(grid, columns.header, c, columns.is_named(role))
        if (columns.table, role) == ("routes", "time"):
            if measure.per == 1 and "base" not in columns and not measure.is_rate:
                measure = measure._replace(per=title_base(grid, columns.header))
            if has_word(columns.title(c), LOTS):
                warn(
                    f"{grid.at(columns.header)}: {quote(columns.title(c))} is read as the time for "
                    "one job. If it is for a lot, name the lot's size with --column base=NAME.",
                    None if "base" in columns else "the size of the lots that the times are for",
                )
        if columns.has_unit_row:
            below = header_measure(grid, columns.header + 1, c).unit
            measure = measure._replace(unit=below or measure.unit)
        above = as_unit(grid.label(columns.header - 1, c))
        self._title_unit = above or title_unit(grid, columns.header)
        self.measure = measure
        self._unit_column = _unit_column(columns, role, role != "setup" or not measure.unit)
        self._strange: set[str] = set()
        if self._unit_column is not None:
            grid.marks.columns.setdefault(self._unit_column, "unit")

    @property
    def has_unit(self) -> bool:
        return bool(self.measure.unit or self._title_unit or self._unit_column is not None)

    def borrow_unit(self, other: "TimeColumn") -> None:
        """A set-up with no unit is in that of the processing time beside it."""
        self.measure = self.measure._replace(unit=other.measure.unit)

    def at(self, r: int, per: float = 1, most: int = MAX_TIME) -> Timed:
        """The row's time for one piece, if the cell gives it for `per` pieces."""
        columns, measure = self._columns, self.measure
        columns.refuse_split_number(r, self._role)
        if self._unit_column is not None:
            measure = self._row_measure(r, columns.grid.label(r, self._unit_column))
        if self._role == "setup":  # once for the lot, whatever a shared unit says of pieces
            measure = Measure(measure.unit)
        if per != 1 or (self._title_unit and not measure.unit):
            measure = Measure(measure.unit or self._title_unit, measure.per * per, measure.is_rate)
        return self._units.read(columns.grid, r, columns[self._role], measure, most)

    def _row_measure(self, r: int, text: str) -> Measure:
        own, header, place = as_measure(text), self.measure, self._columns.grid.at(r)
        if own is None:
            if words(text) and not has_word(text, PIECES) and text not in self._strange:
                self._strange.add(text)
                warn(
                    f"{place}: {quote(text)} is no known time unit, so its rows are read as if "
                    "they had none. Use s, min, h or days.",
                    f"the unit {quote(text)}",
                )
            return header
        if header.unit not in (None, own.unit):
            raise InstanceError(f"{place}: the row says {own.unit}, but the header {header.unit}.")
        return own._replace(per=own.per * header.per)


def _unit_column(columns: Columns, role: str, may_share: bool) -> int | None:
    """The column of units that is named after the times, follows them, or serves the whole row."""
    grid, c = columns.grid, columns[role]
    found = []
    for u in columns.unread():
        title = columns.title(u)
        if mentions(title, _UNIT_WORDS) or squash(title) in listed(_FOR_ALL):
            if any(map(as_measure, set(columns.values(u)))):
                found.append(u)
        elif (labels := set(columns.values(u))) and 2 * sum(
            map(bool, map(as_measure, labels))
        ) > len(labels):
            is_sure = any(words(x) not in _VAGUE for x in labels) and all(map(as_measure, labels))
            if is_sure or u == c + 1:
                found.append(u)
            else:
                grid.marks.guesses.setdefault(u, "")
    stems = {x: _stem(columns.title(x)) for x in grid.filled(columns.header) if x not in found}
    timed = {x: stem for x, stem in stems.items() if stem and time_fit(columns)(x)} if found else {}

    def owner(u: int) -> int | None:
        title = squash(columns.title(u))
        named = [x for x, stem in timed.items() if stem in title and title not in listed(_FOR_ALL)]
        named = [x for x in named if timed[x] != "time"] or named
        if named:
            return max(named, key=lambda x: len(timed[x]))
        return u - 1 if len(found) > 1 and u - 1 in timed else None

    owners = {u: owner(u) for u in found}
    own = [u for u in found if owners[u] == c] or [
        u for u in found if may_share and owners[u] is None
    ]
    for u in found:
        if owners[u] is None or (not own and grid.marks.columns.get(owners[u] or 0) != "setup"):
            grid.marks.guesses.setdefault(u, "")  # if nothing takes it, it is no mere description
    return own[0] if own else None


def _stem(title: str) -> str:
    """What a unit's header repeats of its time's: "run" of "Run time"."""
    whole = squash(without_measure(title))
    return whole.removesuffix("time").removesuffix("zeit") or whole
