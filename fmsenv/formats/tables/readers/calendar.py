"""The calendar: the settings start and closed, and the tables of working time."""

import datetime
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import Entry
from fmsenv.formats.tables.cells.dates import as_clock, is_date
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.readers.hours import DAY, Hours, opening_time, without_break
from fmsenv.formats.tables.readers.periods import Periods
from fmsenv.formats.tables.readers.settings import Line, Settings
from fmsenv.formats.tables.readers.shifts import ShiftTable
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.shop.limits import MAX_CLOSED_DAYS, MAX_SHIFTS
from fmsenv.shop.notices import warn

CALENDAR_TABLES = ("shifts", "overtime", "breaks", "closed")
_HANDOVER = 4 * 3600  # shifts that overlap by more are likelier two plans than one


class CalendarTables:
    """Collects the calendar from its tables.

    Attributes:
        shifts: without their breaks. Empty where the shop works round the clock.
        closed: the entries of that key, each a day or a closure, with its place.
    """

    def __init__(self, moments: Moments, stations: Stations) -> None:
        self._moments, self._stations = moments, stations
        self.shifts: list[Hours] = []
        self.closed: list[tuple[str, Any]] = []

    def read(
        self,
        settings: Settings,
        tables: Mapping[str, Columns],
        rotas: Mapping[str, tuple[str, ...]],
        horizon: datetime.date,
    ) -> None:
        """`rotas` is for `ShiftTable`, and `horizon` for `Periods`."""
        lines = settings.lines.get("closed", [])
        if not self._moments.start:
            for columns in tables.values():
                _pass_over(columns, self._moments)
            for line in lines[:1]:
                self._moments.ask_for_start(line.place, 'the setting "closed"')
            return
        self._read_shifts([x for x in tables.values() if x.table != "closed"], rotas)
        for line in lines:
            for start, end in self._listed_periods(line):
                self._close(line.place, start, end, None)
        if "closed" in tables:
            self._read_closed(tables["closed"], horizon)
        nights = [shift for shift in self.shifts if shift.start >= DAY]
        if nights and any(isinstance(entry, str) for _, entry in self.closed):
            warn(
                f"{nights[0].place}: what follows a break after midnight counts for the next day, "
                "so a closed day drops those hours from the night before it, not from its own."
            )

    def shift_entries(self) -> list[Entry]:
        return [(shift.place, entry) for shift in self.shifts for entry in shift.as_shifts()]

    def _read_shifts(self, tables: Sequence[Columns], rotas: Mapping[str, tuple[str, ...]]) -> None:
        breaks: list[Hours] = []
        for columns in tables:
            table = ShiftTable(columns, self._moments, self._stations, rotas)
            breaks += table.breaks
            if columns.table == "overtime" and not self.shifts:
                warn(f"{columns.grid.place}: adds nothing, as the shop works round the clock.")
                continue
            self.shifts += table.shifts
            if columns.table == "shifts" and not self.shifts:
                if columns.records:
                    raise InstanceError(f"{columns.grid.place}: has no row with working time.")
                warn(f"{columns.grid.place}: lists no shift, so the shop works round the clock.")
        if not self._moments.is_ours:
            _doubt_overlaps(self.shifts)
        for pause in breaks:
            self._take_out(pause)

    def _take_out(self, pause: Hours) -> None:
        """A break between two dates becomes closures. Any other cuts the shifts."""
        if pause.first_day and pause.last_day:
            for day in filter(pause.holds_on, _days(pause.first_day, pause.last_day, pause.place)):
                midnight = datetime.datetime.combine(day, datetime.time())
                ends = [midnight + datetime.timedelta(seconds=x) for x in (pause.start, pause.end)]
                is_whole = (pause.start, pause.end) == (0, DAY)
                start, end = (str(day), str(day)) if is_whole else (x.isoformat() for x in ends)
                self._close(pause.place, start, end, pause.stations)
            return
        parts: list[Hours] = []
        for shift in self.shifts or [Hours(pause.place, 0, DAY)]:
            left = list(without_break(shift, pause, self._stations.machines))
            dates = (pause.first_day, pause.last_day)
            if left != [shift] and dates not in ((None, None), (shift.first_day, shift.last_day)):
                raise InstanceError(
                    f"{pause.place}: give the break a first and a last day, or its shift's days."
                )
            parts += left
        if not 0 < len(parts) <= MAX_SHIFTS:
            raise InstanceError(f"{pause.place}: the break leaves {len(parts):,} shifts.")
        self.shifts = parts

    def _read_closed(self, columns: Columns, horizon: datetime.date) -> None:
        grid, stations = columns.grid, self._stations
        columns.take("station")
        periods = Periods(columns, self._moments, Units(), horizon)
        if not any(role in columns for role in ("from", "date")):
            columns.take("date")
            columns.require()
        names = (c for c in columns.candidates("date") if not any(map(is_date, columns.values(c))))
        grid.marks.harmless.update(names)  # "Holiday", beside "Date"
        rows = [
            (r, period)
            for r in columns.records
            for period in periods.of(r, lambda date: opening_time(self.shifts, None, date))
        ]
        # Exports give every date the time 00:00.
        ends = (str(end) for _, period in rows for end in period if end)
        are_days = not self._moments.is_ours and all(x[10:] in ("", "T00:00:00") for x in ends)
        for r, (start, end) in rows:
            if not isinstance(start, str) or not isinstance(end or "", str):
                raise InstanceError(f"{grid.at(r)}: expected a date such as 2027-12-24.")
            if are_days and "duration" not in columns:
                start, end = start[:10], end and end[:10]
            is_all = stations.means_all(columns.label(r, "station"))
            machines = None if is_all else stations.at(grid, r, columns["station"])
            self._close(grid.at(r), start, end, machines)

    def _close(
        self, place: str, start: str, end: str | None, machines: Sequence[str] | None
    ) -> None:
        """Adds whole days or, for part of a day or some machines, a closure."""
        if end is None or (end == start and "T" in start and not self._moments.is_ours):
            start, end = start.removesuffix("T00:00:00"), start[:10]
            if "T" in start:
                warn(f"{place}: has no end, so it is closed from {start[11:16]} until midnight.")
        if machines or "T" in start + end:
            self.closed.append((place, {"from": start, "to": end, "stations": machines}))
        else:
            first, last = map(datetime.date.fromisoformat, (start, end))
            self.closed += [(place, str(day)) for day in _days(first, last, place)]
        if len(self.closed) > MAX_CLOSED_DAYS:
            raise InstanceError(f"{place}: more than the limit of {MAX_CLOSED_DAYS:,} closed days.")

    def _listed_periods(self, line: Line) -> Iterator[tuple[str, str | None]]:
        """Dates with commas between them, or a first and a last: 2027-12-24 to 2027-12-31."""
        dates, grid, r = self._moments.dates, line.grid, line.r
        for c in line.cells():
            if isinstance(grid.cell(r, c), datetime.date):
                yield dates.read(grid, r, c), None
                continue
            text = grid.text(r, c).strip("[]")
            between = r" ?[;|] ?|(?<=\d),? (?=\d+[-./]\d+[-./])|, ?(?!\d{4}(?:$|[,; ]))"
            for item in filter(None, (item.strip(" \"'") for item in re.split(between, text))):
                first, *rest = re.split(r" [-–] | ?\.\. ?| (?:to|bis|au|a|al) |(?<=:\d\d)-", item)
                if len(rest) == 1 and is_date(first) and (is_date(rest[0]) or as_clock(rest[0])):
                    start, clock = dates.read(grid, r, c, first), as_clock(rest[0])
                    yield (
                        start,
                        f"{start[:10]}T{clock}" if clock else dates.read(grid, r, c, rest[0]),
                    )
                else:
                    yield dates.read(grid, r, c, item), None


