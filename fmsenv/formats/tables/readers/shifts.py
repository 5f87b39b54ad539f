"""The calendar: the settings start and closed, and the tables shifts and closed."""

import datetime
import re
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import BLANKS, is_numeral
from fmsenv.formats.tables import vocabulary
from fmsenv.formats.tables.cells.dates import is_date, time_of_day, weekday
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.readers.settings import Line, Settings
from fmsenv.formats.tables.words import has_word, words
from fmsenv.shop.calendar import WEEKDAYS
from fmsenv.shop.limits import MAX_CLOSED_DAYS
from fmsenv.shop.notices import remark, warn

_THROUGH = r" ?(?:[-–—]|\.\.) ?| (?:to|through|bis|à|au|a|al) "
_EXCEPT = rf"(?i)\b(?:{vocabulary.EXCEPT.replace(' ', '|')})\b\.?"
_SPANS = {"weekdays?|workdays|l-v": "mon-fri", "weekends?": "sat-sun", "l-s": "mon-sat"}
_EVERY_DAY = f"{vocabulary.EVERY} day days week tage les jours los dias i giorni"


def read_calendar(
    settings: Settings,
    shifts: Columns | None,
    closed: Columns | None,
    moments: Moments,
    places: dict[str, str],
) -> dict[str, Any] | None:
    """The key of the instance format. It adds to `places`."""
    start = settings.line("start")
    for table in filter(None, (shifts, closed)):
        _take_columns(table)
        if start is None and table.records:
            what = f"the {table.table} table {quote(table.grid.title)}"
            moments.ask_for_start(table.grid.place, what)
    if start is None:
        for line in settings.lines.get("closed", [])[:1]:
            moments.ask_for_start(line.place, 'the setting "closed"')
        return None
    places["calendar"] = start.place
    days = [day for line in settings.lines.get("closed", ()) for day in _listed_days(line, moments)]
    if closed:
        for r in closed.records:
            last = "to" if closed.label(r, "to") else "date"
            ends = [moments.dates.read(closed.grid, r, closed[role]) for role in ("date", last)]
            days += ends[:1] if last == "date" else _span(ends, len(days), closed.grid.at(r))
    begins = moments.dates.read(start.grid, start.r, start.c)
    calendar: dict[str, Any] = {"start": begins, "closed": days}
    if shifts and not shifts.records:
        warn(f"{shifts.grid.place}: lists no shift, so the shop works round the clock.")
    elif shifts:
        worked = {r: shift for r in shifts.records if (shift := _shift(shifts, r))}
        if any("days" not in shift for shift in worked.values()):
            remark(f"{shifts.grid.place}: a shift with no days is worked on weekends too.")
        calendar["shifts"] = list(worked.values())
        places["calendar.shifts"] = shifts.grid.place
        places |= {f"calendar.shifts[{k}]": shifts.grid.at(r) for k, r in enumerate(worked)}
    return calendar


def _take_columns(columns: Columns) -> None:
    for role in vocabulary.COLUMNS[columns.table]:
        columns.take(role)
    columns.require()
    for c in columns.unread():
        title = words(columns.title(c))
        day = weekday(title) if columns.table == "shifts" and "days" not in columns else None
        if day is not None:  # a column for each day, with a mark where it is worked
            columns.assign(WEEKDAYS[day], c)
        elif re.fullmatch(r"(shift|schicht|equipe|turno)( (no|nr|id|code|name))?", title):
            columns.grid.marks.harmless.add(c)


def _listed_days(line: Line, moments: Moments) -> list[str]:
    """Dates with commas between them, or a first and a last: 2027-12-24 to 2027-12-31."""
    days = []
    for c in line.cells():
        if isinstance(line.grid.cell(line.r, c), datetime.date):
            days.append(moments.dates.read(line.grid, line.r, c)[:10])
            continue
        text = line.grid.text(line.r, c).strip("[]")
        items = re.split(r" ?[;|] ?|(?<=\d),? (?=\d+[-./])|, ?(?!\d{4}(?:$|[,; ]))", text)
        for item in filter(None, (item.strip(" \"'") for item in items)):
            ends = re.split(r" [-–] | ?\.\. ?| (?:to|bis|au|a|al) ", item)
            ends = ends if len(ends) == 2 and all(map(is_date, ends)) else [item, item]
            ends = [moments.dates.read(line.grid, line.r, c, end) for end in ends]
            days += _span(ends, len(days), line.place)
    return days


