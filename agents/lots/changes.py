"""What it costs to change an old plan's machine lists.

A *change* is a pair of orders that shared a machine in the old plan, and that no longer both use it
or begin on it in the other order.
"""

from typing import NamedTuple

import numpy as np

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.lists.layout import Lists, begun_at

NOT_LISTED = -1


class Price(NamedTuple):
    per_change: float = 0.0  # in units of cost
    factor: float = 1.0  # by which each change multiplies the cost
    pairs: int = 0  # that could be kept
    old_places: Ints = np.zeros((0, 0), np.int64)  # by type and station: on its old list


def with_changes(price: Price, cost: float, count: int) -> float:
    """The cost with the price of that many changes."""
    return (cost + price.per_change * count) * price.factor**count


_with_changes = inline(with_changes)


@inline
def priced(lists: Lists, price: Price, seen: Ints, cost: float) -> float:
    """`with_changes` for the play that has just ended. `seen` is scratch: a row per station."""
    return _with_changes(price, cost, _changes(lists, price, seen) if price.pairs else 0)


@routine
def _changes(lists: Lists, price: Price, seen: Ints) -> int:
    for station in range(len(seen)):
        seen[station, 0] = 0  # how many places follow
    kept = 0
    for number in range(lists.begun):
        station = begun_at(lists, number).station
        place = price.old_places[begun_at(lists, number).job_type, station]
        earlier, is_first = 0, place != NOT_LISTED
        for index in range(1, 1 + seen[station, 0]):
            earlier += seen[station, index] < place
            is_first &= seen[station, index] != place
        if is_first:
            kept += earlier
            seen[station, 0] += 1
            seen[station, seen[station, 0]] = place
    return price.pairs - kept
