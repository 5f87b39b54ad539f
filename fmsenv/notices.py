"""What a reader has to say about a file. It stays with the instance, so that a verdict can tell."""

from typing import NamedTuple


class Notice(NamedTuple):
    """One warning, or the one quiet line about plain descriptions that were not read.

    Attributes:
        message: the place, what was assumed or not read, and the way out.
        left_out: for what may change the plan, a few words that a verdict can list, such as
            'the sheet "WIP"'. None for anything else.
        quiet: True for plain descriptions, which are no warning and never an error.
    """

    message: str
    left_out: str | None = None
    quiet: bool = False
