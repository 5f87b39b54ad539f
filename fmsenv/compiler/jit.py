"""The decorators that compile the project's code.

Compiled code allocates nothing and counts no references: Python owns every array and passes it
in. That keeps calls between compiled functions free, and lets a search account for its memory.
"""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from fmsenv.compiler.numba_version import ADVICE, is_supported, say

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
_entry_points: set[object] = set()

INTERPRETED = bool(cast(Any, numba.config).DISABLE_JIT)  # NUMBA_DISABLE_JIT=1, for debugging
if INTERPRETED:
    from fmsenv.compiler import interpreted

CACHED = is_supported()
if CACHED:
    from fmsenv.compiler.cache import CodeCache
elif not INTERPRETED:
    say(
        f"numba {numba.__version__} is not supported, so compiled code is not cached and every "
        f"run compiles it again. {ADVICE}"
    )


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls. It is cached on disk, and runs without the GIL."""
    if INTERPRETED:
        return cast(Function, interpreted.entry_point(function))
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    if CACHED:
        compiled._cache = CodeCache(function)
    _entry_points.add(compiled)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compiles a small function into its callers. Only compiled code can call it."""
    return _inner(function, forceinline=True)


def routine(function: Function) -> Function:
    """Compiles a larger function that its callers share. Only compiled code can call it."""
    return _inner(function)


def _inner(function: Function, **options: Any) -> Function:
    if INTERPRETED:
        return cast(Function, interpreted.inner(function))
    compiled: Any = numba.njit(**options, **_INNER_OPTIONS)(function)
    if CACHED:
        # numba would compile it again for each constant that a caller passes, such as 0 or True.
        template_for = compiled.get_call_template
        compiled.get_call_template = lambda arguments, keywords: template_for(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
    return cast(Function, compiled)


class _Notice(event.Listener):
    """Tells the user, once, that compiling has begun."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"] in _entry_points:
            self.given = True
            say("compiling; later runs use the cached code." if CACHED else "compiling.")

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


def is_compiling() -> bool:
    """Whether some thread of this process is compiling code or reading it from the cache."""
    return _stopwatch.depth > 0


def working_time() -> float:
    """The seconds on a clock that stands still while code is compiled or read from the cache."""
    with _stopwatch.lock:
        return (_stopwatch.began if _stopwatch.depth else time.perf_counter()) - _stopwatch.seconds
