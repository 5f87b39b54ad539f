"""Cells that hold a moment: a date, or a number in shop time."""

import datetime
import re
from collections.abc import Sequence

from fmsenv.errors import InstanceError, as_flag, quote
from fmsenv.formats.numerals import BLANKS, is_numeral
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.dates import Dates, is_date, is_day_number, time_of_day
from fmsenv.formats.tables.cells.measures import header_measure, split_unit
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.columns import Columns, Fit
from fmsenv.formats.tables.headers.time_columns import holds_time
from fmsenv.formats.tables.vocabulary import TIMES
from fmsenv.formats.tables.words import mentions, words
from fmsenv.shop.limits import MAX_TOTAL_TIME
from fmsenv.shop.notices import warn

_NEVER = pattern(
    r"00?[./-]?00?[./-]?0000|0000-00-00|(9999-12-31|(0001|1753)-01-01|(31.12|12.31).9999).*"
    r"|0?1.0?1.(0001|1753).*|99991231|NULL|\\N|NaT|[nN]/[aA]"
)
_DATE_WORDS = "date datum termin fecha data echeance scadenza deadline"


class Moments:
    def __init__(self, dates: Dates, units: Units, has_start: bool) -> None:
        self.dates, self.has_start, self._units = dates, has_start, units
        self._day_numbers: dict[tuple[str, int], bool] = {}

    @staticmethod
    def is_blank(label: str) -> bool:
        """ERP systems write NULL, 00.00.0000 or their first or last possible day for no date."""
        return label in BLANKS or bool(_NEVER.fullmatch(label))

    def is_dated(self, columns: Columns, r: int, c: int) -> bool:
        label = columns.grid.label(r, c)
        if self.is_blank(label):
            return False
        return is_date(label) or (is_day_number(label) and self._counts_days(columns, c))

    def _counts_days(self, columns: Columns, c: int) -> bool:
        """Whether a column's numbers are dates that have lost their format, and not shop times."""
        grid, title = columns.grid, columns.title(c)
        if (grid.place, c) not in self._day_numbers:
            numbers = [label for label in columns.values(c) if is_numeral(label)]
            may_be = all(map(is_day_number, numbers)) and not split_unit(title)[1]
            is_named = mentions(title, _DATE_WORDS)
            self._day_numbers[grid.place, c] = may_be and (is_named or self.has_start)
            if may_be and not is_named:
                warn(
                    f"{grid.place}: the numbers in {quote(title)}, such as {numbers[0]}, are taken "
                    f"as {'dates' if self.has_start else 'shop times'}, but could be "
                    f"{'shop times' if self.has_start else 'dates'}. Put their unit in the "
                    "header, or format them as dates."
                )
        return self._day_numbers[grid.place, c]

    def fit(self, columns: Columns) -> Fit:
        grid = columns.grid
        return columns.mostly(
            lambda r, c: (
                self.is_blank(grid.label(r, c))
                or is_date(grid.label(r, c))
                or holds_time(grid, r, c)
            )
        )

    def take_clock(self, columns: Columns, role: str) -> None:
        """The time of day may stand in the column after the date: "Due date", "Due time"."""
        grid, c = columns.grid, columns[role] + 1
        is_clock = columns.mostly(lambda r, c: not grid.is_number(r, c) and time_of_day(grid, r, c))
        stem = words(columns.title(c - 1)).partition(" ")[0]
        own = set(words(columns.title(c)).split())
        is_named = own <= {stem, "uhrzeit", "heure", "hora", "ora", *TIMES.split()}
        if c in columns.unread() and is_named and is_clock(c):
            columns.assign(f"{role} (time)", c)

    def at(self, columns: Columns, r: int, role: str) -> str | Timed | None:
        """ISO text for a date, and None for an empty cell."""
        grid, c = columns.grid, columns[role]
        label = grid.label(r, c)
        if self.is_blank(label):
            return None
        is_clock = isinstance(grid.cell(r, c), datetime.time) or re.match(r"\d\d?:\d\d", label)
        if self.is_dated(columns, r, c) or is_clock or not holds_time(grid, r, c):
            date, beside = self.dates.read(grid, r, c), f"{role} (time)"
            if self.is_blank(columns.label(r, beside)) or "T" in date:
                return date
            if (clock := time_of_day(grid, r, columns[beside])) is None:
                found = quote(columns.label(r, beside))
                raise InstanceError(f"{grid.at(r)}: expected a time such as 06:00, got {found}.")
            return date if clock == "00:00:00" else f"{date}T{clock}"  # an ERP's "no time"
        measure = header_measure(grid, columns.header, c, columns.is_named(role))
        return self._units.read(grid, r, c, measure, MAX_TOTAL_TIME)

    def lacks_start(self, columns: Columns, roles: Sequence[str]) -> list[str]:
        """The roles whose dates cannot be read, for want of a start."""
        return [
            role
            for role in roles
            if not self.has_start
            and role in columns
            and any(self.is_dated(columns, r, columns[role]) for r in columns.records)
        ]

    def ask_for_start(self, place: str, what: str, columns: Columns | None = None) -> None:
        """`columns` may have dates that suggest one."""
        flags = as_flag("start", f"{self._earliest(columns) or '2027-01-04'} 06:00")
        if not self._units.is_known:
            flags += " --setting time_unit=min"
        warn(
            f"{place}: {what} is not read, because the plan has no start. Say when it begins, "
            f"as in {flags}, or with the setting start.",
            what,
        )

    def _earliest(self, columns: Columns | None) -> str | None:
        if columns is None:
            return None
        roles = [role for role in ("release", "due", "from", "date") if role in columns]
        cells = [(r, columns[role]) for role in roles for r in columns.records[:1000]]
        try:
            dated = (cell for cell in cells if self.is_dated(columns, *cell))
            return min((self.dates.read(columns.grid, *cell)[:10] for cell in dated), default=None)
        except InstanceError:
            return None
