"""One environment step for a batch of episodes, in one compiled call.

An episode's memory:  Episode | jobs remaining per type | the shop's state
The constants:        Scales | thousandths per tick | horizon | count per type
"""

import numpy as np
from numpy.typing import NDArray

from fmsenv.env.flat import SCALES, Floats, observe, read_scales
from fmsenv.kernel.jit import inline, kernel
from fmsenv.kernel.layout import NEVER, Shop, State, as_shop, as_state
from fmsenv.kernel.records import Ints, reader, words_in
from fmsenv.kernel.step import drain, enter

RUNNING, COMPLETE, DEADLOCKED = range(3)
NO_ACTION = -1  # only observe


class Episode:
    status: int
    job_type: int  # the latest to be fixed
    fixed: int  # the length of the prefix


EPISODE = words_in(Episode)
STATUS, JOB_TYPE, FIXED = range(EPISODE)
TICK, HORIZON, COUNTS = range(SCALES, SCALES + 3)
REWARD, RETURN, CLOCK = range(3)  # the columns of `scores`, in the instance's unit of time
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
) -> None:
    """Steps every episode that is running. `observations` with no columns are not filled."""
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
            episode.status = play(shop, state, episode.job_type, episode.fixed == scales.jobs)
            # Taken from the return so far, so that rounding does not add up over decimal times.
            score[CLOCK] = state.now * constants[TICK] / 1000
            score[REWARD] = 0.0 - score[CLOCK] - score[RETURN]
            if episode.status == DEADLOCKED:
                score[REWARD] -= constants[HORIZON] * (constants[TICK] / 1000) + 1
                score[CLOCK] = np.inf  # so that at the end it is always the makespan
            score[RETURN] += score[REWARD]
        for job_type in range(shop.types):
            masks[row, job_type] = episode.status == RUNNING and remaining[job_type] > 0
        if observations.shape[1]:
            observe(shop, scales, state, constants[COUNTS:], remaining, observations[row])
