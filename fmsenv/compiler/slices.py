"""Cuts long work into short slices, since compiled code notices neither a limit nor Ctrl-C."""

from collections.abc import Callable, Iterator

from fmsenv.compiler.jit import working_time

Check = Callable[[], None]  # raises to end the work
_SECONDS = 0.01


class Slices:
    """Yields amounts of work that take about 10 ms each, and calls `check` before each of them.

    The amounts depend on the computer's speed, so what is computed must not depend on them.
    """

    def __init__(self, check: Check, first: int = 1) -> None:
        self.check, self.size = check, max(1, first)

    def __iter__(self) -> Iterator[int]:
        """The size of each slice, without end. Leave the loop when the work is done."""
        return (end - first for first, end in self.over(0, 2**62))

    def over(self, first: int, end: int) -> Iterator[tuple[int, int]]:
        """Consecutive pairs (first, end) that together cover `range(first, end)`."""
        while first < end:
            self.check()
            began, size = working_time(), min(self.size, end - first)
            yield first, first + size
            taken = working_time() - began
            if size == self.size or taken > _SECONDS:  # a short range that is quick says nothing
                self.size = max(1, min(4 * size, int(size * _SECONDS / max(taken, 1e-9))))
            first += size
