"""One step of FMS-AGV-v0 for a batch of episodes, in one compiled call.

An episode's memory:  Episode | jobs remaining per type | the shop's state
The constants:        Scales | Units | count per type
"""

import numpy as np
from numpy.typing import NDArray

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints, reader, words_in
from fmsenv.env.batch import NO_ACTION, Units, put_scores, read_units
from fmsenv.env.observations.flat import observe
from fmsenv.env.observations.scales import SCALES, Floats, read_scales
from fmsenv.kernel.futures import redraw
from fmsenv.kernel.lateness import overdue
from fmsenv.kernel.layout import (
    NEVER,
    NOMINAL,
    Extended,
    Shop,
    State,
    as_shop,
    as_state,
    copy_state,
)
from fmsenv.kernel.step import COMPLETE, DEADLOCKED, RUNNING, cost_so_far, drain, enter


class Episode:
    status: int
    job_type: int  # the latest to be fixed
    fixed: int  # the length of the prefix


EPISODE = words_in(Episode)
COUNTS = SCALES + words_in(Units)
_episode = reader(Episode)


@inline
def next_with_jobs(remaining: Ints, action: int) -> int:
    job_type = action
    while job_type >= len(remaining) or remaining[job_type] == 0:
        job_type = job_type + 1 if job_type + 1 < len(remaining) else 0
    return job_type


@inline
def play(shop: Shop, state: State, job_type: int, is_last: bool) -> int:
    if not enter(shop, state, job_type):
        return DEADLOCKED
    if not is_last:
        return RUNNING
    return COMPLETE if drain(shop, state) < NEVER else DEADLOCKED


@kernel
def advance(
    shop_memory: Ints,
    constants: Ints,
    episodes: Ints,
    prefixes: NDArray[np.int16],
    scores: NDArray[np.float64],
    masks: NDArray[np.int8],
    observations: Floats,
    actions: Ints,
    extended: Extended,
    seen: Ints | None,
) -> None:
    """Steps every episode that is running. `observations` with no columns are not filled.

    `extended` is None for a shop of version 1, which then compiles none of the rest. `seen` is
    None without chance, and else scratch for the state as it can be seen, which is observed.
    """
    shop, scales = as_shop(shop_memory), read_scales(constants, 0)
    for row in range(len(episodes)):
        memory, score = episodes[row], scores[row]
        episode, remaining = _episode(memory, 0), memory[EPISODE : EPISODE + shop.types]
        state = as_state(memory[EPISODE + shop.types :])
        if episode.status != RUNNING:
            continue
        if actions[row] != NO_ACTION:
            episode.job_type = next_with_jobs(remaining, actions[row])
            remaining[episode.job_type] -= 1
            prefixes[row, episode.fixed] = episode.job_type
            episode.fixed += 1
            is_last = episode.fixed == prefixes.shape[1]
            episode.status = play(shop, state, episode.job_type, is_last)
            cost = cost_so_far(shop, state)
            if extended is not None:
                cost += overdue(shop, state, remaining)
            put_scores(read_units(constants, SCALES), state.now, cost, episode.status, score)
        for job_type in range(shop.types):
            masks[row, job_type] = episode.status == RUNNING and remaining[job_type] > 0
        if observations.shape[1]:
            if seen is not None:
                copy_state(state, as_state(seen))
                state = as_state(seen)
                redraw(shop, state, NOMINAL)
            observe(shop, scales, state, constants[COUNTS:], remaining, observations[row], extended)
