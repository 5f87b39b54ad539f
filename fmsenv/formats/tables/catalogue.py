"""The tables of a shop, and the names that their sheets or files go by."""

import difflib
from collections.abc import Mapping

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import warn
from fmsenv.formats.tables.units import split_unit, words

TABLES = {
    "travel": ("travel time", "travel times", "travel matrix"),
    "loaded_travel": ("loaded travel time", "loaded travel times", "travel loaded"),
    "routes": ("route", "routing", "routings"),
    "orders": ("order", "order book"),
    "settings": ("setting",),
}
_HINTS = {  # words in a title that are too vague to act on, and too near to pass over in silence
    "travel": {"travel", "transport", "distances"},
    "loaded_travel": {"loaded"},
    "routes": {"route", "routes", "routing", "routings"},
    "orders": {"order", "orders", "orderbook", "demand", "quantities"},
    "settings": {"setting", "settings", "parameters", "params", "config", "configuration"},
}


def find_tables(titles: Mapping[str, str], place: str) -> dict[str, str]:
    """For each table, the sheet or file that holds it. `titles` has each one's title."""
    found = {}
    bare = {name: words(split_unit(title)[0]) for name, title in titles.items()}
    for table, others in TABLES.items():
        own = words(table)
        matches = [name for name, title in titles.items() if words(title) == own]
        matches = matches or [name for name in titles if bare[name] in (own, *others)]
        if len(matches) > 1:
            raise InstanceError(
                f"{place}: both {quote(matches[0])} and {quote(matches[1])} could be the "
                f"{table} table. Rename one of them."
            )
        if matches:
            found[table] = matches[0]
    for name, title in bare.items():
        for table in TABLES:
            if table not in found and name not in found.values() and _resembles(title, table):
                warn(f'{place}: {quote(name)} is ignored. If it is the table "{table}", rename it.')
    return found


def _resembles(title: str, table: str) -> bool:
    own = words(table)
    return bool(
        title.startswith(own)
        or _HINTS[table].intersection(title.split())
        or difflib.get_close_matches(title, [own], cutoff=0.8)
    )
