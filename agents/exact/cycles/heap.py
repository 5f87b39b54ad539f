"""A binary heap in the first `size` rows of an array. A row is (key, item); ties go by item."""

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints


@inline
def _before(heap: Ints, at: int, key: int, item: int) -> bool:
    return heap[at, 0] < key or (heap[at, 0] == key and heap[at, 1] < item)


@inline
def _put(heap: Ints, at: int, key: int, item: int) -> None:
    heap[at, 0], heap[at, 1] = key, item


@inline
def push(heap: Ints, size: int, key: int, item: int) -> None:
    at = size
    while at > 0:
        parent = (at - 1) >> 1
        if _before(heap, parent, key, item):
            break
        _put(heap, at, heap[parent, 0], heap[parent, 1])
        at = parent
    _put(heap, at, key, item)


@inline
def pop(heap: Ints, size: int) -> tuple[int, int]:
    least, last = (heap[0, 0], heap[0, 1]), size - 1
    at, key, item = 0, heap[last, 0], heap[last, 1]
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += child + 1 < last and _before(heap, child + 1, heap[child, 0], heap[child, 1])
        if not _before(heap, child, key, item):
            break
        _put(heap, at, heap[child, 0], heap[child, 1])
        at = child
    _put(heap, at, key, item)
    return least
