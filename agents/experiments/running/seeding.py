"""How a run's seed reaches the global generators that a user's agent draws from."""

import io
import random
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

import cloudpickle
import numpy as np

_one_at_a_time = threading.RLock()  # the threads of a Dask worker share the generators


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seeds the global generators, and then puts them back."""
    with _one_at_a_time, ExitStack() as stack:
        stack.callback(random.setstate, random.getstate())
        stack.callback(np.random.set_state, np.random.get_state())
        random.seed(seed)
        np.random.seed(seed % 2**32)
        if torch := sys.modules.get("torch"):
            stack.callback(torch.set_rng_state, torch.get_rng_state())
            torch.default_generator.manual_seed(seed % 2**64)
        yield


def global_generators() -> dict[str, Any]:
    """By module."""
    names = [name for name in ("random", "numpy.random", "torch") if name in sys.modules]
    return {name: _generator_of(name) for name in names}


def packed(value: Any) -> bytes:
    """A pickle for another process, in which a global generator stands for that process's own.

    After `from random import choice`, `choice` is a method of the generator. A plain pickle would
    bring a copy along, which no seed reaches.
    """
    modules = {id(generator): name for name, generator in global_generators().items()}

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if id(value) in modules:
                return _generator_of, (modules[id(value)],)
            return super().reducer_override(value)

    file = io.BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()


def _generator_of(name: str) -> Any:
    module = import_module(name)
    return module.default_generator if name == "torch" else module.random.__self__
