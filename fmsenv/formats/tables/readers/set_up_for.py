"""What each machine is set up for at the start: a column of the machines, or a table."""

from collections.abc import Iterable

from fmsenv.errors import quote
from fmsenv.formats.draft import Entry
from fmsenv.formats.numerals import BLANKS
from fmsenv.formats.tables.cells.names import Families
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.readers.job_types import JobTypes
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.shop.notices import remark


def read_set_up_for(
    columns: Columns, stations: Stations, families: Families, types: JobTypes | None
) -> list[Entry]:
    for role in ("station", "family"):
        columns.take(role)
    columns.require()
    rows = ((r, stations.at(columns.grid, r, columns["station"])) for r in columns.records)
    return set_up_for_in(columns, "family", rows, families, types)


def set_up_for_in(
    columns: Columns,
    role: str,
    rows: Iterable[tuple[int, tuple[str, ...]]],
    families: Families,
    types: JobTypes | None,
) -> list[Entry]:
    """`rows` has each row's machines. A cell names a family or, with `types`, a job or an order."""
    grid, entries = columns.grid, []
    for r, machines in rows:
        for machine in machines if columns.label(r, role) not in BLANKS else ():
            name = grid.name(r, columns[role])
            family = families.texts.get(name.key) or (types and types.family_on(machine, name.text))
            if types and not family:
                remark(f"{grid.at(r)}: no step on {quote(machine)} is of {quote(name.text)}.")
            entries.append((grid.at(r), {"station": machine, "family": family or name.text}))
    return entries
