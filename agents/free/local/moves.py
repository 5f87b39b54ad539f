"""Small changes to a list of trips. Each returns the first and last place that it changed."""

from typing import Any

from numpy.typing import NDArray

from agents.free.local.playing import TripTables
from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints

_REACH = 24  # places


@inline
def _shift(trips: Ints, source: int, target: int) -> None:
    trip, direction = trips[source], 1 if target > source else -1
    for place in range(source, target, direction):
        trips[place] = trips[place + direction]
    trips[target] = trip


@inline
def _move_trips(trips: Ints, place: int, distance: int, count: int) -> tuple[int, int]:
    """Moves some consecutive trips, which are often one vehicle's errand."""
    count = min(count, len(trips) - place)
    target = max(0, min(place + distance, len(trips) - count))
    for done in range(count):
        offset = done if target < place else count - 1 - done
        _shift(trips, place + offset, target + offset)
    return min(place, target), max(place, target) + count - 1


@inline
def _last_place(needs: Any, trips: Ints, place: int) -> int:
    """Of the job whose trip is at this one."""
    last = trips[place] + needs[trips[place]].left - 1
    while trips[place] != last:
        place += 1
    return place


@inline
def _slide_job(needs: Any, trips: Ints, place: int, distance: int) -> tuple[int, int]:
    """Moves a trip and all of its job's later ones."""
    job, last = needs[trips[place]].job, _last_place(needs, trips, place)
    for offset in range(last - place + 1):
        at = place + offset if distance < 0 else last - offset
        if needs[trips[at]].job == job:
            _shift(trips, at, max(0, min(at + distance, len(trips) - 1)))
    return max(0, place + min(0, distance)), min(last + max(0, distance), len(trips) - 1)


@inline
def _exchange_jobs(needs: Any, old: Ints, trips: Ints, place: int, other: int) -> tuple[int, int]:
    """From the first place on, each of two jobs has its trips spread over the other's places."""
    one, job = old[place], needs[old[other]].job
    if needs[one].job == job:
        return place, place
    other = place
    while needs[old[other]].job != job:
        other += 1
    two, written = old[other], place
    last = max(_last_place(needs, old, place), _last_place(needs, old, other))
    for trip in old[place : last + 1]:
        count = 1
        if needs[trip].job == job or needs[trip].job == needs[one].job:
            own, theirs = (two, one) if needs[trip].job == job else (one, two)
            done, places, wanted = trip - own, needs[own].left, needs[theirs].left
            count = -done * wanted // places - -(done + 1) * wanted // places
            trip = theirs
        for _ in range(count):
            trips[written] = trip
            written += 1
    return place, last


@inline
def _next_entry(needs: Any, trips: Ints, place: int, unlike: int) -> int:
    """The first place from this one on where a job enters, of a kind other than the given one."""
    for at in range(place, min(place + 20 * _REACH, len(trips))):
        if needs[trips[at]].number == 0 and needs[trips[at]].first != unlike:
            return at
    return min(place, len(trips) - 1)


@routine
def move(
    tables: TripTables, old: Ints, trips: Ints, vehicles: int, stays: int, draw: NDArray[Any]
) -> tuple[int, int]:
    """`trips` equals `old` before. No choice changes but that of the trip at `place_of(draw)`."""
    needs, place, kind, detail = tables.needs, place_of(old, draw), draw[1], draw[3]
    length = int(min(_REACH, len(old)) ** draw[2])  # near moves are likelier
    distance, other = length if detail < 0.5 else -length, min(place + length, len(old) - 1)
    need, choice = needs[old[place]], tables.choices[old[place]]
    if kind < 0.12 and need.end - need.first > 1:
        step = 1 + int(detail * (need.end - need.first - 1))
        choice.option = need.first + (choice.option - need.first + step) % (need.end - need.first)
        return place, place
    if 0.12 <= kind < 0.22 and (vehicles > 1 or stays):
        choice.rank = 0 if choice.rank else 1 + int(detail**3 * (vehicles - 1))
        return place, place
    if 0.22 <= kind < 0.28:
        choice.lets_pass = 0 if choice.lets_pass else 1 + int(detail**3 * 3)
        return place, place
    if kind < 0.55:
        choice.rank = 0
        return _move_trips(trips, place, distance, 1)
    if kind < 0.7:
        return _move_trips(trips, place, distance, 2 + int(detail % 0.5 * 6))
    if kind < 0.82:
        trips[place], trips[other] = trips[other], trips[place]
        return place, other
    if kind < 0.9:
        return _slide_job(needs, trips, place, distance)
    if kind >= 0.94:
        place = _next_entry(needs, old, place, -1)
        other = _next_entry(needs, old, place + length, needs[old[place]].first)
    return _exchange_jobs(needs, old, trips, place, other)


@inline
def place_of(trips: Ints, draw: NDArray[Any]) -> int:
    return int(draw[0] * len(trips))
