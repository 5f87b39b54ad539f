"""What a reader has to say about a file. It stays with the instance, so that a verdict can tell."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from fmsenv.errors import InstanceWarning


class Notice(NamedTuple):
    """One warning, or a quiet line such as the one about plain descriptions that were not read.

    Attributes:
        message: the place, what was assumed or not read, and the way out.
        left_out: for what may change the plan, a few words that a verdict can list, such as
            'the sheet "WIP"'. None for anything else.
        quiet: True for what is no warning and never an error.
    """

    message: str
    left_out: str | None = None
    quiet: bool = False


_collected: ContextVar[list[Notice] | None] = ContextVar("notices", default=None)


@contextmanager
def collecting() -> Iterator[list[Notice]]:
    """Holds back what is said within the block, in the list that it yields."""
    notices: list[Notice] = []
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)


def tell(notices: Iterable[Notice]) -> None:
    """Hands the notices to whoever is collecting, or else raises their warnings."""
    collected = _collected.get()
    if collected is not None:
        collected += notices
        return
    for notice in notices:
        if not notice.quiet:
            warnings.warn(notice.message, InstanceWarning, stacklevel=3)


def warn(message: str, left_out: str | None = None) -> None:
    tell([Notice(message, left_out)])


def remark(message: str) -> None:
    tell([Notice(message, quiet=True)])
