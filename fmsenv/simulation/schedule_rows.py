"""A schedule's lists, made from columns of ticks."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.records import Ints


def rows_of(
    row: Any, tick: int, kept: NDArray[Any], numbers: list[Ints], times: list[Ints]
) -> list[Any]:
    """`row` is a named tuple of the numbers and then the times. `kept` indexes each column."""
    if not len(numbers[0][kept]):
        return []
    with _collector_paused():
        columns = [column[kept].tolist() for column in numbers]
        columns += [_times(column[kept] * tick) for column in times]
        return [*map(row._make, zip(*columns, strict=True))]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk the growing lists again and again, and rows hold no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _times(thousandths: Ints) -> list[float | None]:
    """`from_thousandths` of each; None for a negative one."""
    whole, rest = np.divmod(thousandths, 1000)
    times = whole.astype(object)
    times[rest > 0] = thousandths[rest > 0] / 1000
    times[whole < 0] = None
    return times.tolist()
