"""The tables shifts, overtime and breaks. A row is working time, a break, or a day off."""

import datetime
import re
from collections.abc import Iterator, Mapping

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import BLANKS, is_numeral
from fmsenv.formats.tables.cells.dates import as_clock, clock_text, is_date, time_of_day
from fmsenv.formats.tables.cells.measures import MILLISECONDS, Measure, header_measure
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.cells.weekdays import parity_of, weekday, weekdays_in
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.headers.roles import roles_of
from fmsenv.formats.tables.readers.hours import DAY, Hours, without_break
from fmsenv.formats.tables.readers.row_kinds import Kind, row_kinds
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import has_word, mentions, words
from fmsenv.shop.calendar import WEEKDAYS
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import remark, warn

_LONG_SHIFT = 16 * 3600  # beyond it, one that ends the next day is likelier a slip


class ShiftTable:
    """Reads the table when it is made.

    Attributes:
        shifts, breaks: its rows of those kinds. A closed day with a date is a break of 24 hours.
    """

    def __init__(
        self,
        columns: Columns,
        moments: Moments,
        stations: Stations,
        rotas: Mapping[str, tuple[str, ...]],
    ) -> None:
        """`rotas` has the machines that follow each named set of shifts, by its folded name."""
        self._columns, self._grid = columns, columns.grid
        self._moments, self._stations, self._rotas = moments, stations, rotas
        self.shifts: list[Hours] = []
        self.breaks: list[Hours] = []
        self._take_columns()
        self._day_names = " ".join(dict.fromkeys(columns.values(columns.get("days"))))
        for r, kind in row_kinds(columns).items():
            scope = None if kind is Kind.UNUSED else self._scope(r)
            if scope and scope.days:
                self._read_row(r, scope, kind)

    def _take_columns(self) -> None:
        columns, grid = self._columns, self._grid
        has_clock = columns.mostly(lambda r, c: self._clock(r, c) or _ranges(grid.label(r, c)))
        is_dated = columns.mostly(lambda r, c: self._moments.is_dated(columns, r, c))
        columns.take("from", has_clock)
        if columns.take("to", has_clock) is None and columns.take("duration") is None:
            columns.take("to")
        columns.require()
        for role in ("days", "date"):
            columns.take(role)
        for role in ("first_day", "last_day"):
            columns.take(role, lambda c: is_dated(c) or not columns.values(c))
        columns.take("station")
        columns.take("weeks", columns.mostly(lambda r, c: parity_of(grid.label(r, c)) is not None))
        self._break_columns = [
            c for c in columns.unread() if columns.table != "breaks" and _is_break_time(columns, c)
        ]
        for c in self._break_columns:
            columns.assign(f"break {c + 1}", c)
        for c in columns.unread() if "days" not in columns else ():
            if (
                day := weekday(columns.title(c), " ".join(grid.labels[columns.header]))
            ) is not None:
                columns.assign(WEEKDAYS[day], c)  # with a mark where that day is worked
        for c in columns.unread():
            labels = set(columns.values(c))
            if "rota" not in columns and not self._rotas.keys().isdisjoint(map(fold, labels)):
                columns.assign("rota", c)
            elif "weeks" not in columns and any(map(parity_of, labels)):
                columns.assign("weeks", c)
            elif "station" not in columns and any(
                x in self._stations for x in labels if x.strip("0123456789")
            ):
                columns.assign("station", c)
        if not any(day in columns for day in WEEKDAYS):
            columns.take_by_cells("days", lambda label: len(label) > 2 and weekdays_in(label))

    def _scope(self, r: int) -> Hours | None:
        """The days and machines for which a row holds. None if no machine follows it."""
        columns, grid = self._columns, self._grid
        scope = Hours(grid.at(r), 0, DAY)
        if not self._stations.means_all(columns.label(r, "station")):
            scope = scope._replace(stations=self._stations.at(grid, r, columns["station"]))
        elif rota := fold(columns.label(r, "rota")):
            if rota not in self._rotas:
                remark(f"{grid.at(r)}: no machine works {quote(columns.label(r, 'rota'))}.")
                return None
            scope = scope._replace(stations=self._rotas[rota])
        if (label := columns.label(r, "weeks")) not in BLANKS:
            if (weeks := parity_of(label)) is None:
                raise InstanceError(
                    f"{grid.at(r)}: expected odd or even weeks, got {quote(label)}."
                )
            scope = scope._replace(weeks=weeks or None)
        dated = [role for role in ("days", "from") if is_date(columns.label(r, role))]
        day = self._day(r, "date") or (self._day(r, dated[0]) if dated else None)
        first, last = (self._day(r, role) or day for role in ("first_day", "last_day"))
        scope = scope._replace(first_day=first, last_day=last)
        label = columns.label(r, "days")
        if marked := [k for k, name in enumerate(WEEKDAYS) if name in columns]:
            no = (*BLANKS, *keywords.NO.split())
            worked = (k for k in marked if columns.label(r, WEEKDAYS[k]).casefold() not in no)
            return scope._replace(days=tuple(worked))
        if label and "days" not in dated:
            if not (days := weekdays_in(label, self._day_names)):
                raise InstanceError(
                    f"{grid.at(r)}: expected days such as Mon-Fri or Mon, Wed, got {quote(label)}."
                )
            return scope._replace(days=tuple(days))
        if not day and columns.table != "breaks":
            remark(f"{grid.place}: a shift with no days is worked on weekends too.")
        return scope

    def _day(self, r: int, role: str) -> datetime.date | None:
        if self._moments.is_blank(self._columns.label(r, role)):
            return None
        date = self._moments.dates.read(self._grid, r, self._columns[role])
        return datetime.date.fromisoformat(date[:10])

    def _read_row(self, r: int, scope: Hours, kind: Kind) -> None:
        labels = [self._columns.label(r, role) for role in ("from", "to", "duration")]
        spells = []
        if not all(label in BLANKS or has_word(label, keywords.SHUT) for label in labels):
            spells = [x for x in self._spells(r, scope) if not self._is_day_off(x, kind)]
        if not spells and scope.first_day and scope.last_day and any([*labels, kind is Kind.SHUT]):
            self.breaks.append(scope)
        elif kind is not Kind.WORK:
            self.breaks += spells
        else:
            for pause in self._breaks_beside(r, scope, spells):
                spells = [part for x in spells for part in without_break(x, pause, ["any"])]
            self.shifts += spells

    def _spells(self, r: int, scope: Hours) -> Iterator[Hours]:
        columns = self._columns
        if ranges := _ranges(columns.label(r, "from")):
            yield from (_between(scope, *ends) for ends in ranges)
            return
        start = self._required_clock(r, "from")
        if "duration" in columns:
            length = self._length(r, columns["duration"], "hours")
            if length > DAY:
                raise InstanceError(f"{scope.place}: a shift lasts 24 hours at most.")
            if length:
                yield scope._replace(start=_seconds(start), end=_seconds(start) + length)
            return
        spell = _between(scope, start, self._required_clock(r, "to"))
        last = self._day(r, "to") if is_date(columns.label(r, "to")) else None
        if last and scope.first_day and (last - scope.first_day).days > spell.end // DAY:
            raise InstanceError(f"{scope.place}: a shift lasts 24 hours at most.")
        if spell.end > DAY > spell.end - spell.start > _LONG_SHIFT and not self._moments.is_ours:
            afternoon = clock_text((spell.end + DAY // 2) % DAY)[:5]
            warn(
                f"{scope.place}: the shift ends on the next day, after "
                f"{(spell.end - spell.start) / 3600:g} hours. If its end is on a 12-hour clock, "
                f"write {afternoon}. If it is that long, write it as two shifts.",
                "a shift's end in the afternoon, if that was meant",
            )
        yield spell

    def _is_day_off(self, spell: Hours, kind: Kind) -> bool:
        """Whether 00:00 to 00:00 stands for no work. In the tables that we write it is 24 hours."""
        if (spell.start, spell.end, spell.midnight) != (0, DAY, "00:00:00"):
            return False
        if kind is not Kind.WORK:
            return True
        columns = self._columns
        ends = {
            self._clock(r, columns[role])
            for r in columns.records
            for role in ("from", "to")
            if role in columns
        }
        is_off = len(spell.days) < 5 or spell.first_day is not None
        is_off = is_off and len(ends - {None}) > 1 and not self._moments.is_ours
        (remark if self._moments.is_ours else warn)(
            f"{spell.place}: 00:00 to 00:00 is taken as {'a day off' if is_off else '24 hours'}. "
            "Write 00:00 to 24:00 for a whole day's work, and leave both blank for a day off."
        )
        return is_off

    def _breaks_beside(self, r: int, scope: Hours, spells: list[Hours]) -> Iterator[Hours]:
        """Those in the row's own columns: from and to, both in one cell, or only a length."""
        grid, columns = self._grid, self._columns
        filled = (c for c in self._break_columns if grid.label(r, c).strip("0:.,") not in BLANKS)
        for c in filled if spells else ():
            if ranges := _ranges(grid.label(r, c)):
                yield from (_between(scope, *ends) for ends in ranges)
            elif _end_named(columns.title(c)) == "from" and c + 1 in self._break_columns:
                yield _between(
                    scope, *(self._required_clock(r, f"break {x + 1}") for x in (c, c + 1))
                )
            elif _end_named(columns.title(c)) != "to":
                length, shift = self._length(r, c, "minutes"), spells[0]
                start = max(shift.start, (shift.start + shift.end - length) // 120 * 60)
                warn(
                    f"{grid.place}: {quote(columns.title(c))} gives the length of a break but not "
                    "its time, so it is put in the middle of the shift. Write it as 12:00-12:30."
                )
                yield scope._replace(start=start, end=start + length)

    def _length(self, r: int, c: int, usual: str) -> int:
        """In seconds. A bare number is in the `usual` unit, and 0:30 is half an hour."""
        unit = header_measure(self._grid, self._columns.header, c, is_named=True).unit
        unit = "hours" if ":" in self._grid.label(r, c) else unit or usual
        value, unit = Units().read(self._grid, r, c, Measure(unit))
        return round(value * MILLISECONDS[unit or usual] / 1000)

    def _clock(self, r: int, c: int) -> str | None:
        grid, label = self._grid, self._grid.label(r, c)
        if self._columns.title(c).casefold().startswith("work ") and is_numeral(label):
            hours = grid.number(r, c, "an hour")  # Odoo's "Work from" is 12.5 for half past twelve
            return clock_text(60 * round(60 * hours)) if 0 <= hours <= 24 else None
        if (clock := time_of_day(grid, r, c)) or not is_date(label):
            return clock
        return self._moments.dates.read(grid, r, c).partition("T")[2] or None

    def _required_clock(self, r: int, role: str) -> str:
        c = self._columns.get(role)
        if (clock := self._clock(r, c)) is None:
            raise InstanceError(
                f"{self._grid.at(r)}: expected a time of day such as 06:00 as the shift's "
                f"{quote(self._columns.title(c) or role)}, got {quote(self._grid.label(r, c))}."
            )
        return clock


def _is_break_time(columns: Columns, c: int) -> bool:
    labels = set(columns.values(c)) - {"0", "1"}
    has_times = any(re.search(r"\d", label) for label in labels)
    return has_times and mentions(columns.title(c), keywords.BREAK)


def _end_named(title: str) -> str | None:
    """Whether a header such as "Break start" or "Pausenende" names a "from" or a "to"."""
    parts = re.sub(r"\bpausen", "", words(title)).split()
    return next(
        (
            x
            for word in parts
            for x in ("from", "to")
            if x in roles_of(word, "outages") and word != "de"
        ),
        None,
    )


def _ranges(label: str) -> list[tuple[str, str]]:
    """The clock times of "06:00-14:00" or "8:00-12:00, 13:00-17:00". Empty for anything else."""
    parts = [re.split(r" ?[-–] ?| (?:to|bis|à|a) ", x) for x in re.split(r" ?[,;/] ?", label[:200])]
    ends = [(as_clock(part[0]), as_clock(part[-1])) for part in parts if len(part) == 2]
    found = [(start, end) for start, end in ends if start and end]
    return found if len(found) == len(parts) else []


def _between(scope: Hours, start: str, end: str) -> Hours:
    first, last = _seconds(start), _seconds(end)
    midnight = end if last % DAY == 0 else scope.midnight
    return scope._replace(start=first, end=last + DAY * (last <= first), midnight=midnight)


def _seconds(clock: str) -> int:
    hours, minutes, seconds = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + seconds
