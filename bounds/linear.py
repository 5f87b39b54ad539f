"""Linear and integer programmes, through HiGHS. They only propose: no proof rests on them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

INFINITY = math.inf
Programme = Any


def new_programme() -> Programme:
    """An empty one that minimises, silently and in this thread."""
    import highspy

    programme = highspy.Highs()
    programme.setOptionValue("output_flag", False)
    programme.setOptionValue("parallel", "off")
    programme.setOptionValue("dual_feasibility_tolerance", 1e-10)
    return programme


def add_rows(
    programme: Programme, rows: Sequence[Mapping[Any, float]], lower: ArrayLike, upper: ArrayLike
) -> None:
    """Each row has its factors by column, and its sum must lie between the two limits."""
    starts = np.cumsum([0, *map(len, rows)])
    programme.addRows(
        len(rows),
        np.broadcast_to(lower, len(rows)).astype(np.float64),
        np.broadcast_to(upper, len(rows)).astype(np.float64),
        starts[-1],
        starts[:-1],
        np.array([column for row in rows for column in row], dtype=np.int32),
        np.array([factor for row in rows for factor in row.values()], dtype=np.float64),
    )


def solved(programme: Programme) -> bool:
    programme.run()
    return bool(programme.getModelStatus().name == "kOptimal")
