"""From a shop's tables to the instance format."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import Draft
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.matrix import doubt_first_row, read_matrix
from fmsenv.formats.tables.names import Names
from fmsenv.formats.tables.orders import read_orders
from fmsenv.formats.tables.routes import read_routes, route_columns
from fmsenv.formats.tables.settings import read_settings
from fmsenv.formats.tables.units import Units


def read_tables(path: Path, grids: Mapping[str, Grid], holder: str) -> Draft:
    """`holder` formats a table's name as the sheet or file that should hold it."""
    for table in ("travel", "routes"):
        if table not in grids:
            raise InstanceError(
                f"{path}: has no {holder.format(table)}. A shop needs the tables travel and "
                "routes. For a template, run: fms convert EX11 template.xlsx"
            )
    units = Units()
    stations, travel = read_matrix(grids["travel"], units)
    doubt_first_row(grids["travel"], stations)
    data: dict[str, Any] = {"stations": stations.texts, "travel": travel}
    draft = Draft(path, data, {table: grid.place for table, grid in grids.items()})
    if "loaded_travel" in grids:
        unit = travel[0][0].unit
        data["loaded_travel"] = read_matrix(grids["loaded_travel"], units, stations, unit)[1]
    columns = route_columns(grids["routes"])
    routes = read_routes(columns, stations, units)
    jobs = Names(list(routes))
    counts = dict.fromkeys(range(len(routes)), 1)
    if "orders" in grids:
        counts = read_orders(grids["orders"], jobs)
        draft.places["jobs"] = grids["orders"].place
        if absent := [quote(name) for k, name in enumerate(jobs.texts) if k not in counts]:
            draft.assumed["copies"] = (
                f"that jobs with no line in the orders table are not made: {', '.join(absent)}"
            )
    elif columns.mentions("count"):
        draft.assumed["copies"] = "one of each job: quantities count only in an orders table"
    data["jobs"] = [
        {"name": name.text, "count": counts.get(k, 0), "route": route}
        for k, (name, route) in enumerate(routes.items())
    ]
    if "settings" in grids:
        settings, places = read_settings(grids["settings"], stations, units)
        data |= settings
        draft.places |= places
    draft.data = units.convert(data)
    draft.unit = units.unit
    return draft