def _pass_over(columns: Columns, moments: Moments) -> None:
    """Marks a table as read, with one warning that it needs a start."""
    for c in columns.unread():
        columns.assign(f"column {c + 1}", c)
        columns.grid.marks.columns[c] = ""
    if columns.records:
        what = f"the {columns.table} table {quote(columns.grid.title)}"
        moments.ask_for_start(columns.grid.place, what)


def _days(first: datetime.date, last: datetime.date, place: str) -> list[datetime.date]:
    if not 0 <= (last - first).days <= MAX_CLOSED_DAYS:
        raise InstanceError(f"{place}: {first} to {last} runs backwards, or too long.")
    return [first + datetime.timedelta(n) for n in range((last - first).days + 1)]


def _doubt_overlaps(shifts: Sequence[Hours]) -> None:
    """Rows add up. One that lies over another may be a break, or be meant to replace it."""
    for shift, other in itertools.permutations(shifts[:200], 2):
        days = (
            {shift.first_day.weekday()}
            if shift.first_day and shift.first_day == shift.last_day
            else set(shift.days)
        )
        is_covered = other.weeks in (None, shift.weeks) and other.stations in (None, shift.stations)
        if other.first_day or other.last_day or not is_covered or days.isdisjoint(other.days):
            continue
        is_within = other.start <= shift.start and shift.end <= other.end
        is_across = other.start < shift.start < other.end - _HANDOVER and other.end < shift.end
        if (is_within and days <= set(other.days)) or is_across:
            row = other.place.rpartition(", ")[2]
            warn(
                f"{shift.place}: {'adds nothing to' if is_within else 'overlaps'} {row}, and the "
                'hours of both are worked. If it is a break, write "break" in its row. To work '
                "less on a day or a machine, list the time off in the table closed.",
                "any shorter hours that a row of the shifts stands for",
            )
            return
