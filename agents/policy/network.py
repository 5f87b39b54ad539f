"""The trained network, in NumPy.

One encoder serves every row, and the rows of a decision point share a context: their mean,
weighted by each type's share of the remaining jobs. So neither the number of types nor their order
matters.
"""

import os
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path

import numpy as np
from threadpoolctl import ThreadpoolController

from agents.policy import policy_file
from fmsenv.env.rows import FEATURES, SHARE, Floats
from fmsenv.errors import InstanceError, quote
from fmsenv.kernel.records import Ints

KIND = "rows"
SHIPPED = Path(__file__).parents[1] / "data" / "policy.safetensors"

# The outputs for a row. The last two are makespans less the estimate of `Rows.observe`, in units,
# and only their differences between decision points with as many jobs left mean anything.
PREFERENCE, AFTER_TYPE, AFTER_BEST = range(3)
OUTPUTS, BLOCKS = 3, 2


def shapes(width: int) -> dict[str, tuple[int, ...]]:
    """The arrays of a network, by name."""
    square = (width, width)
    arrays = {"first.weight": (width, FEATURES), "first.bias": (width,), "context.weight": square}
    for block in range(BLOCKS):
        arrays |= {f"up.{block}.weight": square, f"up.{block}.bias": (width,)}
        arrays |= {f"down.{block}.weight": square}
    return arrays | {"last.weight": (OUTPUTS, width), "last.bias": (OUTPUTS,)}


class Network:
    """`features` are those of the wider shop that it has learned from."""

    features: frozenset[str] = frozenset()

    def __init__(self, path: Path) -> None:
        header, arrays = policy_file.read(path)
        width = arrays["first.bias"].size if "first.bias" in arrays else 0
        found = {name: array.shape for name, array in arrays.items()}
        if header["kind"] != KIND or found != shapes(width):
            raise policy_file.damaged(path, "it is not a network that scores this release's rows")
        self._arrays = {name: np.ascontiguousarray(array.T) for name, array in arrays.items()}

    def __call__(self, rows: Floats, sizes: Ints) -> Floats:
        """The outputs by row. `sizes` has the number of rows of each decision point."""
        hidden = self._layer("first", rows)
        for block in range(BLOCKS):
            inner = np.maximum(self._layer(f"up.{block}", hidden), 0)
            hidden += self._layer(f"down.{block}", inner)
            if block == 0:
                means = np.add.reduceat(inner * rows[:, SHARE, None], sizes.cumsum() - sizes)
                hidden += self._layer("context", means).repeat(sizes, axis=0)
        return self._layer("last", hidden)

    def _layer(self, name: str, inputs: Floats) -> Floats:
        outputs = inputs @ self._arrays[f"{name}.weight"]
        if f"{name}.bias" in self._arrays:
            outputs += self._arrays[f"{name}.bias"]
        return outputs


def weights_at(path: str | os.PathLike[str] | None) -> Network:
    """The network in that file, or the one that comes with the package."""
    if path is None:
        return _shipped()
    if not isinstance(path, str | os.PathLike):
        raise InstanceError(f"weights: expected the path of a file, got {quote(path)}.")
    return Network(Path(path))


def one_thread() -> AbstractContextManager[object]:
    """The matrices are small, so more BLAS threads would only take cores from other work."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _shipped() -> Network:
    return Network(SHIPPED)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
