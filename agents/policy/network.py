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
from fmsenv.compiler.records import Ints
from fmsenv.env.episodes import OBSERVERS
from fmsenv.env.observations.lookahead.observer import CHEAPNESS, Lookahead
from fmsenv.env.observations.remaining_work import Reals
from fmsenv.env.observations.rows import SHARE, Floats, Rows
from fmsenv.errors import InstanceError, quote
from fmsenv.shop.features import FEATURES, FLOOR_FEATURES

# A file's kind is the observation that its network reads. By kind: the features that it shows.
KINDS = {"rows": frozenset[str](), "lookahead": frozenset(FEATURES | FLOOR_FEATURES)}
SHIPPED = Path(__file__).parents[1] / "data" / "policy.safetensors"

# The outputs for a row. The last two are costs less the observer's estimate, over `scales_of`,
# and only their differences between decision points with as many jobs left mean anything.
PREFERENCE, AFTER_TYPE, AFTER_BEST = range(3)
OUTPUTS, BLOCKS = 3, 2


def shapes(width: int, columns: int) -> dict[str, tuple[int, ...]]:
    """The arrays of a network, by name."""
    square = (width, width)
    arrays = {"first.weight": (width, columns), "first.bias": (width,), "context.weight": square}
    for block in range(BLOCKS):
        arrays |= {f"up.{block}.weight": square, f"up.{block}.bias": (width,)}
        arrays |= {f"down.{block}.weight": square}
    return arrays | {"last.weight": (OUTPUTS, width), "last.bias": (OUTPUTS,)}


class Network:
    """A network with its weights.

    Attributes:
        observer: the class that makes its rows from a model's states.
        features: those of a shop that it has learned from.
    """

    def __init__(self, kind: str, arrays: policy_file.Arrays) -> None:
        self.observer, self.features = OBSERVERS[kind], KINDS[kind]
        self._arrays = {name: np.ascontiguousarray(array.T) for name, array in arrays.items()}

    @classmethod
    def read(cls, path: Path) -> "Network":
        header, arrays = policy_file.read(path)
        kind, width = header["kind"], arrays["first.bias"].size if "first.bias" in arrays else 0
        found = {name: array.shape for name, array in arrays.items()}
        if kind not in KINDS or found != shapes(width, OBSERVERS[kind].features):
            raise policy_file.damaged(path, "it is not a network that scores this release's rows")
        return cls(kind, arrays)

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


def scales_of(observer: Rows | Lookahead, seen: Floats) -> Reals:
    """By decision point, the cost in ticks that an output of 1 stands for."""
    if isinstance(observer, Rows):
        return np.full(len(seen), observer.unit)
    return observer.unit / seen[..., CHEAPNESS].max(axis=1)


def weights_at(path: str | os.PathLike[str] | None) -> Network:
    """The network in that file, or the one that comes with the package."""
    if path is None:
        return _shipped()
    if not isinstance(path, str | os.PathLike):
        raise InstanceError(f"weights: expected the path of a file, got {quote(path)}.")
    return Network.read(Path(path))


def one_thread() -> AbstractContextManager[object]:
    """The matrices are small, so more BLAS threads would only take cores from other work."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _shipped() -> Network:
    return Network.read(SHIPPED)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
