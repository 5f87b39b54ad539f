"""Finds a table's header, and which column has which role."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.options import Options
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.cells.measures import as_unit
from fmsenv.formats.tables.cells.names import unquoted
from fmsenv.formats.tables.headers.roles import column_flag, roles_of
from fmsenv.formats.tables.vocabulary.columns import COLUMNS
from fmsenv.formats.tables.words import listed, squash, words
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import warn

Fit = Callable[[int], bool]  # whether a column's cells suit a role

REQUIRED = {
    "routes": ("job", "station", "time"),
    "orders": ("job", "count"),
    "travel": ("from", "to", "time"),
    "settings": ("setting", "value"),
    "machines": ("station",),
    "changeovers": ("from", "to", "time"),
    "outages": ("station",),
    "breakdowns": ("mtbf", "mttr"),
    **dict.fromkeys(("shifts", "overtime", "breaks"), ("from",)),
    "progress": ("step",),
    "set_up_for": ("station", "family"),
    "closed": ("date",),
}
HEADER_ROWS = 100  # how far down the header is looked for
_SAMPLE = 2000  # rows by which a column is judged


class Columns:
    """A table with a header. A reader takes the roles that it needs, and `[role]` is a column."""

    def __init__(self, grid: Grid, table: str, options: Options, header: int | None = None) -> None:
        self.grid, self.table = grid, table
        self._ignored = set(map(fold, options.ignore))
        self._named = {  # by the user
            role: fold(name)
            for prefix in ("", f"{table}.")
            for role in COLUMNS[table]
            if (name := options.column.get(prefix + role))
        }
        self._found: dict[str, int] = {}
        self._missing: dict[str, int | None] = {}  # each with the likeliest column
        self.is_complete = True
        self.header = self._find_header() if header is None else header
        self._ranks = self._roles_in(self.header)

    def __getitem__(self, role: str) -> int:
        return self._found[role]

    def __contains__(self, role: str) -> bool:
        return role in self._found

    def get(self, role: str) -> int:
        """The role's column or, if it has none, -1, in which every cell is empty."""
        return self._found.get(role, -1)

    def title(self, c: int) -> str:
        return self.grid.label(self.header, c)

    def is_named(self, role: str) -> bool:
        """Whether the user has said which column has the role."""
        return any(roles.get(role) == -1 for roles in self._ranks.values())

    def is_ignored(self, name: str) -> bool:
        return fold(name) in self._ignored

    def _roles_in(self, r: int) -> dict[int, dict[str, int]]:
        labels = {c: self.grid.label(r, c) for c in self.grid.filled(r)[:1000]}
        return {
            c: {role: -1 for role, name in self._named.items() if name == label.casefold()}
            or roles_of(label, self.table)
            for c, label in labels.items()
            if label.casefold() not in self._ignored
        }

    def _find_header(self) -> int:
        """The first row that has the required columns, or else the likeliest."""
        required, scores = set(REQUIRED[self.table]), {}
        for r in self.grid.filled_rows()[:HEADER_ROWS]:
            ranks = self._roles_in(r)
            useful = [roles for roles in ranks.values() if required & roles.keys()]
            present = min(len(useful), len(required & {role for each in useful for role in each}))
            if present == len(required) and (required != {"from"} or self._has_end(ranks)):
                return r
            is_wide = len({*map(self.grid.labels[r].__getitem__, ranks)}) >= len(required)
            has_numbers = any(self.grid.is_number(r, c) for c in ranks)
            scores[r] = (is_wide and not has_numbers, present)
        self.is_complete = False
        return max(scores, key=scores.__getitem__, default=-1)

    def _has_end(self, ranks: dict[int, dict[str, int]]) -> bool:
        """Whether a row of titles gives a shift's end, its length, or both ends in one column."""
        return any(
            {"to", "duration"} & own.keys() or own.get("from") == 2 for own in ranks.values()
        )

    @cached_property
    def body(self) -> list[int]:
        """The rows below the header, less its repeats."""
        labels, rows = self.grid.labels, self.grid.filled_rows(self.header + 1)
        return [r for r in rows if self.header < 0 or labels[r] != labels[self.header]]

    def values(self, c: int) -> list[str]:
        """The labels in a column, without the empty ones."""
        return [label for r in self.body if (label := self.grid.label(r, c))]

    def mostly(self, test: Callable[[int, int], object]) -> Fit:
        """The fit of a column in which at least half of the filled cells pass the test."""

        def fit(c: int) -> bool:
            rows = [r for r in self.body[:_SAMPLE] if self.grid.label(r, c)]
            return 2 * sum(bool(test(r, c)) for r in rows) >= len(rows) > 0

        return fit

    def unread(self) -> list[int]:
        """The columns with a header that have no role so far."""
        return [c for c in self._ranks if c not in self._found.values()]

    def candidates(self, role: str) -> list[int]:
        """The unread columns whose headers suit the role, the surest first."""
        found = [c for c in self.unread() if role in self._ranks[c]]
        found.sort(key=lambda c: self._ranks[c][role])
        return [c for c in found if self._ranks[c][role] < 0] or found

    def rank(self, c: int, role: str) -> int:
        return self._ranks[c][role]

    def take(self, role: str, fit: Fit | None = None, *, alone: bool = False) -> int | None:
        """Gives the role to the surest column that fits. If it must be `alone`, refuses a tie."""
        required = role in REQUIRED[self.table]
        found = self.candidates(role)
        if fit and not self.is_named(role) and len(found) > required:
            found = [c for c in found if fit(c)] or (found if required else [])
        best = [c for c in found if self.rank(c, role) == self.rank(found[0], role)]
        if len(best) > 1:  # a header may be merged over an empty column, or a column repeated
            below = {tuple(self.grid.label(r, c) for r in self.body): c for c in best[::-1]}
            distinct = sorted(c for cells, c in below.items() if any(cells)) or best[:1]
            self.grid.marks.harmless.update(set(best) - set(distinct))
            best = distinct
        if len(best) > 1 and (required or alone):
            first, second = map(self.title, best[:2])
            raise InstanceError(
                f"{self.grid.at(self.header)}: both {quote(first)} and {quote(second)} could be "
                f'the column "{role}". Say which, as in {self.flag(role, best[0])}'
                + (", after renaming one." if fold(first) == fold(second) else ".")
            )
        if best:
            self.assign(role, best[0])
        elif required:
            self._missing[role] = self._guess(role, fit)
        return best[0] if best else None

    def take_by_cells(self, role: str, test: Callable[[str], object]) -> None:
        """Gives a role that is still free to a column of any name whose labels all pass a test."""
        for c in self.unread():
            labels = set(self.values(c)) - set(BLANKS)
            if role not in self and labels and all(map(test, labels)):
                self.assign(role, c)

    def assign(self, role: str, c: int) -> None:
        self._found[role] = c
        self.grid.marks.header = self.header
        self.grid.marks.columns[c] = role

    def drop(self, role: str) -> None:
        """Takes back a role. Its column still counts as accounted for."""
        self.grid.marks.columns[self._found.pop(role)] = ""

    def flag(self, role: str, c: int) -> str:
        return column_flag(self.table, role, self.title(c))

    def _guess(self, role: str, fit: Fit | None) -> int | None:
        free = [c for c in self.unread() if c not in self._missing.values() and (not fit or fit(c))]
        names = listed(",".join(COLUMNS[self.table][role]))

        def likeness(c: int) -> tuple[bool, bool, int]:
            is_near = difflib.get_close_matches(squash(self.title(c)), names, n=1, cutoff=0.7)
            return not self._ranks[c], bool(is_near), c if role in ("time", "count") else -c

        return max(free, key=likeness, default=None)

    def require(self) -> None:
        """Refuses a table that lacks a column, with the flags that may name it."""
        if not self._missing:
            return
        flags = [
            f'--column {role}="..."' if c is None else self.flag(role, c)
            for role, c in self._missing.items()
        ]
        raise InstanceError(
            f"{self.grid.at(max(self.header, 0))}: the header has no column "
            f"{' or '.join(map(quote, self._missing))}. The table needs the columns "
            f"{', '.join(REQUIRED[self.table])}. Name yours, perhaps with {' '.join(flags)}"
        )

    @cached_property
    def has_unit_row(self) -> bool:
        if self.table == "set_up_for":  # it has only names, which may look like units
            return False
        below = [self.grid.label(self.header + 1, c) for c in self._found.values()]
        return any(below) and all(
            words(x) in ("", "pcs", "stk", "stuck") or as_unit(x) for x in below
        )

    @cached_property
    def records(self) -> list[int]:
        """The rows that have something of their own in the columns that were taken."""
        grid, columns = self.grid, list(self._found.values())
        header = [self.title(c) for c in columns]
        rows = grid.filled_rows(self.header + 1)
        grid.marks.rows.update(rows)
        records = []
        for r in _without_notes(grid, rows[self.has_unit_row :]):
            labels = [grid.label(r, c) for c in columns]
            own: Iterable[object] = labels
            if grid.merged:
                own = (grid.label(r, c) for c in columns if (r, c) not in grid.merged)
            if any(own) and labels != header:
                records.append(r)
        return records

    def label(self, r: int, role: str) -> str:
        """A cell's label, which is empty if the table has no such column."""
        return self.grid.label(r, self.get(role))

    def text(self, r: int, role: str) -> str | None:
        """A cell as free text, such as a customer's name, or None if it is blank."""
        label = self.label(r, role)
        return None if label in BLANKS else unquoted(label)

    def refuse_split_number(self, r: int, role: str) -> None:
        """In a comma-separated file, an unquoted 1,5 is two cells, and would be read as 1."""
        grid, c = self.grid, self[role]
        if grid.separator != "," or not grid.label(r, c + 1).isdigit():
            return
        is_longer = len(grid.rows[r]) > len(grid.rows[self.header])
        if grid.label(r, c).isdigit() and (is_longer or not self.title(c + 1)):
            raise InstanceError(
                f"{grid.at(r)}: has more cells than the header, and "
                f"{quote(grid.label(r, c) + ',' + grid.label(r, c + 1))} may be one number. "
                "Write it without a comma, or give the extra column a header."
            )


def _without_notes(grid: Grid, rows: Sequence[int]) -> Sequence[int]:
    """The rows, less the sentences that stand alone at the end, below an empty row."""
    for position in range(len(rows) - 1, 0, -1):
        r = rows[position]
        texts = {grid.label(r, c) for c in grid.filled(r)}
        if len(texts) > 1 or " " not in min(texts):
            break
        if rows[position - 1] < r - 1:
            warn(f"{grid.at(r)}: {quote(min(texts))} is taken as a note below the table.")
            return rows[:position]
    return rows
