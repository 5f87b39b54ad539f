"""Steps a batch of decision points of one shop."""

import numpy as np

from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints, view
from fmsenv.kernel.keys import keys_of
from fmsenv.kernel.layout import NEVER, State, as_shop, as_state
from fmsenv.kernel.model import Model
from fmsenv.kernel.step import drain, enter


def first_of_equals(model: Model, states: Ints, left: Ints) -> Ints:
    """The number of each distinct node's first occurrence, with `left` by node and type."""
    parts = [keys_of(model, states), left]
    if model.weights.any():  # the clock and the lateness so far are then a part of what a node is
        parts += [view(State, states)[field] for field in ("now", "lateness")]
    keys = np.hstack(parts)
    return np.unique(keys.view(f"V{keys[0].nbytes}").ravel(), return_index=True)[1]


@kernel
def move(shop_memory: Ints, states: Ints, types: Ints, is_last: bool, times: Ints) -> None:
    """Enters a type in each state. `times` gets the clocks after it, or NEVER on deadlock.

    After the last job it gets the costs. A state whose time is NEVER already stays as it is.
    """
    shop = as_shop(shop_memory)
    for row in range(len(states)):
        state = as_state(states[row])
        if times[row] == NEVER or not enter(shop, state, types[row]):
            times[row] = NEVER
        else:
            times[row] = drain(shop, state) if is_last else state.now
