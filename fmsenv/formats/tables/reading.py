"""From a shop's tables to the instance format."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.draft import Draft, Entry
from fmsenv.formats.options import Options
from fmsenv.formats.tables.book import Book
from fmsenv.formats.tables.cells.measures import SYMBOLS
from fmsenv.formats.tables.cells.names import Families, Names
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.containers.sheets import Sheet
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.headers.roles import roles_of
from fmsenv.formats.tables.readers.chance import (
    breakdowns_in,
    read_breakdowns,
    read_variability,
    usual_breakdowns,
)
from fmsenv.formats.tables.readers.changeovers import read_changeovers
from fmsenv.formats.tables.readers.job_types import JobTypes, check_routing, with_routings
from fmsenv.formats.tables.readers.machines import CAPACITIES, Machines
from fmsenv.formats.tables.readers.orders import Order, read_orders
from fmsenv.formats.tables.readers.outages import read_outages
from fmsenv.formats.tables.readers.route_columns import take_family, take_route_columns
from fmsenv.formats.tables.readers.routes import Product, read_routes
from fmsenv.formats.tables.readers.shifts import read_calendar
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.readers.travel import Travel, read_travel_table
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import collecting, tell, warn


def read_tables(path: Path, sheets: Sequence[Sheet], options: Options, holder: str) -> Draft:
    """`holder` formats a table's name as the sheet or file that should hold it."""
    book = None
    try:
        with collecting() as notices:
            book = Book(path, sheets, options, holder)
            draft = _read(path, book, options)
    except InstanceError as error:
        if book is None or not book.give_up(error):
            tell(notices)
            raise
        return read_tables(path, sheets, options, holder)
    tell(notices)
    return draft


def _read(path: Path, book: Book, options: Options) -> Draft:
    settings, families = book.settings, Families()
    units = Units(settings.time_unit())
    moments = Moments(book.dates(), units, has_start="start" in settings.lines)
    draft = Draft(path, {}, book.places(), has_travel=book.travel_is_apart)

    travel = read_travel_table(book.grids["travel"][0], options, settings, units)
    stations = Stations(travel.names, book.grids["travel"][0].place)
    machines = Machines(columns, stations) if (columns := book.columns("machines")) else None
    routes, orders = Columns(book.grids["routes"][0], "routes", options), book.columns("orders")
    take_route_columns(routes, orders, stations)
    for table in filter(None, (routes, orders)):
        take_family(table, "setup" in routes, bool(book.grids["changeovers"]))
    products = read_routes(routes, stations, units, families)

    data = stations.arrange(settings, options.changes.get("exit_station"), book.account)
    data |= _travel_keys(book, travel, stations, units) | settings.plain_values(units)
    data |= _capacities(data, stations, machines)

    lines = [Order(k, 1) for k in range(len(products))]
    if orders:
        names = Names([product.name for product in products])
        lines = read_orders(orders, names, moments, families, is_flat=orders.grid is routes.grid)
    _say_what_is_made(draft, book, routes, products, lines)
    has_families = bool(families.texts) or "family" in routes
    changeovers = [
        entry
        for grid in book.grids["changeovers"]
        for entry in read_changeovers(grid, options, stations, units, families)
    ]
    types = JobTypes(products, set(families.texts.values()), has_changeovers=bool(changeovers))
    for product, own in _orders_by_product(book, routes, products, lines):
        types.add(product, own, None if has_families else families.texts.get(product.name.key))
    data["jobs"] = types.jobs
    draft.places |= {f"jobs[{k}]": place for k, place in enumerate(types.places)}

    outages, breakdowns = [], usual_breakdowns(settings, units)
    if columns := book.columns("outages"):
        outages = read_outages(columns, stations, moments, units)
    if machines:
        breakdowns += breakdowns_in(machines.columns, machines.rows.items(), units)
    if columns := book.columns("breakdowns"):
        breakdowns += read_breakdowns(columns, stations, units)
    data |= _entries(draft, changeovers=changeovers, outages=outages, breakdowns=breakdowns)
    data |= read_variability(settings)
    shifts, closed = book.columns("shifts"), book.columns("closed")
    if calendar := read_calendar(settings, shifts, closed, moments, draft.places):
        data["calendar"] = calendar
    draft.data = _in_one_unit(data, book, units)
    draft.readings = book.close({fold(name) for name in (*stations.texts, *travel.names.texts)})
    return draft


