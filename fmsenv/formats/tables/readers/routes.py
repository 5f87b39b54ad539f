"""The routes table: job, step, station, time; and set-ups, families and alternative machines."""

import itertools
from collections import Counter
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.cells.names import Families, Name, is_total
from fmsenv.formats.tables.cells.units import Timed, Units
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.time_columns import TimeColumn
from fmsenv.formats.tables.readers.route_columns import BASES
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.readers.steps import Number, step_numbers
from fmsenv.formats.tables.words import words
from fmsenv.shop.limits import MAX_OPTIONS, MAX_ROUTE_STEPS, MAX_TYPES
from fmsenv.shop.notices import warn


class Step(NamedTuple):
    options: dict[str, tuple[Timed, Timed | None]]  # each station's time and set-up
    family: str | None


Route = list[Step]


class Operation(NamedTuple):
    """What people call a step."""

    number: str  # as the table has it, or else its position, from 1
    name: str = ""
    label: str | None = None  # for the instance; None where the table only counts the steps


class Product(NamedTuple):
    name: Name
    routings: dict[str, Route]  # by the label in the routing or order column, or else ""
    operations: dict[str, list[Operation]]  # for each routing's steps
    place: str


def read_routes(
    columns: Columns, stations: Stations, units: Units, families: Families
) -> list[Product]:
    """The products, in the order in which they first appear."""
    grid = columns.grid
    rows, names = _rows_by_routing(columns)
    routings = [each for job in rows.values() for each in job.values()]
    numbers = step_numbers(columns, routings) if "step" in columns else {}
    reader = _Reader(columns, stations, units, families, numbers)
    steps = {
        key: {label: reader.steps(names[key], each) for label, each in job.items()}
        for key, job in rows.items()
    }
    firsts = [[step[0] for step in route] for job in steps.values() for route in job.values()]
    is_labelled = "operation" in columns or any(
        _step_text(columns, r) not in ("", str(s + 1)) for own in firsts for s, r in enumerate(own)
    )
    return [
        Product(
            names[key],
            {label: [reader.step(names[key], x) for x in route] for label, route in job.items()},
            {label: _operations(columns, route, is_labelled) for label, route in job.items()},
            grid.at(min(map(min, rows[key].values()))),
        )
        for key, job in steps.items()
    ]


def _step_text(columns: Columns, r: int) -> str:
    return columns.label(r, "step").removesuffix(".0")  # as pandas writes whole numbers


def _operations(columns: Columns, steps: list[list[int]], is_labelled: bool) -> list[Operation]:
    """A label is the step's number and name, "10 Turn", unless it has a column of its own."""
    operations = []
    for position, (r, *_) in enumerate(steps, start=1):
        number, name = _step_text(columns, r), columns.text(r, "operation") or ""
        label = " ".join(filter(None, (number, name))) if is_labelled else None
        label = columns.text(r, "label") if "label" in columns else label
        operations.append(Operation(number or str(position), name, label))
    return operations


def _rows_by_routing(columns: Columns) -> tuple[dict[str, dict[str, list[int]]], dict[str, Name]]:
    """The rows of each job's routings, and its name. Too many are refused before any is read."""
    grid = columns.grid
    if len(grid.filled_rows()) > 2 * MAX_OPTIONS:
        raise InstanceError(f"{grid.place}: holds more than the limit of {MAX_OPTIONS:,} rows.")
    rows: dict[str, dict[str, list[int]]] = {}
    spellings: dict[str, Counter[str]] = {}
    job, text, routing = None, "", ""
    for r in columns.records:
        if _is_sum(columns, r):
            continue
        label = columns.label(r, "routing") or columns.label(r, "order")
        if own := grid.text(r, columns["job"]):
            if own != text:
                job, text = grid.name(r, columns["job"]), own
                spellings.setdefault(job.key, Counter())
            routing = label
        if job is None:
            raise _blank_job(columns, r)
        spellings[job.key][job.text] += bool(own)
        routing = label or routing
        rows.setdefault(job.key, {}).setdefault(routing, []).append(r)
        if len(rows) > MAX_TYPES:
            raise InstanceError(f"{grid.at(r)}: more than the limit of {MAX_TYPES:,} job types.")
    for spelled in spellings.values():
        if "step" not in columns and len(spelled) > 1:
            first, second, *_ = map(quote, spelled)
            warn(f"{grid.place}: {first} and {second} are taken as one job.")
    return rows, {key: Name(each.most_common(1)[0][0], key) for key, each in spellings.items()}


def _blank_job(columns: Columns, r: int) -> InstanceError:
    place = columns.grid.at(r)
    return InstanceError(
        f"{place}: the job is blank, and the row does not continue the steps above."
    )


