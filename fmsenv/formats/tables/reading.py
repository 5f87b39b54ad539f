"""From a shop's tables to the instance format."""

import datetime
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fmsenv.errors import InstanceError, as_flag, quote, suggest
from fmsenv.formats.draft import Draft
from fmsenv.formats.options import Options
from fmsenv.formats.tables.book import Book
from fmsenv.formats.tables.cells.measures import MILLISECONDS, SYMBOLS
from fmsenv.formats.tables.cells.names import Families, Name
from fmsenv.formats.tables.cells.units import Units
from fmsenv.formats.tables.containers.sheets import Sheet
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.formats.tables.headers.moments import Moments
from fmsenv.formats.tables.headers.roles import roles_of
from fmsenv.formats.tables.readers.calendar import CALENDAR_TABLES, CalendarTables
from fmsenv.formats.tables.readers.chance import (
    breakdowns_in,
    read_breakdowns,
    read_variability,
    usual_breakdowns,
)
from fmsenv.formats.tables.readers.changeovers import read_changeovers
from fmsenv.formats.tables.readers.job_types import JobTypes
from fmsenv.formats.tables.readers.machines import CAPACITIES, Machines
from fmsenv.formats.tables.readers.orders import OrderLine, read_orders, with_progress
from fmsenv.formats.tables.readers.outages import read_outages
from fmsenv.formats.tables.readers.progress import progress_in_routes, read_progress
from fmsenv.formats.tables.readers.route_columns import take_family, take_route_columns
from fmsenv.formats.tables.readers.routes import Product, read_routes
from fmsenv.formats.tables.readers.routings import orders_by_product
from fmsenv.formats.tables.readers.set_up_for import read_set_up_for, set_up_for_in
from fmsenv.formats.tables.readers.stations import Stations
from fmsenv.formats.tables.readers.travel import Travel, read_travel_table, without_travel
from fmsenv.shop.fields import fold
from fmsenv.shop.notices import collecting, tell, warn

_WORK_A_DAY = 5 * MILLISECONDS["hours"]  # one shift, with the weekends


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
            raise InstanceError(f"{error}{book.way_round(error) if book else ''}") from None
        return read_tables(path, sheets, options, holder)
    tell(notices)
    return draft


def _read(path: Path, book: Book, options: Options) -> Draft:
    settings, families = book.settings, Families()
    units, dates = Units(settings.time_unit()), book.dates()
    start = settings.line("start")
    moments = Moments(dates, units, start and dates.read(*start[:3]), "version" in settings.lines)
    draft = Draft(path, {}, book.places(), has_travel=book.travel_is_apart)

    routes, orders = Columns(book.grids["routes"][0], "routes", options), book.columns("orders")
    if grids := book.grids["travel"]:
        travel = read_travel_table(grids[0], options, settings, units)
        stations = Stations(travel.names, grids[0].place)
    else:
        travel = without_travel(routes, settings, options.changes.get("exit_station"))
        stations = Stations(travel.names, routes.grid.place, "routes")
    machines = Machines(columns, stations) if (columns := book.columns("machines")) else None
    take_route_columns(routes, orders, stations)
    for table in filter(None, (routes, orders)):
        take_family(table, "setup" in routes, bool(book.grids["changeovers"]))
    products = read_routes(routes, stations, units, families)

    data = stations.arrange(settings, options.changes.get("exit_station"), book.account)
    data |= _travel_keys(book, travel, stations, units) | settings.plain_values(units)
    data |= _capacities(data, stations, machines)

    lines = _order_lines(book, routes, orders, products, stations, moments, families)
    _say_what_is_made(draft, book, routes, products, lines)
    has_families = bool(families.texts) or "family" in routes
    usual = [Name(text, key) for key, text in families.texts.items()]
    changeovers = read_changeovers(
        book.grids["changeovers"],
        options,
        stations,
        units,
        families,
        usual if has_families else [product.name for product in products],
        settings.is_on("symmetric"),
    )
    types = JobTypes(
        products,
        set(families.texts.values()),
        has_changeovers=bool(changeovers),
        merges=settings.is_on("merge_orders") is not False,
        load_station=stations.texts[0],
        labels_products=orders is not None and orders.title(orders["job"]) != "job",
    )
    by_product = orders_by_product(routes, products, lines, settings.line("routing"))
    for product, own in zip(products, by_product, strict=True):
        types.add(product, own, None if has_families else families.texts.get(product.name.key))
    if orders and "name" in orders:  # then the types are in the order of their lines
        types.types.sort(key=lambda job: job.line.row or math.inf)

    set_up_for, breakdowns = [], usual_breakdowns(settings, units)
    by_name = None if moments.is_ours else types
    if machines:
        rows = machines.rows.items()
        set_up_for += set_up_for_in(machines.columns, "set_up_for", rows, families, by_name)
        breakdowns += breakdowns_in(machines.columns, rows, units)
    if columns := book.columns("set_up_for"):
        set_up_for += read_set_up_for(columns, stations, families, by_name)
    if columns := book.columns("breakdowns"):
        breakdowns += read_breakdowns(columns, stations, units)
    places = {product.name.text: product.place for product in products}
    jobs = [(job.line.place or places[job.product], job.as_format()) for job in types.types]
    data |= _entries(draft, "", jobs=jobs, changeovers=changeovers, set_up_for=set_up_for)
    data |= _entries(draft, "", breakdowns=breakdowns) | read_variability(settings)
    data |= _times_off(
        draft, book, stations, machines, moments, units, _horizon(types, moments, units)
    )
    draft.data = _in_one_unit(data, book, units)
    draft.readings = book.close({fold(name) for name in (*stations.texts, *travel.names.texts)})
    return draft


