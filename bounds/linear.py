"""Linear and integer programmes, through HiGHS. They only propose: no proof rests on them."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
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
    programme.setOptionValue("threads", 1)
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
    """Runs HiGHS, and returns whether it found an optimum.

    HiGHS keeps a scheduler for each calling thread, sized by the first run there, and refuses runs
    that ask for another size. So ours is removed after each run, and a user's is left alone.
    """
    if programme.getThreadSchedulerNumThreads() > 1:
        with ThreadPoolExecutor(1) as other_thread:
            return other_thread.submit(solved, programme).result()
    programme.run()
    programme.resetThreadScheduler(True)
    return bool(programme.getModelStatus().name == "kOptimal")
