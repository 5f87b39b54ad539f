"""What bad input raises, and the pieces that its messages share."""

import difflib
import json
import reprlib
import shlex
from collections.abc import Iterable


class InstanceError(ValueError):
    """Bad input. The message names the place, the value and the way out."""


class InstanceWarning(UserWarning):
    """Input that was accepted with a change or an assumption."""


def quote(value: object) -> str:
    """A user's value as it appears in a message: short, on one line, control codes escaped."""
    if isinstance(value, str):
        short = value if len(value) <= 60 else value[:57] + "..."
        return printable(json.dumps(short, ensure_ascii=False))
    if isinstance(value, int) and abs(value) >= 10**30:
        return "a number of more than 30 digits"
    return printable(reprlib.repr(value))


def printable(text: str) -> str:
    """The text with every character that a terminal would act on written as an escape."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def suggest(word: object, known: Iterable[str]) -> str:
    """A sentence to end a message with: the nearest known word, or else the first few."""
    by_fold = {name.casefold(): name for name in known}
    if isinstance(word, str):
        for near in difflib.get_close_matches(word[:200].casefold(), by_fold, n=1):
            return f"Did you mean {quote(by_fold[near])}?"
    names = [quote(name) for name in by_fold.values()]
    return f"Choose from {', '.join(names[:12])}{', ...' if len(names) > 12 else '.'}"


def as_flag(name: str, value: str, key: str = "") -> str:
    """A flag as it can be pasted into a shell: --column step="Oper Seq"."""
    is_plain = not any(sign in value for sign in '"$`\\!')
    text = printable(f'"{value}"' if is_plain else shlex.quote(value))
    return f"--{name} {key}={text}" if key else f"--{name} {text}"
