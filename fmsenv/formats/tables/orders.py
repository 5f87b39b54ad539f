"""The orders table: job, count."""

import re

from fmsenv import fields
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.tables.columns import find_columns
from fmsenv.formats.tables.grid import Grid
from fmsenv.formats.tables.names import Names, is_total
from fmsenv.limits import MAX_JOBS


def read_orders(grid: Grid, jobs: Names) -> dict[int, int]:
    """The count of each job type that has a line, by its index."""
    columns = find_columns(grid, ("job", "count"))
    header = grid.label(columns.header, columns["count"])
    if re.search(r"(?i)\d|thousand|dozen|\bk\b", header):
        raise InstanceError(
            f"{grid.at(columns.header)}: {quote(header)} suggests a multiple. Count single jobs."
        )
    if len(grid.filled_rows()) > 2 * MAX_JOBS:
        raise InstanceError(f"{grid.place}: holds more than the limit of {MAX_JOBS:,} jobs.")
    counts: dict[int, int] = {}
    for r in columns.records():
        if not grid.text(r, columns["job"]):
            if any(is_total(grid.label(r, c)) for c in grid.filled(r)):
                continue
            raise InstanceError(
                f'{grid.at(r)}: the job is blank. Name it or, if this is a sum, write "Total".'
            )
        name = grid.name(r, columns["job"])
        index = jobs.find(name)
        if index is None and re.fullmatch(r"(grand |sub-?)?\w+:?", name.key) and is_total(name.key):
            continue
        if index is None:
            raise InstanceError(
                f"{grid.at(r)}: job {quote(name.text)} is not in the routes table. "
                f"{suggest(name.text, jobs.texts)}"
            )
        columns.refuse_split_number(r, "count")
        text = re.sub(r"(?i) ?(pcs?|pieces?|units?|ea)\.?$", "", grid.text(r, columns["count"]))
        count = grid.number(r, columns["count"], "a count", text, whole=True)
        counts[index] = counts.get(index, 0) + fields.as_whole(count, grid.at(r), 0, MAX_JOBS)
    return counts
