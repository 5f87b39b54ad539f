"""Small random changes to a table of lots. Each begins at a given position and leaves the rest."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.compiler.records import Ints
from fmsenv.kernel.draws import uniform
from fmsenv.kernel.layout import Shop, first_step, machine_at, step_at
from fmsenv.kernel.lists.building import usable_options
from fmsenv.kernel.lists.layout import STAMPS, TABLE, LotRow, LotTable, copy_words, lot_step, row_at

_FURTHEST = 40  # positions that a lot moves at once


@inline
def draw(random: Ints) -> float:
    """A uniform number between 0 and 1. `random` holds the generator's seed and its count."""
    random[1] += 1
    return uniform(random[0], random[1])


@routine
def below(random: Ints, end: int) -> int:
    return int(draw(random) * end)


@inline
def copy_rows(source: LotTable, target: LotTable, first: int, end: int) -> None:
    """Makes the target's size, and its rows from `first` to before `end`, those of the source."""
    start, target.size = TABLE + first * source.row_words, source.size
    copy_words(source, start, target, start, (end - first) * source.row_words)


@routine
def _copy_row(table: LotTable, source: int, target: int) -> None:
    copy_words(row_at(table, source), 0, row_at(table, target), 0, table.row_words)


@routine
def _shift(table: LotTable, spare: int, source: int, target: int) -> None:
    """Moves a row to another position, by way of the spare row."""
    _copy_row(table, source, spare)
    direction = 1 if target > source else -1
    for position in range(source, target, direction):
        _copy_row(table, position + direction, position)
    _copy_row(table, spare, target)


@routine
def _touched(table: LotTable, random: Ints, position: int) -> LotRow:
    row = row_at(table, position)
    row.stamp = below(random, STAMPS)
    return row


@routine
def _step_of(shop: Shop, row: LotRow, index: int) -> int:
    step = first_step(shop, row.job_type)
    for _ in range(index):
        step = step_at(shop, step).next
    return step


@inline
def _route_length(shop: Shop, row: LotRow) -> int:
    return step_at(shop, first_step(shop, row.job_type)).trips_left - 1


@routine
def _step_with_choice(shop: Shop, row: LotRow, random: Ints, with_setups: bool) -> int:
    """The index of a random step that has several machines, with or without set-ups; or -1."""
    chosen, seen, step = -1, 0, first_step(shop, row.job_type)
    for index in range(_route_length(shop, row)):
        has_setups = machine_at(shop, step_at(shop, step).station).families > 0
        if step_at(shop, step).options and has_setups == with_setups:
            seen += 1
            chosen = index if below(random, seen) == 0 else chosen
        step = step_at(shop, step).next
    return chosen


@routine
def _change_machines(shop: Shop, row: LotRow, random: Ints, with_setups: bool) -> bool:
    """One of the lot's steps gets a single other machine, or one machine more or fewer."""
    index = _step_with_choice(shop, row, random, with_setups)
    if index < 0:
        return False
    low, high = usable_options(shop, _step_of(shop, row, index))
    chosen, bit = lot_step(row, index), 1 << below(random, high - low)
    if chosen.options == bit:
        bit = bit << 1 if bit << 1 < 1 << (high - low) else 1
    chosen.options = bit if below(random, 2) else chosen.options ^ bit
    return True


@routine
def _exchange_machines(shop: Shop, table: LotTable, random: Ints, first: int, end: int) -> bool:
    """Two machines that the first lot could use exchange their work for a stretch of lots."""
    index = _step_with_choice(shop, row_at(table, first), random, True)
    if index < 0:
        return False
    low, high = usable_options(shop, _step_of(shop, row_at(table, first), index))
    one = below(random, high - low)
    other = (one + 1 + below(random, high - low - 1)) % (high - low)
    stations = step_at(shop, low + one).station, step_at(shop, low + other).station
    changed = False
    for position in range(first, end):
        row = row_at(table, position)
        step = first_step(shop, row.job_type)
        for own in range(_route_length(shop, row)):
            (low, high), both, chosen = usable_options(shop, step), 0, lot_step(row, own)
            for option in range(low, high):
                station = step_at(shop, option).station
                both |= (station == stations[0] or station == stations[1]) << (option - low)
            if both & (both - 1) and 0 != chosen.options & both != both:
                chosen.options ^= both
                _touched(table, random, position)
                changed = True
            step = step_at(shop, step).next
    return changed


