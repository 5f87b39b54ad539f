"""The network that scores the rows of FMS-AGV-Trips-v0, in NumPy.

Every row goes through the same layers. After the first, each also gets a context: the largest
value of each unit over the rows of its step. So neither their number nor their order matters.
"""

from functools import cache
from pathlib import Path

import numpy as np

from agents.policy import policy_file
from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import Ints
from fmsenv.env.observations.scales import Floats
from fmsenv.env.trips.rows import WIDTH

KIND = "trips"
SHIPPED = Path(__file__).parents[2] / "data" / "trips.safetensors"


def shapes(width: int) -> dict[str, tuple[int, ...]]:
    """The arrays of a network, by name."""
    return {
        "first.weight": (width, WIDTH),
        "first.bias": (width,),
        "second.weight": (width, width),
        "context.weight": (width, width),
        "context.bias": (width,),
        "third.weight": (width // 2, width),
        "third.bias": (width // 2,),
        "last.weight": (1, width // 2),
    }


class TripNetwork:
    def __init__(self, arrays: policy_file.Arrays) -> None:
        self._arrays = [np.array(arrays[name].T, order="C") for name in shapes(0)]

    @classmethod
    def read(cls, path: Path) -> "TripNetwork":
        header, arrays = policy_file.read(path)
        width = arrays["first.bias"].size if "first.bias" in arrays else 0
        found = {name: array.shape for name, array in arrays.items()}
        if header["kind"] != KIND or found != shapes(width):
            raise policy_file.damaged(path, "it is not a network that scores this release's trips")
        return cls(arrays)

    def __call__(self, rows: Floats, sizes: Ints) -> Floats:
        """A score for each row; the highest is preferred. `sizes` counts each step's rows."""
        first, first_bias, second, context, context_bias, third, third_bias, last = self._arrays
        hidden, pooled = rows @ first, np.zeros((len(sizes), len(first_bias)), dtype=np.float32)
        _activate_and_pool(hidden, first_bias, sizes, pooled)
        hidden = hidden @ second
        _activate(hidden, pooled @ context + context_bias, sizes)
        hidden = hidden @ third
        _activate(hidden, third_bias[None], np.array([len(hidden)]))
        return hidden @ last[:, 0]


@cache
def shipped() -> TripNetwork:
    return TripNetwork.read(SHIPPED)


@kernel
def _activate_and_pool(hidden: Floats, bias: Floats, sizes: Ints, pooled: Floats) -> None:
    first = 0
    for step in range(len(sizes)):
        most = pooled[step]
        for number in range(first, first + sizes[step]):
            row = hidden[number]
            for unit in range(len(row)):
                row[unit] = max(row[unit] + bias[unit], np.float32(0))
                most[unit] = max(most[unit], row[unit])
        first += sizes[step]


@kernel
def _activate(hidden: Floats, biases: Floats, sizes: Ints) -> None:
    """Adds its step's bias to each row, and cuts it off at 0."""
    first = 0
    for step in range(len(sizes)):
        bias = biases[step]
        for number in range(first, first + sizes[step]):
            row = hidden[number]
            for unit in range(len(row)):
                row[unit] = max(row[unit] + bias[unit], np.float32(0))
        first += sizes[step]


@kernel
def put_best(scores: Floats, sizes: Ints, actions: Ints) -> None:
    """Writes each step's action with the highest score; 0 for a step with no rows."""
    first = 0
    for step in range(len(sizes)):
        best = 0
        for action in range(1, sizes[step]):
            if scores[first + action] > scores[first + best]:
                best = action
        actions[step], first = best, first + sizes[step]