def _is_sum(columns: Columns, r: int) -> bool:
    """Whether a row holds a total: it says so, and names no station."""
    grid, station = columns.grid, columns.label(r, "station")
    if station and (r, columns["station"]) not in grid.merged:
        return not columns.label(r, "job") and words(station) in ("total", "subtotal", "sum")
    return any(is_total(grid.label(r, c)) for c in grid.filled(r) if c < columns["time"])


class _Reader:
    def __init__(
        self,
        columns: Columns,
        stations: Stations,
        units: Units,
        families: Families,
        numbers: dict[int, Number],
    ) -> None:
        self._columns, self._grid, self._stations = columns, columns.grid, stations
        self._families, self._numbers = families, numbers
        self._time = TimeColumn(columns, "time", units)
        self._setup = TimeColumn(columns, "setup", units) if "setup" in columns else None
        if self._setup and not self._setup.has_unit and not self._time.measure.is_rate:
            self._setup.borrow_unit(self._time)

    def steps(self, job: Name, rows: list[int]) -> list[list[int]]:
        """The rows of each step, in order."""
        steps = self._by_number(job, rows) if self._numbers else [[r] for r in rows]
        if len(steps) > MAX_ROUTE_STEPS:
            place = self._grid.at(steps[MAX_ROUTE_STEPS][0])
            raise InstanceError(f"{place}: more than the limit of {MAX_ROUTE_STEPS:,} steps.")
        return steps

    def _by_number(self, job: Name, rows: list[int]) -> list[list[int]]:
        columns, number = self._columns, self._numbers.__getitem__
        for before, r in itertools.pairwise(rows):
            if number(r) < number(before) and not columns.label(r, "job"):
                raise _blank_job(columns, r)
        steps = [list(each) for _, each in itertools.groupby(sorted(rows, key=number), number)]
        for (before, *_), (r, *_) in itertools.pairwise(
            steps if number(steps[0][0]) == (1,) else ()
        ):
            if number(r) == (number(before)[0] + 2,):
                warn(f"{self._grid.at(r)}: {quote(job.text)} has no step {number(r)[0] - 1}.")
        runs = [key for key, _ in itertools.groupby(rows, number)]
        if len(steps) > 1 and len(steps[0]) > 1 and runs.count(number(steps[0][0])) > 1:
            warn(
                f"{self._grid.at(steps[0][1])}: the steps of {quote(job.text)} begin again, and "
                "rows with the same number are taken as alternative machines. If this is a second "
                "routing, name the column that tells them apart with --column routing=NAME.",
                f"any second routing of {quote(job.text)}",
            )
        return steps

    def step(self, job: Name, rows: list[int]) -> Step:
        columns, grid = self._columns, self._grid
        options: dict[str, tuple[Timed, Timed | None]] = {}
        families = set()
        for r in rows:
            machines = self._stations.at(grid, r, columns["station"])
            if columns.label(r, "alternative") not in BLANKS:
                machines += self._stations.at(grid, r, columns["alternative"])
            if not options.keys().isdisjoint(machines):
                raise self._duplicate(job, rows[0], r)
            time = self._time.at(r, self._base(r))
            has_setup = self._setup and columns.label(r, "setup") not in BLANKS
            setup = self._setup.at(r) if self._setup and has_setup else None
            for machine in machines:
                options[machine] = time, setup
                if machine not in self._stations.visits:
                    self._stations.visits[machine] = grid.at(r)
            if columns.label(r, "family") not in BLANKS:
                families.add(self._families.of(grid.name(r, columns["family"])))
            if len(families) > 1:
                raise InstanceError(
                    f"{grid.at(r)}: this step of {quote(job.text)} has another family in row "
                    f"{rows[0] + 1}. A step has one family, whichever machine does it."
                )
        return Step(options, families.pop() if families else None)

    def _base(self, r: int) -> float:
        label = self._columns.label(r, "base")
        if not label or label.lower() in BASES:
            return BASES.get(label.lower(), 1)
        base = self._grid.number(r, self._columns["base"], "a quantity", whole=True)
        if not 0 <= base < 10**9:
            raise InstanceError(f"{self._grid.at(r)}: expected a base quantity, got {base}.")
        return base or 1

    def _duplicate(self, job: Name, first: int, r: int) -> InstanceError:
        columns, guesses = self._columns, self._grid.marks.guesses
        way_out = "Renumber it, or delete one of the rows."
        for c in (c for c, role in guesses.items() if role == "routing"):
            way_out = f"If they are two routings, say {columns.flag('routing', c)}."
        return InstanceError(
            f"{self._grid.at(r)}: duplicate step {columns.label(r, 'step')} of {quote(job.text)} "
            f"on the same machine, already in row {first + 1}. {way_out}"
        )
