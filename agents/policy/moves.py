"""Steps and compares a batch of decision points of one shop."""

import numpy as np

from fmsenv.kernel.jit import kernel
from fmsenv.kernel.keys import KeyFormat, key_format, pack
from fmsenv.kernel.layout import NEVER, as_shop, as_state
from fmsenv.kernel.model import Model
from fmsenv.kernel.records import Ints
from fmsenv.kernel.step import drain, enter


@kernel
def move(shop_memory: Ints, states: Ints, types: Ints, is_last: bool, times: Ints) -> None:
    """Enters a type in each state. `times` gets the clocks after it, or NEVER on deadlock.

    A state whose time is NEVER already stays as it is.
    """
    shop = as_shop(shop_memory)
    for row in range(len(states)):
        state = as_state(states[row])
        if times[row] == NEVER or not enter(shop, state, types[row]):
            times[row] = NEVER
        else:
            times[row] = drain(shop, state) if is_last else state.now


def keys_of(model: Model, states: Ints) -> Ints:
    """Two states with equal keys have the same future, from their own clocks on."""
    bits = key_format(model)
    keys = np.empty((len(states), bits.words), dtype=np.int64)
    _pack_all(model.shop, states, bits, keys, np.empty(model.stations, dtype=np.int64))
    return keys


@kernel
def _pack_all(shop: Ints, states: Ints, bits: KeyFormat, keys: Ints, fronts: Ints) -> None:
    for row in range(len(states)):
        pack(as_shop(shop), as_state(states[row]), bits, keys[row], fronts)
