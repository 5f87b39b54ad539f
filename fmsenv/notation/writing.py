"""Spells a sequence so that `reading` gives it back."""

import re
from collections.abc import Collection, Sequence
from itertools import groupby

from fmsenv.notation.folding import Folded, Repeat, fold, length_of

SHORT_PLAN = 20  # jobs; up to here a plain list reads best

_NEEDS_QUOTES = re.compile(r"""[,"\r\n]|^[\s@']|\s$""")
_NEEDS_QUOTES_IN_A_REPEAT = re.compile(rf"{_NEEDS_QUOTES.pattern}|[()]|^\d+\s*[×xX*]")


def as_plan(sequence: Sequence[str]) -> Folded:
    """The sequence as it is shown: folded, unless it is short."""
    return fold(sequence) if len(sequence) > SHORT_PLAN else list(sequence)


def beginning(plan: Folded, names: int) -> tuple[Folded, int]:
    """As much as can be spelled with so many names, but something; and the jobs left off."""
    for index, item in enumerate(plan):
        names -= _name_count(item)
        if names < 0 and index:
            return plan[:index], length_of(plan[index:])
    return plan, 0


def spell(plan: Folded, known: Collection[str], in_repeat: bool = False) -> str:
    """`known` has the names of all job types, none of which a repeat may be mistaken for."""
    parts = []
    for are_names, items in groupby(plan, key=lambda item: isinstance(item, str)):
        texts = (
            _name(item, in_repeat) if isinstance(item, str) else _repeat(item, known)
            for item in items
        )
        parts.append(("," if are_names else ", ").join(texts))
    return ", ".join(parts)


def _name_count(item: str | Repeat) -> int:
    return 1 if isinstance(item, str) else sum(map(_name_count, item.pattern))


def _name(name: str, in_repeat: bool) -> str:
    unsafe = _NEEDS_QUOTES_IN_A_REPEAT if in_repeat else _NEEDS_QUOTES
    return '"{}"'.format(name.replace('"', '""')) if unsafe.search(name) else name


def _repeat(repeat: Repeat, known: Collection[str]) -> str:
    times = f"{repeat.times} × "
    while any(name.startswith(times) for name in known):
        times = times.replace("×", " ×")
    pattern = spell(repeat.pattern, known, in_repeat=True)
    alone = len(repeat.pattern) == 1 and isinstance(repeat.pattern[0], str)
    return times + (pattern if alone else f"({pattern})")
