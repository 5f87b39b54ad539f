"""The decorators that compile the project's code.

Compiled code allocates nothing and counts no references: Python owns every array and passes it
in. That keeps calls between compiled functions free, and lets a search account for its memory.
"""

import inspect
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from fmsenv.kernel.cache import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
_entry_points: set[object] = set()


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls. It is cached on disk, and runs without the GIL."""
    folder = folder_for(Path(inspect.getfile(function)))
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = users_folder
    _entry_points.add(compiled)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compiles a small function into its callers. Only compiled code can call it."""
    return cast(Function, numba.njit(forceinline=True, **_INNER_OPTIONS)(function))


def routine(function: Function) -> Function:
    """Compiles a larger function that its callers share. Only compiled code can call it."""
    return cast(Function, numba.njit(**_INNER_OPTIONS)(function))


class _Notice(event.Listener):
    """Says once that compiling has begun."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"] in _entry_points:
            self.given = True
            print("fmsenv: compiling; later runs use the cached code.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


class _Stopwatch(event.Listener):
    """Adds up the time that numba spends compiling code or loading it from the cache."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.depth = 0
        self.began = 0.0
        self.seconds = 0.0

    def on_start(self, event: Any) -> None:
        with self.lock:
            if self.depth == 0:
                self.began = time.perf_counter()
            self.depth += 1

    def on_end(self, event: Any) -> None:
        with self.lock:
            self.depth -= 1
            if self.depth == 0:
                self.seconds += time.perf_counter() - self.began


_stopwatch = _Stopwatch()
event.register("numba:compile", _Notice())
event.register("numba:compiler_lock", _stopwatch)


def working_time() -> float:
    """A clock in seconds that stands still during the one-off compilation."""
    with _stopwatch.lock:
        return (_stopwatch.began if _stopwatch.depth else time.perf_counter()) - _stopwatch.seconds