def _span(ends: list[str], so_far: int, place: str) -> list[str]:
    first, last = (datetime.date.fromisoformat(end[:10]) for end in ends)
    if not 0 <= (last - first).days <= MAX_CLOSED_DAYS - so_far:
        raise InstanceError(f"{place}: {first} to {last} runs backwards, or too long.")
    return [str(first + datetime.timedelta(n)) for n in range((last - first).days + 1)]


def _shift(columns: Columns, r: int) -> dict[str, Any] | None:
    """None for a day off."""
    grid = columns.grid
    labels = [columns.label(r, role) for role in ("from", "to")]
    if all(label in BLANKS or has_word(label, "closed off frei ferme") for label in labels):
        return None
    shift: dict[str, Any] = {}
    for role, label in zip(("from", "to"), labels, strict=True):
        shift[role] = time_of_day(grid, r, columns[role])
        if columns.title(columns[role]).casefold().startswith("work ") and is_numeral(label):
            shift[role] = _decimal_hours(grid.number(r, columns[role], "an hour"))
        if shift[role] is None:
            raise InstanceError(
                f"{grid.at(r)}: expected a time of day such as 06:00 in column "
                f"{columns[role] + 1}, got {quote(label)}."
            )
    if marked := [day for day in WEEKDAYS if day in columns]:
        no = (*BLANKS, *vocabulary.NO.split())
        shift["days"] = [day for day in marked if columns.label(r, day).casefold() not in no]
        return shift if shift["days"] else None
    if columns.label(r, "days"):
        shift["days"] = _weekdays(columns.label(r, "days"), grid.at(r))
    return shift


def _decimal_hours(hours: float) -> str | None:
    """Odoo's "Work from" is 12.5 for half past twelve. Elsewhere 12.30 may be meant so."""
    return "{:02}:{:02}:00".format(*divmod(round(60 * hours), 60)) if 0 <= hours <= 24 else None


def _weekdays(text: str, place: str) -> list[str]:
    """From "Mon-Fri", "Mo, Mi, Fr", "weekdays and Sat" or "daily except Sunday"."""
    worked, *rest = re.split(_EXCEPT, text[:200].replace("ß", "ss"), maxsplit=1)
    days, off = _days(worked), _days(rest[0]) if rest else []
    if not days or (rest and not off):
        raise InstanceError(
            f"{place}: expected days such as Mon-Fri or Mon, Wed, got {quote(text)}."
        )
    return [WEEKDAYS[day] for day in dict.fromkeys(days) if day not in off]


def _days(text: str) -> list[int]:
    """From 0 for Monday. There are none if any word is unknown."""
    for phrase, span in _SPANS.items():
        text = re.sub(rf"(?i)(?<![\w-])(?:{phrase})(?![\w-])", span, text)
    text = re.sub(f"(?i){_THROUGH}", "-", re.sub(r"(?i)\b(from|von|du|de|dal|da) ", "", text))
    items = re.findall(r"[\w.-]+", re.sub(r"(?i) (and|und|et|y|e) ", " ", text))
    days: list[int] = []
    for item in (item for item in items if not has_word(item, _EVERY_DAY)):
        ends = [day for word in item.split("-") if (day := weekday(word)) is not None]
        if len(ends) != item.count("-") + 1:
            return []
        first, last = ends[0], ends[-1]
        days += ends if len(ends) > 2 else range(first, first + (last - first) % 7 + 1)
    return [day % 7 for day in days or range(7 * has_word(text, vocabulary.EVERY))]
