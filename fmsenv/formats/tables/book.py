"""A shop's tables, found among its sheets or files, and the account of what was made of them."""

from collections.abc import Container, Sequence
from pathlib import Path

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.draft import Reading
from fmsenv.formats.options import Options
from fmsenv.formats.tables.catalogue import TRUSTED, Catalogue, table_of, travel_grid
from fmsenv.formats.tables.cells.dates import Dates
from fmsenv.formats.tables.cells.grid import Grid, Marks
from fmsenv.formats.tables.containers.sheets import Sheet
from fmsenv.formats.tables.headers.account import Account
from fmsenv.formats.tables.headers.columns import HEADER_ROWS, Columns
from fmsenv.formats.tables.readers.changeovers import is_changeovers
from fmsenv.formats.tables.readers.machines import FIGURES
from fmsenv.formats.tables.readers.outages import is_outages
from fmsenv.formats.tables.readers.progress import is_progress
from fmsenv.formats.tables.readers.settings import Settings, setting_key
from fmsenv.formats.tables.readers.travel import is_travel
from fmsenv.formats.tables.vocabulary.columns import COLUMNS
from fmsenv.formats.tables.vocabulary.tables import TABLES
from fmsenv.formats.tables.words import squash
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import remark, warn

# Roles that change the plan without being needed, so that a guess at one should be seen.
_SHOWN = ["setup", "family", "base", "alternative", "release", "due", "weight", "done", "unit"]
_SHOWN += ["current_operation", "last_operation", "done_at_operation", "waits_at", "kind", "repeat"]
# Tables whose loose names, such as "Equipment", are also those of sheets that are none of them.
_DOUBTFUL = ("machines", "changeovers", "breakdowns", "set_up_for")


