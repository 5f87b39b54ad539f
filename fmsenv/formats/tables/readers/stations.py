"""The stations: the travel table's rows, each with its identical machines, and L/U first."""

import re
from typing import Any

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.names import Name, Names, unquoted
from fmsenv.formats.tables.headers.account import Account
from fmsenv.formats.tables.readers.settings import Settings
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import has_word, listed, squash, words
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_MACHINES
from fmsenv.shop.notices import remark, warn

_BETWEEN = pattern(r"(?i) ?[,;|/] ?| (?:or|oder|ou|o) ")
# What may follow an "all": not "mills", and not "but the saw".
_MACHINES = {""} | listed(
    "machine,machines,station,stations,work centers,work centres,resources,maschinen,"
    "arbeitsplätze,les machines,les postes,las máquinas,le macchine"
)


def is_load_name(text: str) -> bool:
    return words(text) == "l u" or has_word(text, keywords.LOADING)


def is_exit_name(text: str) -> bool:
    return has_word(text, keywords.EXITS) and not has_word(text, "load loading")


def listed_names(text: str) -> list[str]:
    """The names in a cell that may list several. A slash alone does not part them: "L/U"."""
    parts = [text] if text[:1] == '"' else re.split(r"(?i) ?[,;|] ?| (?:/|or|oder|ou) ", text)
    return [part for part in parts if part not in BLANKS]


def _exact_names(text: str) -> list[Name]:
    """Those of a JSON list, which is how we write names that a plain list would confuse."""
    quoted = re.findall(r'"(?:[^"\\]|\\.)+"', text) if text.startswith('["') else []
    return [Name(name, fold(name)) for name in map(unquoted, quoted)]


