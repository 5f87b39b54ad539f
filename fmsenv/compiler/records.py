"""Named fields over flat int64 memory.

A shop and its state are each one int64 array, so they are cheap to pass and to copy. Compiled code
reads them through records, which are bare pointers with field names. Nothing checks an offset.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from fmsenv.compiler.jit import INTERPRETED

Ints = NDArray[np.int64]
Record = Any


@cache
def fields_of(layout: type) -> np.dtype[np.void]:
    """The structured type with one int64 for each annotated attribute of a class."""
    return np.dtype([(name, np.int64) for name in layout.__annotations__], align=True)


def words_in(layout: type) -> int:
    """The number of int64 words that one record of this layout takes."""
    return len(layout.__annotations__)


def records(layout: type, shape: int | tuple[int, ...]) -> Any:
    """A structured array of zeros."""
    return np.zeros(shape, dtype=fields_of(layout))


def view(layout: type, memory: Ints, offset: int = 0, count: int = 1) -> Any:
    """A structured array, for Python, of `count` records in the last axis of the memory."""
    return memory[..., offset : offset + count * words_in(layout)].view(fields_of(layout))


def reader(layout: type) -> Callable[[Any, int], Any]:
    """A function `read(base, offset)` for compiled code, which returns a record of this layout.

    The record begins `offset` words into `base`, which is a contiguous array or another record.
    """
    if INTERPRETED:
        from fmsenv.compiler.interpreted import record_reader

        return record_reader(layout)
    record = numba.from_dtype(fields_of(layout))

    def read(typing_context: Any, base: Any, offset: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            start = arguments[0]
            if isinstance(base, numba.types.Array):
                start = context.make_array(base)(context, builder, start).data
            words = builder.bitcast(start, ir.IntType(64).as_pointer())
            address = builder.gep(words, [arguments[1]], inbounds=True)
            return builder.bitcast(address, context.get_value_type(record))

        return record(base, numba.int64), generate

    compiled: Any = intrinsic(read)
    return compiled