class Book:
    """`grids` has those of each table. Only changeovers can have more than one."""

    def __init__(self, path: Path, sheets: Sequence[Sheet], options: Options, holder: str) -> None:
        options.refuse_unused(path, ("sheet", "column", "ignore", *options.setting))
        self.options, self.account = options, Account(path, options)
        self._path, self._sheets = path, sheets
        self._catalogue = Catalogue(path, sheets, options, self._fits)
        self.grids = {table: self._catalogue.take(table) for table in TABLES}
        self.travel_is_apart = bool(options.travel and not self.grids["travel"])
        if options.travel and self.travel_is_apart:
            self.grids["travel"] = [travel_grid(options.travel, options)]
        if not self.grids["routes"]:
            way_out = self._catalogue.way_to_name("routes")
            raise InstanceError(
                f"{path}: has no {holder.format('routes')}, which every shop needs. "
                + (way_out or "For a template, run: fms convert EX11 template.xlsx")
            )
        if not self.grids["travel"] and "travel" not in options.changes:
            warn(
                f"{path}: has no {holder.format('travel')}, so travel takes no time. --travel FILE "
                f"gives times that are kept apart. {self._catalogue.way_to_name('travel')}".strip(),
                "the travel times, which the file lacks",
            )
        self.settings = Settings(next(iter(self.grids["settings"]), None), options, self.account)
        mark = self.settings.choice("decimal_mark", (".", ","))
        hidden = self.settings.choice("hidden_rows", ("read", "skip"))
        for grid, table in self._each():
            grid.decimal_mark = mark
            if table not in ("travel", "loaded_travel", "settings"):
                _settle_hidden_rows(grid, table, hidden)
        self._check_columns()
        self._check_ignored()

    def _each(self) -> list[tuple[Grid, str]]:
        """Each grid once, though a flat table is both the routes and the orders."""
        first = {id(g): (g, table) for table, each in reversed(self.grids.items()) for g in each}
        return list(reversed(first.values()))

    def _fits(self, grid: Grid, table: str) -> bool:
        if table in ("travel", "loaded_travel"):
            return is_travel(grid, self.options)
        if table == "changeovers":
            return is_changeovers(grid, self.options)
        if table == "settings":
            rows = grid.filled_rows()[:HEADER_ROWS]
            keys = {setting_key(grid.label(r, grid.filled(r)[0])) for r in rows} - {None, "name"}
            width = max((len(grid.filled(r)) for r in rows), default=0)
            first = grid.label(rows[0], grid.filled(rows[0])[0]) if rows else ""
            is_known = setting_key(first) or Columns(grid, table, self.options).is_complete
            return bool(keys and is_known and width > 1)
        columns = Columns(grid, table, self.options)
        if table == "machines":
            return columns.is_complete and any(map(columns.candidates, (*FIGURES, "shifts")))
        tests = {"outages": is_outages, "progress": is_progress}
        return tests[table](columns) if table in tests else columns.is_complete

    def columns(self, table: str) -> Columns | None:
        return Columns(self.grids[table][0], table, self.options) if self.grids[table] else None

    def name_of(self, table: str) -> str:
        return self._catalogue.taken[table][0].name

    def dates(self) -> Dates:
        order = self.settings.choice("date_order", ("dmy", "mdy"))
        return Dates((grid for grid, _ in self._each()), order)

    def places(self) -> dict[str, str]:
        """Where the keys of the instance format come from."""
        places = {table: each[0].place for table, each in self.grids.items() if each}
        places["jobs"] = places.get("orders", places["routes"])
        return places | dict(self.settings.places())

    def _check_columns(self) -> None:
        for key, name in self.options.column.items():
            table, _, role = key.rpartition(".")
            homes = [t for t in COLUMNS if role in COLUMNS[t] and table in ("", t)]
            if not homes:
                known = [f"{t}.{r}" if table else r for t in COLUMNS for r in COLUMNS[t]]
                raise InstanceError(f"column: unknown role {quote(key)}. {suggest(key, known)}")
            grids = [grid for home in homes for grid in self.grids[home]]
            tops = [g.labels[r] for g in grids for r in g.filled_rows()[:HEADER_ROWS]]
            labels = dict.fromkeys(label for row in tops for label in row if label)
            if fold(name) not in map(fold, labels):
                way_out = suggest(name, labels) if labels else "Name its sheet with --sheet."
                raise InstanceError(
                    f"{self._path}: there is no column {quote(name)} in the table "
                    f"{' or '.join(homes)}. {way_out}"
                )

    def _check_ignored(self) -> None:
        if not self.options.ignore:
            return
        names = {name for sheet in self._sheets for name in (sheet.name, sheet.title)}
        for grid, _ in self._each():
            names.update(*grid.labels)
        for name in self.options.ignore:
            if fold(name) not in map(fold, names):
                raise InstanceError(
                    f"{self._path}: has nothing named {quote(name)} to ignore. "
                    f"{suggest(name, sorted(names - {''})[:5000])}"
                )

    def give_up(self, error: InstanceError) -> bool:
        """Sets aside the sheet at fault, if only a loose name made it one of the `_DOUBTFUL`."""
        table, sheet, grid = self._loosely_named(error) or ("", None, None)
        if not (sheet and grid and table in _DOUBTFUL):
            return False
        sheet.fault = str(error).removeprefix(grid.place).lstrip(",: ")
        for each, _ in self._each():
            each.marks = Marks()
        return True

    def way_round(self, error: InstanceError) -> str:
        """A sentence with the flag that passes over the sheet at fault, if it may be no table."""
        found = self._loosely_named(error)
        return (
            f" To plan without that table, say {as_flag('ignore', found[1].name)}." if found else ""
        )

    def _loosely_named(self, error: InstanceError) -> tuple[str, Sheet, Grid] | None:
        """The optional table in which the error lies, unless it goes by its own name."""
        for table, sheets in self._catalogue.taken.items():
            for sheet, grid in zip(sheets, self.grids[table], strict=False):
                is_loose = table_of(sheet.title) != (table, 0) and table not in self.options.sheet
                if is_loose and table not in TRUSTED and str(error).startswith(grid.place):
                    return table, sheet, grid
        return None

    def close(self, stations: Container[str]) -> list[Reading]:
        """Reports what was not read, and returns what was."""
        readings, guessed = [], []
        for grid, table in self._each():
            header = grid.marks.header
            roles = [
                (role, grid.label(header, c)) for c, role in sorted(grid.marks.columns.items())
            ]
            roles = [(role, title) for role, title in roles if role and title]
            readings.append(Reading(table, grid.place, roles))
            guessed += [
                f"{quote(title)} as {role}"
                for role, title in roles
                if role in _SHOWN
                and table != "settings"
                and squash(title.partition(" (")[0]) != squash(role)
            ]
            self.account.settle(grid, table)
        self._catalogue.settle(self.account, stations)
        if guessed:
            remark(f"{self._path}: read the column {', '.join(dict.fromkeys(guessed))}.")
        self.account.close()
        return readings


def _settle_hidden_rows(grid: Grid, table: str, choice: str | None) -> None:
    hidden = [r for r in grid.filled_rows() if r in grid.hidden] if grid.hidden else []
    if hidden and choice == "skip":
        grid.clear(hidden)
    elif hidden and choice is None:
        rows = f"row {hidden[0] + 1} is" if len(hidden) == 1 else f"{len(hidden):,} rows are"
        warn(
            f"{grid.place}: {rows} hidden, perhaps by a filter, and read like the rest. Say "
            "--setting hidden_rows=skip to plan only what is in view, or hidden_rows=read.",
            f"the filter that hides rows of the {table} table",
        )