@routine
def _move(shop: Shop, table: LotTable, spare: int, random: Ints, source: int, target: int) -> None:
    """Moves a lot, which may need other machines among its new neighbours."""
    _shift(table, spare, source, target)
    row = _touched(table, random, target)
    while below(random, 5) < 2 and _change_machines(shop, row, random, True):
        pass


@inline
def _reorder(shop: Shop, table: LotTable, spare: int, random: Ints, first: int, last: int) -> None:
    """Moves a few lots from one end of the stretch to the other, or swaps its two ends."""
    kind = below(random, 5)
    lots = 1 if below(random, 3) else 1 + below(random, min(last - first, 4))
    if kind == 0:
        _move(shop, table, spare, random, first, last)
        _move(shop, table, spare, random, last - 1, first)
    for _ in range(lots if kind else 0):
        source, target = (first, last) if kind <= 2 else (last, first)
        _move(shop, table, spare, random, source, target)


@inline
def _split(shop: Shop, table: LotTable, spare: int, random: Ints, first: int, last: int) -> bool:
    """A part of the lot at one end of the stretch becomes a lot at the other end."""
    source, target = (first, last + 1) if below(random, 3) else (last, first)
    if row_at(table, source).jobs < 2 or table.size == spare:
        return False
    identity = row_at(table, table.size).identity
    _copy_row(table, source, table.size)
    kept, part = _touched(table, random, source), row_at(table, table.size)
    part.identity, part.jobs = identity, 1 + below(random, kept.jobs - 1)
    kept.jobs -= part.jobs
    table.size += 1
    _move(shop, table, spare, random, table.size - 1, target)
    return True


@inline
def _share(table: LotTable, spare: int, random: Ints, first: int) -> bool:
    """The lot and the next one of its type merge, or one gives the other some jobs."""
    for other in range(first + 1, table.size):
        if row_at(table, other).job_type == row_at(table, first).job_type:
            giver, taker = (first, other) if below(random, 2) else (other, first)
            row = _touched(table, random, giver)
            jobs = row.jobs if below(random, 2) else min(row.jobs, 1 + below(random, 3))
            row.jobs -= jobs
            _touched(table, random, taker).jobs += jobs
            if row.jobs == 0:
                table.size -= 1
                _shift(table, spare, giver, table.size)
            return True
    return False


@routine
def rearrange(
    shop: Shop, table: LotTable, spare: int, random: Ints, first: int, may_split: bool
) -> int:
    """Changes the order, the machines or the sizes of lots. `spare` is the table's last row.

    Returns the end of the rows that changed, which is `first` if none did.
    """
    reach = min(table.size - first - 1, _FURTHEST)
    last = first + min(reach, int((reach + 1) ** draw(random) ** 0.7))  # near moves are likelier
    kind = below(random, 100)
    if kind < 55 and last > first:
        _reorder(shop, table, spare, random, first, last)
        return last + 1
    if kind < 78:
        if not _change_machines(shop, row_at(table, first), random, True):
            return first
        _touched(table, random, first)
        return first + 1
    if kind < 86:
        end = table.size if below(random, 2) else last + 1
        return end if _exchange_machines(shop, table, random, first, end) else first
    if kind < 89 and may_split:
        return table.size if _split(shop, table, spare, random, first, last) else first
    return table.size + 1 if _share(table, spare, random, first) else first


@routine
def retune(shop: Shop, table: LotTable, random: Ints, position: int) -> None:
    """Changes what the rough estimate cannot judge: how a lot enters, and whom it mixes with."""
    row, kind = _touched(table, random, position), below(random, 10)
    index = below(random, _route_length(shop, row))
    step = step_at(shop, _step_of(shop, row, index))
    if kind == 0 and _change_machines(shop, row, random, False):
        return
    if kind < 8 or step.trips_left == 1:
        row.lead += int((2 * draw(random) - 1) * (2 * step.time + step.setup))
    else:
        lot_step(row, index).waits ^= 1
