"""Fills the two arrays that `layout` describes, and reads lots back from a table."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fmsenv.compiler.records import Ints, view
from fmsenv.kernel import layout as shop_layout
from fmsenv.kernel.layout import NEVER
from fmsenv.kernel.lists import layout
from fmsenv.kernel.lists.playing import prepare
from fmsenv.kernel.model import Model


class TickLot(NamedTuple):
    """A lot as a table holds it: see `layout.LotRow`. Its steps leave out the trip to the exit."""

    job_type: int
    jobs: int
    options: tuple[int, ...]  # for each step, a bit for each option that it may use
    waits: tuple[int, ...] = ()  # steps
    lead: int = 0
    not_before: int = 0


def most_steps(model: Model) -> int:
    """Of any route, with the trip to the exit."""
    return max(map(len, model.options)) + 1


def table_memory(model: Model, lots: Sequence[TickLot], capacity: int) -> Ints:
    """A table with room for `capacity` lots. Each lot's identity is its position."""
    steps = most_steps(model)
    row_words = layout.LOT_ROW + steps * layout.LOT_STEP
    memory = np.zeros(layout.TABLE + capacity * row_words, dtype=np.int64)
    view(layout.LotTable, memory)[0] = len(lots), steps, row_words
    rows, lot_steps = table_rows(memory)
    rows["identity"] = np.arange(capacity)
    rows["stamp"] = np.random.default_rng(0).integers(layout.STAMPS, size=capacity)
    for name in "job_type", "jobs", "lead", "not_before":
        rows[name][: len(lots)] = [getattr(lot, name) for lot in lots]
    for position, lot in enumerate(lots):
        lot_steps["options"][position, : len(lot.options) + 1] = *lot.options, 1
        lot_steps["waits"][position, list(lot.waits)] = 1
    return memory


def table_rows(memory: Ints) -> tuple[np.ndarray, np.ndarray]:
    """Views of a table: its `LotRow`s, and its `LotStep`s by position and step."""
    _, steps, row_words = view(layout.LotTable, memory)[0]
    words = memory[layout.TABLE :].reshape(-1, row_words)
    return view(layout.LotRow, words)[:, 0], view(layout.LotStep, words, layout.LOT_ROW, steps)


def lots_of(model: Model, memory: Ints) -> list[TickLot]:
    """The lots of a table, in order."""
    (rows, lot_steps), size = table_rows(memory), view(layout.LotTable, memory)["size"][0]
    heads = rows[["job_type", "jobs", "lead", "not_before"]][:size].tolist()
    lots = []
    for (job_type, jobs, *entry), steps in zip(heads, lot_steps[:size].tolist(), strict=True):
        own = steps[: len(model.options[job_type])]
        waits = tuple(step for step, (_, flag) in enumerate(own) if flag)
        lots.append(TickLot(job_type, jobs, tuple(bits for bits, _ in own), waits, *entry))
    return lots


def lists_memory(model: Model, capacity: int) -> Ints:
    """Lists for tables of that capacity, with every lot closed."""
    prepare()
    visits = capacity * most_steps(model)
    runs = capacity * (1 + max(sum(map(len, route)) for route in model.options))
    shop = view(shop_layout.Shop, model.shop)[0]
    sizes = {
        "lots_at": capacity * layout.LISTED_LOT,
        "visits_at": visits * layout.VISIT,
        "runs_at": runs * layout.RUN,
        "entering_at": capacity + 1,
        "tallies_at": capacity * layout.TALLY,
        "counts_at": visits * layout.COUNT,
        "tags_at": shop["state_size"] - shop["jobs_at"],
        "begun_at": runs * layout.BEGUN,
    }
    offsets = np.cumsum([layout.LISTS + model.stations * layout.LIST_END, *sizes.values()])
    memory = np.zeros(offsets[-1], dtype=np.int64)
    lists = view(layout.Lists, memory)[0]
    for name, offset in zip(sizes, offsets, strict=False):
        lists[name] = offset
    if not model.stay_at_station:
        view(layout.ListEnd, memory, layout.LISTS, model.stations)["revisited"] = _revisited(model)
    tallies(memory)["opened"] = NEVER
    return memory


def _revisited(model: Model) -> Ints:
    """By station, whether it can do two steps in a row of some route."""
    flags = np.zeros(model.stations, dtype=np.int64)
    for route in model.options:
        for step, following in pairwise(route):
            flags[list({each.station for each in step} & {each.station for each in following})] = 1
    return flags


def tallies(memory: Ints) -> np.ndarray:
    """A view of the lists' `Tally` records, by identity."""
    first, end = view(layout.Lists, memory)[["tallies_at", "counts_at"]][0]
    return view(layout.Tally, memory, first, (end - first) // layout.TALLY)


def unsent_counts(model: Model, memory: Ints) -> np.ndarray:
    """A view of the lists' `Count.unsent`, by identity and step."""
    first, end = view(layout.Lists, memory)[["counts_at", "tags_at"]][0]
    counts = view(layout.Count, memory, first, (end - first) // layout.COUNT)
    return counts["unsent"].reshape(-1, most_steps(model))


def for_lists(state: Ints, no_return: bool) -> Ints:
    """Sets a state at time 0 up to be played by lists, and returns it."""
    fields = view(shop_layout.State, state)
    fields["asks_to_stay"], fields["no_return"] = 1, no_return
    return state
