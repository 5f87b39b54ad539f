"""The small linear programme of the cutting-plane method.

It only proposes prices, and any prices give a true bound, so no proof rests on its arithmetic.
That is also why it is here and not a solver library, which would cost more to import than it saves.
"""

import numpy as np
from numpy.typing import NDArray

from fmsenv.kernel.jit import kernel
from fmsenv.kernel.records import Ints
from fmsenv.kernel.slices import Check, Slices

Floats = NDArray[np.float64]
_PIVOTS_PER_COLUMN = 30  # far more than it takes, unless it cycles


def highest_point(
    heights: Floats, slopes: Floats, reach: float, check: Check
) -> tuple[Floats, float]:
    """The x within ±reach that maximises min(heights + slopes @ x), and that maximum."""
    cuts, size = slopes.shape
    at_corner = heights - reach * slopes.sum(axis=1)
    # From the box's corner: maximise z, with z − slopes @ y ≤ at_corner − its least, y ≤ 2 × reach.
    table = np.zeros((cuts + size + 1, size + 2))
    table[:cuts, :size], table[:cuts, size] = -slopes, 1
    table[:cuts, -1] = at_corner - at_corner.min()
    table[cuts:-1, :size], table[cuts:-1, -1] = np.eye(size), 2 * reach
    table[-1, size] = -1
    basic, free = np.arange(size + 1, len(table) + size), np.arange(size + 1)
    for first, end in Slices(check, first=10**7 // table.size).over(0, _PIVOTS_PER_COLUMN * size):
        if _simplex(table, basic, free, end - first):
            break
    point = np.zeros(size)
    point[basic[basic < size]] = table[:-1, -1][basic < size]
    return point - reach, table[-1, -1] + at_corner.min()


@kernel
def _simplex(table: Floats, basic: Ints, free: Ints, pivots: int) -> bool:
    """Pivots a condensed tableau, whose last row is the objective. True at the optimum."""
    rows, columns = table.shape
    for _ in range(pivots):
        column = 0
        for other in range(columns - 1):
            if table[-1, other] < table[-1, column]:
                column = other
        row, least = -1, np.inf
        for other in range(rows - 1):
            if table[other, column] > 1e-9 and table[other, -1] < least * table[other, column]:
                row, least = other, table[other, -1] / table[other, column]
        if table[-1, column] > -1e-9 or row < 0:
            return True
        pivot, table[row, column] = table[row, column], 1.0
        for j in range(columns):
            table[row, j] /= pivot
        for i in range(rows):
            if i != row:
                factor, table[i, column] = table[i, column], 0.0
                for j in range(columns):
                    table[i, j] -= factor * table[row, j]
        basic[row], free[column] = free[column], basic[row]
    return False
