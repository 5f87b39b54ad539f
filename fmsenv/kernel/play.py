"""Whole sequences through the compiled step."""

from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints
from fmsenv.kernel.layout import NEVER, Shop, State, as_shop, as_state, copy_state
from fmsenv.kernel.step import drain, enter


@inline
def enter_all(shop: Shop, state: State, jobs: Ints) -> bool:
    for job_type in jobs:  # noqa: SIM110 (numba has no `all` over a generator)
        if not enter(shop, state, job_type):
            return False
    return True


@inline
def complete(shop: Shop, state: State, jobs: Ints) -> int:
    """The cost when these are the last jobs to enter, or NEVER."""
    return drain(shop, state) if enter_all(shop, state, jobs) else NEVER


@kernel
def play_prefix(shop_memory: Ints, state_memory: Ints, jobs: Ints) -> int:
    """Moves the state to the decision point after the jobs.

    Returns how many were followed by one: fewer than all if the shop deadlocked.
    """
    shop, state = as_shop(shop_memory), as_state(state_memory)
    for position in range(len(jobs)):
        if not enter(shop, state, jobs[position]):
            return position
    return len(jobs)


@kernel
def play_batch(shop_memory: Ints, start: Ints, scratch: Ints, sequences: Ints, out: Ints) -> None:
    """The cost of each row of `sequences`, played from `start`. `scratch` ends as the last."""
    shop, state = as_shop(shop_memory), as_state(scratch)
    for row in range(len(sequences)):
        copy_state(as_state(start), state)
        out[row] = complete(shop, state, sequences[row])


@kernel
def play_from_each(
    shop_memory: Ints, starts: Ints, scratch: Ints, sequences: Ints, out: Ints
) -> None:
    """As `play_batch`, with a column of `out` for each row of `starts`."""
    shop, state = as_shop(shop_memory), as_state(scratch)
    for row in range(len(sequences)):
        for column in range(len(starts)):
            copy_state(as_state(starts[column]), state)
            out[row, column] = complete(shop, state, sequences[row])


@kernel
def first_mismatch(sequences: Ints, counts: Ints, left: Ints) -> int:
    """The first row that is not the order book, or -1. Rows have the order book's length."""
    for row in range(len(sequences)):
        for job_type in range(len(counts)):
            left[job_type] = counts[job_type]
        for job_type in sequences[row]:
            if not 0 <= job_type < len(counts) or left[job_type] == 0:
                return row
            left[job_type] -= 1
    return -1
