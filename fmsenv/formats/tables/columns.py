"""Finds a table's header, and its columns under the words that people use for them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import warn
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.units import header_unit, split_unit, title_unit, words

_HEADER_ROWS = 100  # how far down the header is looked for
_UNIT_ROW = re.compile(r"(?i)[-(\[]*(s|secs?|seconds|mins?|minutes|h|hrs|hours|pcs)?[)\]]?")


def _each(stems: str, endings: str) -> str:
    return ",".join(f"{stem} {end}" for stem in stems.split(",") for end in endings.split(","))


_JOBS = "part,product,item,article,sku,job type,part type,product type"
_STATIONS = "machine,work centre,work center,workcentre,workcenter,workstation,work station"
_NUMBERED = "no,nr,num,number,#,id,code"
# From the surest words to the least sure. A surer column makes the others extra ones.
_WORDS = {
    "job": (
        "job",
        _JOBS,
        _each(f"job,{_JOBS}", _NUMBERED),
        _each(f"job,{_JOBS}", "name"),
        "name,type,material",
    ),
    "step": (
        "step",
        _each("step,operation,op,sequence,seq", _NUMBERED) + ",sequence,seq,op seq",
        "operation,op,oper,operation sequence,stage",
        "position,pos",
    ),
    "station": (
        "station",
        _STATIONS,
        _each(f"station,{_STATIONS}", _NUMBERED),
        _each(f"station,{_STATIONS}", "name"),
        "resource,wc,equipment",
    ),
    "time": (
        "time",
        "duration,runtime,"
        + _each("processing,process,proc,run,cycle,operation,op,machining,machine", "time"),
        "processing,run,standard time,std time,unit time," + _each("time per", "piece,part,unit"),
        "seconds,minutes,hours,sec,min,mins,hrs",
    ),
    "count": (
        "count",
        "quantity,qty," + _each("order,ordered", "quantity,qty") + ",quantity ordered,qty ordered",
        "copies,demand,amount,pieces,pcs,units,lot size,batch size,number",
    ),
    "unit": ("time unit", "unit,uom"),
    "setting": ("setting", "key,parameter,option,property", "name"),
    "value": ("value",),
}


@lru_cache(maxsize=1024)
def _meanings(header: str) -> dict[str, int]:
    """The roles that these words, or their singular, stand for, each with its rank."""
    return {
        role: rank
        for role, ranks in _WORDS.items()
        for rank, listed in enumerate(ranks)
        if {header, header.removesuffix("s")} & {*listed.split(",")}
    }


class Columns:
    """A table with a header: `columns[role]` is a column's index."""

    def __init__(self, grid: Grid, header: int, found: dict[str, int]) -> None:
        self.grid, self.header, self._found = grid, header, found
        below = [grid.label(header + 1, c) for c in found.values()]
        self._has_unit_row = any(below) and all(map(_UNIT_ROW.fullmatch, below))

    def __getitem__(self, role: str) -> int:
        return self._found[role]

    def __contains__(self, role: str) -> bool:
        return role in self._found

    def mentions(self, role: str) -> bool:
        """Whether any column of the header, used or not, could have the role."""
        grid = self.grid
        return any(role in _roles(grid.label(self.header, c)) for c in grid.filled(self.header))

    def unit(self, role: str) -> str | None:
        """The time unit that the column's header gives, or else a title."""
        unit = header_unit(self.grid, self.header, self[role])
        if self._has_unit_row:
            unit = header_unit(self.grid, self.header + 1, self[role]) or unit
        return unit or title_unit(self.grid, self.header)

    def records(self) -> Iterator[int]:
        """The rows below the header that have something of their own in these columns."""
        grid, columns = self.grid, self._found.values()
        header = [grid.label(self.header, c) for c in columns]
        for r in _without_notes(grid, grid.filled_rows(self.header + 1 + self._has_unit_row)):
            labels = [grid.label(r, c) for c in columns]
            own = (
                text and (r, c) not in grid.merged for c, text in zip(columns, labels, strict=True)
            )
            if any(own) and labels != header:
                yield r

    def refuse_split_number(self, r: int, role: str) -> None:
        """In a comma-separated file, an unquoted 1,5 is two cells, and would be read as 1."""
        grid, c = self.grid, self[role]
        if grid.separator != "," or not (grid.label(r, c) + grid.label(r, c + 1)).isdigit():
            return
        is_longer = len(grid.rows[r]) > len(grid.rows[self.header])
        if grid.label(r, c + 1) and (is_longer or not grid.label(self.header, c + 1)):
            raise InstanceError(
                f"{grid.at(r)}: has more cells than the header, and "
                f"{quote(grid.label(r, c) + ',' + grid.label(r, c + 1))} may be one number. "
                "Write it without a comma, or give the extra column a header."
            )


def _without_notes(grid: Grid, rows: list[int]) -> list[int]:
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


def find_columns(grid: Grid, required: Sequence[str], optional: Sequence[str] = ()) -> Columns:
    """The first row that has the required columns is the header."""
    nearest, missing = 0, list(required)
    for r in grid.filled_rows()[:_HEADER_ROWS]:
        ranks = {c: _roles(grid.label(r, c)) for c in grid.filled(r)[:1000]}
        absent = [role for role in required if not any(role in roles for roles in ranks.values())]
        if not absent:
            found = {role: _best(grid, r, role, ranks) for role in (*required, *optional)}
            return Columns(grid, r, {role: c for role, c in found.items() if c is not None})
        if len(absent) < len(missing):
            nearest, missing = r, absent
    raise InstanceError(
        f"{grid.at(nearest)}: the header has no column {' or '.join(map(quote, missing))}. "
        f"The table needs the columns {', '.join(required)}."
    )


def _roles(header: str) -> dict[str, int]:
    """What a header may mean, each with its rank."""
    bare, *remark = re.split(r"[(\[]", header[:200], maxsplit=1)
    if roles := _meanings(words(header)):
        return roles
    if {"time", "value"} & {*(roles := _meanings(words(split_unit(header)[0])))}:
        return roles
    roles = _meanings(re.sub(r" (in )?(pcs|pieces|units|ea)$", "", words(bare)))
    return {role: rank + len(remark) * 10 for role, rank in roles.items()}


def _best(grid: Grid, r: int, role: str, ranks: dict[int, dict[str, int]]) -> int | None:
    candidates = {c: roles[role] for c, roles in ranks.items() if role in roles}
    best = [c for c, rank in candidates.items() if rank == min(candidates.values())]
    if len(best) > 1:  # a header may be merged over an empty column, or a column repeated
        below = {
            tuple(grid.label(s, c) for s in range(r + 1, len(grid.rows))): c for c in best[::-1]
        }
        best = sorted(c for cells, c in below.items() if any(cells)) or best[:1]
    if len(best) > 1:
        first, second = (quote(grid.label(r, c)) for c in best[:2])
        raise InstanceError(
            f'{grid.at(r)}: both {first} and {second} could be the column "{role}". '
            f'Keep "{role}" as the header of the right one only.'
        )
    return best[0] if best else None
