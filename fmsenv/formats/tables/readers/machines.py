"""The machines table: station, with a count of identical machines, buffers and other details."""

import re
from collections.abc import Container
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.numerals import BLANKS, is_numeral
from fmsenv.formats.tables.cells.names import is_total
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.readers.chance import MEANS
from fmsenv.formats.tables.readers.settings import word_or_none
from fmsenv.formats.tables.readers.stations import Stations, listed_names
from fmsenv.shop import fields
from fmsenv.shop.fields import fold
from fmsenv.shop.limits import MAX_MACHINES
from fmsenv.shop.notices import remark, warn

CAPACITIES = ("input_capacity", "output_capacity")
FIGURES = ("count", *CAPACITIES, "buffers", *MEANS, "set_up_for")


class Machines:
    """Reading it gives the stations their identical machines."""

    def __init__(self, columns: Columns, stations: Stations) -> None:
        self.columns, self._stations, grid = columns, stations, columns.grid
        columns.take("station", columns.mostly(lambda r, c: grid.label(r, c) in stations))
        is_figure = columns.mostly(lambda r, c: re.match(r"(?i)-?\d|unlim|no|nu", grid.label(r, c)))
        for role in FIGURES:
            columns.take(role, is_figure if role == "count" else None)
        columns.require()
        for c in columns.unread():
            if "count" not in columns and all(re.fullmatch(r"\d\d?", x) for x in columns.values(c)):
                grid.marks.guesses.setdefault(c, "count")
        self.rows: dict[int, tuple[str, ...]] = {}
        seen: dict[str, int] = {}
        unknown, twins = [], []
        for r in columns.records:
            if not columns.label(r, "station") and any(map(is_total, grid.labels[r])):
                continue
            name = grid.name(r, columns["station"])
            if seen.setdefault(name.key, r) != r:
                raise InstanceError(
                    f"{grid.at(r)}: {quote(name.text)} is already in row {seen[name.key] + 1}. "
                    "Give it one row, with a count."
                )
            if is_total(name.text) and name.text not in stations:
                continue
            if stations.multiply(name, self._count(r, name.text), grid.at(r)) or stations.find(
                name
            ):
                self.rows[r] = found = stations.find(name)
                if len(found) > 1:
                    link = "to" if found[2:] else "and"
                    twins.append(
                        f"{quote(name.text)} is {quote(found[0])} {link} {quote(found[-1])}"
                    )
            else:
                unknown.append(quote(name.text))
        if unknown:
            what = f"the machine{'s' * (len(unknown) > 1)} {', '.join(unknown[:20])}"
            warn(
                f"{grid.place}: the {stations.source} table lacks {what}. Check the spelling.", what
            )
        if twins:
            remark(f"{grid.place}: with its identical machines, {'; '.join(twins)}.")

    def _count(self, r: int, name: str) -> int:
        columns = self.columns
        if columns.label(r, "count") in BLANKS:
            return 1
        count = columns.grid.number(r, columns["count"], "a count", whole=True)
        if name not in self._stations and not 1 <= count <= MAX_MACHINES:
            return 1
        return fields.as_whole(count, columns.grid.at(r), 1, MAX_MACHINES)

    def rotas(self, known: Container[str]) -> dict[str, tuple[str, ...]]:
        """The machines that work each named set of shifts, if a column has such folded names."""
        columns = self.columns
        rotas: dict[str, tuple[str, ...]] = {}
        for c in columns.candidates("shifts"):
            if any(fold(x) in known for label in columns.values(c) for x in listed_names(label)):
                columns.assign("shifts", c)
        for r, machines in self.rows.items():
            for name in listed_names(columns.label(r, "shifts")):
                if fold(name) not in known:
                    raise InstanceError(f"{columns.grid.at(r)}: the shifts have no {quote(name)}.")
                rotas[fold(name)] = (*rotas.get(fold(name), ()), *machines)
        return rotas

    def capacities(self, key: str, usual: Any) -> Any:
        """Once the stations are arranged. `usual` holds for a machine with a blank cell."""
        columns, machines = self.columns, self._stations.texts[1:]
        role = key if key in columns else "buffers"
        if role not in columns or (isinstance(usual, list) and len(usual) != len(machines)):
            return usual
        each = dict(zip(machines, usual, strict=True)) if isinstance(usual, list) else {}
        for r, names in self.rows.items():
            text = columns.grid.text(r, columns[role])
            if text not in BLANKS and not set(names).isdisjoint(machines):
                value: Any = word_or_none(text)
                if is_numeral(text):
                    value = columns.grid.number(r, columns[role], "a number", whole=True)
                each |= dict.fromkeys(names, fields.as_capacity(value, columns.grid.at(r)))
        return [each.get(name, usual) for name in machines]