class Stations:
    """Stations go by their names until `arrange` has put them in order."""

    def __init__(self, rows: Names, place: str, source: str = "travel") -> None:
        self.rows, self._place, self.source = rows, place, source  # the table that names them
        self.visits: dict[str, str] = {}  # where a route first names each station
        self.texts: list[str] = []  # after `arrange`
        self.origins: list[int] = []  # each one's row of the travel table
        self._machines: list[tuple[str, ...]] = [(text,) for text in rows.texts]
        self._exit: str | None = None
        self._groups: dict[str, tuple[str, ...]] = {}  # names that are no row of their own
        self._found: dict[str, tuple[str, ...]] = {}

    def multiply(self, name: Name, count: int, place: str) -> bool:
        """Makes "Mill" into "Mill 1", "Mill 2" and so on. False if there is no such station."""
        twins = tuple(f"{name.text} {number}" for number in range(1, count + 1))
        row = self.rows.find(name)
        if row is None:
            listed = [self.rows.find(Name(twin, fold(twin))) for twin in twins]
            if None not in listed:
                self._groups[name.key] = tuple(self.rows.texts[a] for a in listed if a is not None)
            return None not in listed
        if count > 1:
            twins = tuple(f"{self.rows.texts[row]} {number}" for number in range(1, count + 1))
            if taken := next((twin for twin in twins if twin in self), None):
                raise InstanceError(
                    f"{place}: one of these machines would be named {quote(taken)}, like another "
                    "station. Rename one of them."
                )
            self._machines[row] = twins
            self._groups |= {fold(twin): (twin,) for twin in twins}
            if sum(map(len, self._machines)) > MAX_MACHINES + 1:
                raise InstanceError(f"{place}: more than the limit of {MAX_MACHINES} machines.")
        return True

    @property
    def machines(self) -> tuple[str, ...]:
        """After `arrange`: the stations but L/U and the exit."""
        return tuple(name for name in self.texts[1:] if name != self._exit)

    def __contains__(self, label: str) -> bool:
        return label in self.rows or label.casefold() in self._groups

    def is_in(self, grid: Grid, r: int, c: int) -> bool:
        """Whether the cell names a station, or lists some."""
        label = grid.label(r, c)
        return label in self or all(part in self for part in _BETWEEN.split(label[:2000]))

    def find(self, name: Name) -> tuple[str, ...]:
        row = self.rows.find(name)
        return self._groups.get(name.key, ()) if row is None else self._machines[row]

    def at(self, grid: Grid, r: int, c: int) -> tuple[str, ...]:
        """The machines that a cell names or lists or, where no name could be meant, numbers."""
        text = grid.text(r, c)
        if text not in self._found:
            if not text:
                raise InstanceError(f"{grid.at(r)}: the station is blank, in column {c + 1}.")
            parts = list(filter(None, _BETWEEN.split(text[:5000])))
            found = self.find(grid.name(r, c)) if len(text) <= 200 or text[0] == '"' else ()
            if not found and (exact := _exact_names(text)):
                found = tuple(x for name in exact for x in self._one(name, grid, r))
            if not found and len(parts) > 1 and any(part in self for part in parts):
                each = (self._one(Name(part, fold(part)), grid, r) for part in parts)
                found = tuple(dict.fromkeys(name for names in each for name in names))
            self._found[text] = found or self._one(grid.name(r, c), grid, r)
        return self._found[text]

    def means_all(self, label: str) -> bool:
        """Whether a cell is blank, or says "all machines" in some way, and names no station."""
        is_all = label in (*BLANKS, "*") or (
            has_word(label, keywords.EVERY) and squash(words(label).partition(" ")[2]) in _MACHINES
        )
        return is_all and label not in self and label[:1] != '"'

    def at_or_all(self, grid: Grid, r: int, c: int) -> tuple[str | None, ...]:
        """Like `at`, but with a single None for a cell that means every machine."""
        return (None,) if self.means_all(grid.label(r, c)) else self.at(grid, r, c)

    def _one(self, name: Name, grid: Grid, r: int) -> tuple[str, ...]:
        texts = self.rows.texts
        if found := self.find(name) or self.find(Name(name.text, f"\0{name.text}")):
            return found
        if re.fullmatch(r"[0-9]{1,9}", name.text):
            index = int(name.text)
            same = [i for i, text in enumerate(texts) if text.lstrip("0") == str(index)]
            if len(same) == 1:  # a spreadsheet makes 10 of 0010
                return self._machines[same[0]]
            alike = [i for i, text in enumerate(texts) if re.search(rf"(?<!\d)0*{index}$", text)]
            if index < len(texts) and alike in ([], [index]) and not any(map(str.isdigit, texts)):
                if index and not alike:
                    warn(
                        f"{grid.place}: station numbers count the travel table's rows, L/U being 0."
                    )
                return self._machines[index]
        raise InstanceError(
            f"{grid.at(r)}: station {quote(name.text)} is not in the {self.source} table. "
            f"{suggest(name.text, texts)}"
        )

    def named_in(self, title: str) -> tuple[str, ...]:
        """The machines whose names stand among a title's words."""
        rest = f" {words(title)} "
        found: list[str] = []
        for name in sorted([*self.rows.texts, *self._groups], key=len, reverse=True):
            if words(name) and f" {words(name)} " in rest:
                rest = rest.replace(f" {words(name)} ", " ")
                found += self.find(Name(name, fold(name)))
        return tuple(dict.fromkeys(found))

    def row_of(self, station: str) -> int:
        return next(a for a, names in enumerate(self._machines) if station in names)

    def arrange(self, settings: Settings, exit_given: Any, account: Account) -> dict[str, Any]:
        """Once the routes are read: the keys of the instance format that name stations."""
        load, exit_row, start = (
            line and self.row_of(self.at(line.grid, line.r, line.c)[0])
            for line in map(settings.line, ("load_station", "exit_station", "vehicle_start"))
        )
        if isinstance(exit_given, str):
            exit_row = self.rows.find(Name(exit_given, fold(exit_given)))
        idle = [a for a, names in enumerate(self._machines) if self.visits.keys().isdisjoint(names)]
        if load is None:
            load = self._likely_load([a for a in idle if a != exit_row or a == 0])
        for row, what in ((load, "load/unload station"), (exit_row, "exit")):
            if row is not None:
                self._refuse_machine(row, what, idle)
        for row in (load, *(a for a in range(len(self._machines)) if a != load)):
            self.texts += self._machines[row]
            self.origins += [row] * len(self._machines[row])
        if isinstance(exit_given, int) and 0 <= exit_given < len(self.origins):
            exit_row = self.origins[exit_given]
        spare = {x for line in settings.lines.get("idle", ()) for x in self.at(*line[:3])}
        unused = [
            a for a in idle if a not in (load, exit_row) and self._machines[a][0] not in spare
        ]
        names = [self.rows.texts[a] for a in unused]
        self._report([name for name in names if not account.is_ignored(name)], exit_row is None)
        keys: dict[str, Any] = {"stations": self.texts}
        if exit_row is not None:
            self._exit = keys["exit_station"] = self.rows.texts[exit_row]
        if start is not None and (line := settings.line("vehicle_start")):
            named = self.at(line.grid, line.r, line.c)[0]
            keys["vehicle_start"] = named if named in self.texts else self.rows.texts[start]
        return keys

    def _likely_load(self, idle: list[int]) -> int:
        """The first row, unless another is far likelier."""
        texts = self.rows.texts
        if (is_load_name(texts[0]) and not is_exit_name(texts[0])) or idle in ([], [0]):
            return 0
        named = [a for a in idle if is_load_name(texts[a]) and not is_exit_name(texts[a])]
        likely = named or ([] if 0 in idle else idle)
        if len(likely) > 1 and 0 not in idle:
            raise InstanceError(
                f"{self._place}: routes visit the first station, {quote(texts[0])}, so jobs do not "
                f"enter there. Say where, as in {as_flag('load-station', texts[likely[0]])}."
            )
        if len(likely) != 1:
            return 0
        warn(
            f"{self._place}: {quote(texts[likely[0]])} is taken as the load/unload station, rather "
            f"than the first row, {quote(texts[0])}. {as_flag('load-station', texts[likely[0]])} "
            "confirms it, or names another."
        )
        return likely[0]

    def _refuse_machine(self, row: int, what: str, idle: list[int]) -> None:
        text = self.rows.texts[row]
        if row not in idle:
            place = next(self.visits[name] for name in self._machines[row] if name in self.visits)
            other = self.rows.texts[idle[0]] if idle else "NAME"
            way_out = f" If jobs enter elsewhere, say {as_flag('load-station', other)}."
            raise InstanceError(
                f"{place}: {quote(text)} is the {what}. A route lists machines only."
                + way_out * (what != "exit")
            )
        if len(self._machines[row]) > 1:
            remark(f"{self._place}: the {what} {quote(text)} always has room, whatever its count.")
            self._machines[row] = (text,)

    def _report(self, names: list[str], may_be_exit: bool) -> None:
        if not names:
            return
        likely = next(filter(is_exit_name, names), names[-1])
        several = len(names) > 1
        what = f"the station{'s' * several} {', '.join(map(quote, names))}"
        ways = f"If jobs enter there, say {as_flag('load-station', names[0])}."
        if may_be_exit:
            ways += f" If they leave there, say {as_flag('exit-station', likely)}."
        ways += f" If it is a spare machine, say {as_flag('ignore', names[0])}."
        warn(
            f"{self._place}: no route visits {what}, so {'they stay' if several else 'it stays'} "
            f"idle, and jobs enter at {quote(self.texts[0])}. {ways}",
            f"{what}, which no route visits",
        )

    def spread(self, times: list[list[Any]], rows: list[int] | None = None) -> list[list[Any]]:
        """The travel table's times for the arranged stations. `rows` maps its rows to another's."""
        order = self.origins if rows is None else [rows[a] for a in self.origins]
        return [[times[a][b] for b in order] for a in order]
