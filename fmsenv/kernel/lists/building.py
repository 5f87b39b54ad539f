"""Makes each machine's list from a table of lots."""

from fmsenv.compiler.jit import inline, routine
from fmsenv.kernel.layout import NEVER, Shop, drive, first_step, options_of, step_at
from fmsenv.kernel.lists.layout import (
    MOST_OPTIONS,
    Lists,
    LotRow,
    LotTable,
    list_of,
    listed_at,
    lot_step,
    row_at,
    run_at,
    visit_at,
)
from fmsenv.kernel.setups import setup_time

_UNKNOWN = -1  # as a family, one that no run has
_SIGNATURE_BITS = 2**56 - 1


@inline
def usable_options(shop: Shop, step: int) -> tuple[int, int]:
    """The range of a step's options that a lot can use."""
    first, end = options_of(shop, step)
    return first, min(end, first + MOST_OPTIONS)


@inline
def trip_time(shop: Shop, source: int, target: int) -> int:
    """From the start of loading to the end of unloading."""
    return shop.load_time + drive(shop, source, target).loaded + shop.unload_time


@inline
def _append(shop: Shop, lists: Lists, row: LotRow, number: int, own_from: int, waits: int) -> int:
    """Puts a run at the end of its machine's list. Returns the set-up that it will need.

    The lot's runs begin at number `own_from`. It never waits for one of them.
    """
    run = run_at(lists, number)
    option, end = step_at(shop, run.option), list_of(lists, run.station)
    setup, run.next, run.load = setup_time(shop, end.family, option), NEVER, 0
    if own_from <= end.last < NEVER:  # the lot comes back to this machine
        run.after = run_at(lists, end.last).after
        if end.family != option.family:
            end.family = _UNKNOWN
    else:
        if end.family != option.family:
            end.family, end.block, end.stamps_before = option.family, number, end.stamps
        run.after = number if waits else end.block
    if end.last == NEVER:
        end.first = number
    else:
        run_at(lists, end.last).next = number
    run.block, end.last = end.block, number
    end.stamps += row.stamp
    return setup


@inline
def _list_lot(shop: Shop, lists: Lists, row: LotRow, position: int, runs: int) -> int:
    """Adds the lot's runs, numbered from `runs`. Returns the number after its last."""
    lot, own_from, step = listed_at(lists, position), runs, first_step(shop, row.job_type)
    lot.identity, lot.job_type, lot.jobs, lot.lead = row.identity, row.job_type, row.jobs, row.lead
    lot.released = max(row.not_before, step_at(shop, step).release)
    lot.first_visit, lot.steps = row.identity * lists.steps, step_at(shop, step).trips_left
    lot.pace, lot.signature, source, work = 1, row.stamp, step_at(shop, step).source, 0
    for index in range(lot.steps):
        visit, chosen = visit_at(lists, lot.first_visit + index), lot_step(row, index)
        visit.position, visit.first_run, visit.setup, visit.time = position, runs, NEVER, NEVER
        first, end = usable_options(shop, step)
        for option in range(first, end):
            if chosen.options >> (option - first) & 1:
                run, station = run_at(lists, runs), step_at(shop, option).station
                run.visit, run.option = lot.first_visit + index, option
                run.bit, run.station = 1 << (option - first), station
                setup = _append(shop, lists, row, runs, own_from, chosen.waits)
                ends = list_of(lists, station)
                waited_for = ends.stamps if chosen.waits else ends.stamps_before
                lot.signature = (31 * lot.signature + waited_for + setup) & _SIGNATURE_BITS
                visit.setup, lists.setups = min(visit.setup, setup), lists.setups + setup
                visit.time = min(visit.time, step_at(shop, option).time)
                runs += 1
        visit.end_run, target = runs, run_at(lists, visit.first_run).station
        visit.trip, visit.share = trip_time(shop, source, target), visit.time
        if runs - visit.first_run > 1:
            visit.share //= runs - visit.first_run
        lot.pace, step, source = max(lot.pace, visit.share), step_at(shop, step).next, target
        work += visit.time + visit.trip
    lot.patience = max(1, work // lot.steps)
    return runs


@routine
def build_lists(shop: Shop, lists: Lists, table: LotTable) -> None:
    """Fills the part of the lists that depends on the table alone."""
    for station in range(shop.stations):
        end = list_of(lists, station)
        end.first, end.last, end.family = NEVER, NEVER, _UNKNOWN
        end.block, end.stamps, end.stamps_before = 0, 0, 0
    runs, lists.lots, lists.steps, lists.setups = 0, table.size, table.steps, 0
    for position in range(table.size):
        runs = _list_lot(shop, lists, row_at(table, position), position, runs)