def _order_lines(
    book: Book,
    routes: Columns,
    orders: Columns | None,
    products: list[Product],
    stations: Stations,
    moments: Moments,
    families: Families,
) -> list[OrderLine]:
    """The order book, with each line's progress. Without the table, it is one of each product."""
    columns = book.columns("progress") or progress_in_routes(routes, book.options)
    progress = read_progress(columns, stations) if columns else {}
    lines = [OrderLine(k, 1) for k in range(len(products))]
    if orders:
        is_flat = orders.grid is routes.grid
        lines = read_orders(orders, products, stations, moments, families, progress, is_flat)
    if not products:
        raise InstanceError(f"{routes.grid.at(routes.header)}: no route follows the header.")
    return with_progress(lines, products, progress)


def _times_off(
    draft: Draft,
    book: Book,
    stations: Stations,
    machines: Machines | None,
    moments: Moments,
    units: Units,
    horizon: datetime.date,
) -> dict[str, Any]:
    """The keys `calendar` and `outages`."""
    tables = {name: columns for name in CALENDAR_TABLES if (columns := book.columns(name))}
    names = {fold(label) for x in tables.values() for row in x.grid.labels for label in row}
    calendar = CalendarTables(moments, stations)
    calendar.read(book.settings, tables, machines.rotas(names) if machines else {}, horizon)
    keys: dict[str, Any] = {}
    if start := book.settings.line("start"):
        entries = _entries(
            draft, "calendar.", shifts=calendar.shift_entries(), closed=calendar.closed
        )
        keys["calendar"], draft.places["calendar"] = {"start": moments.start} | entries, start.place
        if "shifts" in tables:
            draft.places["calendar.shifts"] = tables["shifts"].grid.place
    if columns := book.columns("outages"):
        outages = read_outages(columns, stations, moments, units, calendar.shifts, horizon)
        keys |= _entries(draft, "", outages=outages)
    return keys


def _horizon(types: JobTypes, moments: Moments, units: Units) -> datetime.date:
    """A day by which any likely plan is over: all its work in a row, from the last release."""
    times = (
        (job.keys["count"], time)
        for job in types.types
        for step in job.route
        for time in next(iter(step.options.values()))
        if time
    )
    work = sum(
        n * value * MILLISECONDS[unit or units.default or "minutes"] for n, (value, unit) in times
    )
    days = min(14 + math.ceil(work / _WORK_A_DAY), 3650)
    dates = (moments.start or "", *(job.keys.get("release") for job in types.types))
    last = max(date[:10] for date in dates if isinstance(date, str)) or "2000-01-01"
    return datetime.date.fromisoformat(min(last, "9000-01-01")) + datetime.timedelta(days)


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
    draft: Draft,
    book: Book,
    routes: Columns,
    products: Sequence[Product],
    lines: Sequence[OrderLine],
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


def _entries(draft: Draft, parent: str, **lists: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    """The lists that are not empty, as keys of the format. The draft gets their items' places."""
    for key, entries in lists.items():
        draft.places |= {f"{parent}{key}[{k}]": place for k, (place, _) in enumerate(entries)}
    return {key: [entry for _, entry in entries] for key, entries in lists.items() if entries}


def _in_one_unit(data: dict[str, Any], book: Book, units: Units) -> dict[str, Any]:
    into = units.default if book.options.changes.get("time_unit") else None
    data = units.convert(data, into)
    if data.get("version") in (1, 2):  # a template's, to which people add columns
        del data["version"]
    if units.unit:
        data["time_unit"] = SYMBOLS[units.unit]
    elif start := book.settings.line("start"):
        raise InstanceError(
            f"{start.place}: dates need the unit of the shop's times. Put it in their header, as "
            'in "time (min)", or give --setting time_unit=min.'
        )
    return data
