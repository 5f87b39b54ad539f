"""Compiled code hears neither the clock nor Ctrl-C, so long work is done in short slices."""

from collections.abc import Callable, Iterator

from fmsenv.kernel.jit import working_time

Check = Callable[[], None]  # raises to end the work
_SECONDS = 0.01


class Slices:
    """Amounts of work that take about 10 ms each. What is computed must not depend on them."""

    def __init__(self, check: Check, first: int = 1) -> None:
        self.check, self.size = check, max(1, first)

    def __iter__(self) -> Iterator[int]:
        """Endless. Leave the loop when the work is done; a slice cut short teaches nothing."""
        while True:
            self.check()
            began, size = working_time(), self.size
            yield size
            taken = working_time() - began
            self.size = max(1, min(4 * size, int(size * _SECONDS / max(taken, 1e-9))))

    def over(self, first: int, end: int) -> Iterator[tuple[int, int]]:
        """Consecutive ranges that cover first..end."""
        for size in self:
            if first < end:
                yield first, min(first + size, end)
            first += size
            if first >= end:
                return
