"""Cells that hold a moment: a date, or a number in shop time."""

import datetime
import re
from collections.abc import Sequence

from fmsenv.errors import InstanceError, as_flag, quote
from fmsenv.formats.numerals import BLANKS, is_numeral
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.date_codes import decode_dates
from fmsenv.formats.tables.cells.dates import Dates, is_date, is_day_number, time_of_day
from fmsenv.formats.tables.cells.measures import header_measure, split_unit
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.columns import Columns, Fit
from fmsenv.formats.tables.headers.roles import roles_of
from fmsenv.formats.tables.headers.time_columns import holds_time
from fmsenv.formats.tables.vocabulary.keywords import TIMES
from fmsenv.formats.tables.words import mentions, words
from fmsenv.shop.limits import MAX_TOTAL_TIME
from fmsenv.shop.notices import remark, warn

_NEVER = pattern(
    r"00?[./-]?00?[./-]?0000|0000-00-00|(9999-12-31|(0001|1753)-01-01|(31.12|12.31).9999).*"
    r"|0?1.0?1.(0001|1753).*|9999(1231|9999)|(1899-12-3.|1900-01-01|1970-01-01)( 00:00(:00)?)?"
    r"|0?1.0?1.(1900|1970)|NULL|\\N|NaT|[nN]/[aA]"
)
_DATE_WORDS = "date datum termin fecha data echeance scadenza deadline"


def clock_fit(columns: Columns) -> Fit:
    """The fit of a column of times of day. A bare number is one only in the form 0600 or 1400."""
    grid = columns.grid

    def is_clock(r: int, c: int) -> object:
        is_plain = grid.is_number(r, c) and not re.fullmatch(r"\d{3,4}|\d{6}", grid.label(r, c))
        return not is_plain and time_of_day(grid, r, c)

    return columns.mostly(is_clock)


class Moments:
    """Reads moments.

    Attributes:
        start: when the plan begins, as ISO text, or None.
        is_ours: whether the tables have a `version`, as those have that we write. In them a
            number or a time of day means just what it says.
    """

    def __init__(self, dates: Dates, units: Units, start: str | None, is_ours: bool) -> None:
        self.dates, self.start, self.is_ours, self._units = dates, start, is_ours, units
        self._codes: dict[tuple[str, int], dict[str, str | None]] = {}

    @staticmethod
    def is_blank(label: str) -> bool:
        """ERP systems write NULL, 00.00.0000 or their first or last possible day for no date."""
        return label in BLANKS or bool(_NEVER.fullmatch(label))

    def is_dated(self, columns: Columns, r: int, c: int) -> bool:
        label = columns.grid.label(r, c)
        return not self.is_blank(label) and (is_date(label) or label in self._coded(columns, c))

    def _coded(self, columns: Columns, c: int) -> dict[str, str | None]:
        """The column's labels that are dates without looking so, each with a text that does."""
        key = columns.grid.place, c
        if key not in self._codes:
            labels = [x for x in dict.fromkeys(columns.values(c)) if not self.is_blank(x)]
            others = [label for label in labels if not is_date(label)]
            has_zero = "0" in others and columns.table == "orders" and not self.is_ours
            others = [label for label in others if not (has_zero and label == "0")]
            has_unit = split_unit(columns.title(c))[1]
            codes = {} if has_unit or not others else self._decode(columns, c, others)
            if has_zero and not has_unit and (codes or any(map(is_date, labels))):
                remark(f"{columns.grid.place}: 0 in {quote(columns.title(c))} means no date.")
                codes["0"] = None
            self._codes[key] = codes
        return self._codes[key]

    def _decode(self, columns: Columns, c: int, labels: list[str]) -> dict[str, str | None]:
        title, numbers = columns.title(c), list(filter(is_numeral, labels))
        is_named = mentions(title, _DATE_WORDS)
        said = (
            f"{columns.grid.place}: the values in {quote(title)}, such as {(numbers or labels)[0]},"
        )
        way_out = "Put their unit in the header, or write them as dates."
        if numbers and all(map(is_day_number, numbers)):
            if not is_named:
                taken, other = ("dates", "shop times") if self.start else ("shop times", "dates")
                warn(f"{said} are taken as {taken}, but could be {other}. {way_out}")
            return {number: number for number in numbers if is_named or self.start}
        if not self.start or (numbers and self.is_ours):
            if is_named and any(len(number) > 5 and number.isdigit() for number in numbers):
                warn(f"{said} are taken as shop times, and not as dates. {way_out}")
            return {}
        ends = not {"due", "to"}.isdisjoint(roles_of(title, columns.table))
        start = datetime.date.fromisoformat(self.start[:10])
        is_decimal = not is_named and any(re.fullmatch(r"\d+[.,]\d", x) for x in numbers)
        if not is_decimal and (found := decode_dates(labels, start, self.dates.order, ends)):
            form, dates = found
            first = dates[(numbers or labels)[0]]
            warn(f"{said} are taken as dates ({form}): that one is {first}. {way_out}")
            return dict(dates)
        if numbers and (is_named or any(re.match(r"\d{6}", number) for number in numbers)):
            warn(
                f"{said} are no dates that we know, so they are taken as shop time: the working "
                f"time since the start. {way_out}",
                f"any dates that {quote(title)} stands for",
            )
        return {}

    def fit(self, columns: Columns) -> Fit:
        grid = columns.grid
        return columns.mostly(
            lambda r, c: (
                self.is_blank(grid.label(r, c))
                or is_date(grid.label(r, c))
                or holds_time(grid, r, c)
                or self.is_dated(columns, r, c)
            )
        )

    def take_clock(self, columns: Columns, role: str) -> None:
        """The time of day may stand in the column after the date: "Due date", "Due time"."""
        c = columns[role] + 1
        stem = words(columns.title(c - 1)).partition(" ")[0]
        own = set(words(columns.title(c)).split())
        is_named = own <= {stem, "uhrzeit", "heure", "hora", "ora", *TIMES.split()}
        if c in columns.unread() and is_named and clock_fit(columns)(c):
            columns.assign(f"{role} (time)", c)

    def at(self, columns: Columns, r: int, role: str) -> str | Timed | None:
        """ISO text for a date, and None for an empty cell."""
        grid, c = columns.grid, columns[role]
        label = grid.label(r, c)
        coded = self._coded(columns, c)
        if self.is_blank(label) or coded.get(label, label) is None:
            return None
        is_clock = isinstance(grid.cell(r, c), datetime.time) or re.match(r"\d\d?:\d\d", label)
        if self.is_dated(columns, r, c) or is_clock or not holds_time(grid, r, c):
            date, beside = self.dates.read(grid, r, c, coded.get(label)), f"{role} (time)"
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
            if not self.start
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
