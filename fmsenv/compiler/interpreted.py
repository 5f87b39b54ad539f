"""Compiled code as plain Python, under NUMBA_DISABLE_JIT=1.

Hashes and packed keys rely on int64 arithmetic that wraps. Python's integers never wrap, and
numpy's narrow ones wrap too soon, so every integer that reaches such code is made an int64.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


def entry_point(function: Callable[..., Any]) -> Callable[..., Any]:
    """The counterpart of `jit.kernel`: converts arguments and results as numba does."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        named = {name: _taken_in(value) for name, value in keywords.items()}
        with np.errstate(all="ignore"):
            return _handed_out(function(*map(_taken_in, arguments), **named))

    return call


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """The counterpart of `jit.inline` and `jit.routine`: makes integer arguments int64."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*map(_widened, arguments), **keywords)

    return call


class _Record:
    """Named words of an array. Unlike in compiled code, one past the array's end is an error."""

    __slots__ = "_at", "_words"

    def __init__(self, base: Any, offset: int) -> None:
        if isinstance(base, _Record):
            self._words: Any = base._words
            self._at: int = base._at + int(offset)
        else:
            self._words, self._at = np.asarray(base).reshape(-1).view(np.int64), int(offset)

    def __repr__(self) -> str:
        names = [name for name, field in vars(type(self)).items() if isinstance(field, property)]
        return f"{type(self).__name__}({', '.join(f'{n}={getattr(self, n)}' for n in names)})"


def record_reader(layout: type) -> Callable[[Any, int], Any]:
    """The counterpart of `records.reader`."""
    fields = {name: _field(word) for word, name in enumerate(layout.__annotations__)}
    return type(layout.__name__, (_Record,), {"__slots__": (), **fields})


def _field(word: int) -> property:
    def read(record: _Record) -> Any:
        return record._words[record._at + word]

    def write(record: _Record, value: int) -> None:
        record._words[record._at + word] = value

    return property(read, write)


class _NarrowArray(np.ndarray):
    """An array of integers of under 64 bits, whose items are read as int64."""

    def __getitem__(self, index: Any) -> Any:
        return _widened(super().__getitem__(index))


def _widened(value: Any) -> Any:
    narrow = isinstance(value, np.integer) and value.itemsize < 8
    return np.int64(value) if narrow or (type(value) is int and value < 2**63) else value


def _taken_in(value: Any) -> Any:
    if isinstance(value, tuple):
        return _each(_taken_in, value)
    if isinstance(value, np.ndarray | np.void) and value.dtype.names:
        with_attributes = np.dtype((np.record, value.dtype))
        return value.view(with_attributes if isinstance(value, np.void) else np.recarray)
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu" and value.itemsize < 8:
        return value.view(_NarrowArray)
    return _widened(value)


def _handed_out(value: Any) -> Any:
    if isinstance(value, tuple):
        return _each(_handed_out, value)
    return value.item() if isinstance(value, np.number | np.bool_) else value


def _each(convert: Callable[[Any], Any], values: tuple[Any, ...]) -> tuple[Any, ...]:
    return getattr(type(values), "_make", tuple)(map(convert, values))