def _travel_keys(book: Book, travel: Travel, stations: Stations, units: Units) -> dict[str, Any]:
    keys = {"travel": stations.spread(travel.times)}
    if travel.loaded:
        keys["loaded_travel"] = stations.spread(travel.loaded)
    for grid in book.grids["loaded_travel"]:
        if travel.loaded:
            raise InstanceError(f"{grid.place}: the travel table has loaded times too. Keep one.")
        unit = travel.times[0][0].unit
        loaded = read_travel_table(grid, book.options, book.settings, units, unit)
        rows = {}
        for a, (r, text) in enumerate(zip(loaded.rows, loaded.names.texts, strict=True)):
            row = travel.names.find(loaded.names.names[a])
            if row is None:
                raise InstanceError(
                    f"{grid.at(r)}: station {quote(text)} is not in the travel table. "
                    f"{suggest(text, travel.names.texts)}"
                )
            rows[row] = a
        for row, text in enumerate(travel.names.texts):
            if row not in rows:
                place = grid.at(grid.marks.header)
                raise InstanceError(f"{place}: has no row for the station {quote(text)}.")
        keys["loaded_travel"] = stations.spread(loaded.times, [rows[a] for a in sorted(rows)])
    return keys


def _capacities(
    data: dict[str, Any], stations: Stations, machines: Machines | None
) -> dict[str, Any]:
    """A list in the settings has one for each row of the travel table, which its twins share."""
    rows = list(dict.fromkeys(stations.origins[1:]))
    keys = {}
    for key in CAPACITIES:
        usual = data.get(key)
        if isinstance(usual, list) and len(usual) == len(rows):
            usual = [usual[rows.index(row)] for row in stations.origins[1:]]
        keys[key] = machines.capacities(key, usual) if machines else usual
    return keys


def _say_what_is_made(
    draft: Draft, book: Book, routes: Columns, products: Sequence[Product], lines: Sequence[Order]
) -> None:
    ordered = {line.product for line in lines}
    if absent := [quote(p.name.text) for k, p in enumerate(products) if k not in ordered]:
        draft.assumed["copies"] = (
            f"that jobs with no line in the orders table are not made: {', '.join(absent)}"
        )
    counts = [c for c in routes.unread() if "count" in roles_of(routes.title(c), "orders")]
    if counts and not book.grids["orders"] and "copies" not in book.options.changes:
        title, sheet = routes.title(counts[0]), book.name_of("routes")
        if routes.values(counts[0]) and not book.account.is_ignored(title):
            routes.grid.marks.columns[counts[0]] = ""
            warn(
                f"{routes.grid.place}: one of each job is made, since quantities count only in an "
                f"orders table. If {quote(title)} is what is ordered, say "
                f"{as_flag('sheet', sheet, 'orders')}.",
                f"the column {quote(title)}",
            )


def _orders_by_product(
    book: Book, routes: Columns, products: Sequence[Product], lines: Sequence[Order]
) -> list[tuple[Product, list[Order]]]:
    """Each product's orders with their routings. One that has none gets an order of 0."""
    own: list[list[Order]] = [[] for _ in products]
    for line in lines:
        own[line.product].append(line)
    preferred = book.settings.line("routing")
    if preferred:
        check_routing(products, preferred.text, preferred.place)
    column = "".join(routes.title(routes[role]) for role in ("routing", "order") if role in routes)
    label = preferred.text if preferred else None
    return [
        (
            product,
            with_routings(product, own[k] or [Order(k, 0)], label, column, "routing" in routes),
        )
        for k, product in enumerate(products)
    ]


def _entries(draft: Draft, **lists: Sequence[Entry]) -> dict[str, Any]:
    for key, entries in lists.items():
        draft.places |= {f"{key}[{k}]": place for k, (place, _) in enumerate(entries)}
    return {key: [entry for _, entry in entries] for key, entries in lists.items() if entries}


def _in_one_unit(data: dict[str, Any], book: Book, units: Units) -> dict[str, Any]:
    into = units.default if book.options.changes.get("time_unit") else None
    data = units.convert(data, into)
    if data.get("version") == 1:  # a template's, to which people add columns
        del data["version"]
    if units.unit:
        data["time_unit"] = SYMBOLS[units.unit]
    elif start := book.settings.line("start"):
        raise InstanceError(
            f"{start.place}: dates need the unit of the shop's times. Put it in their header, as "
            'in "time (min)", or give --setting time_unit=min.'
        )
    return data
