"""Spells a sequence so that `reading` gives it back."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby

from fmsenv.notation.folding import Folded, Repeat, fold, length_of

SHORT_PLAN = 20  # jobs; up to here a plain list reads best

_NEEDS_QUOTES = re.compile(r"""[,"\r\n]|^[\s@']|\s$""")
_NEEDS_QUOTES_IN_A_REPEAT = re.compile(rf"{_NEEDS_QUOTES.pattern}|^[()]|^\d+\s*[×xX*]")


def as_plan(sequence: Sequence[str]) -> Folded:
    """The sequence as it is shown: folded, unless it is short."""
    return fold(sequence) if len(sequence) > SHORT_PLAN else list(sequence)


def beginning(plan: Folded, names: int) -> tuple[Folded, int]:
    """As much as can be spelled with so many names, but something; and the jobs left off."""
    for index, item in enumerate(plan):
        names -= name_count([item])
        if names < 0 and index:
            return plan[:index], length_of(plan[index:])
    return plan, 0


def spell(plan: Folded, known: Collection[str]) -> str:
    """`known` has the names of all job types, none of which a repeat may be mistaken for."""
    return ", ".join(phrases(plan, known))


def phrases(plan: Folded, known: Collection[str]) -> list[str]:
    """The pieces of `spell`, between which a line may break."""
    spaced = length_of(plan) > SHORT_PLAN and any(" " in name for name in known)
    stems = Counter(name.rstrip(") ") for name in known)

    def spell_name(name: str, in_repeat: bool) -> str:
        unsafe = _NEEDS_QUOTES_IN_A_REPEAT if in_repeat else _NEEDS_QUOTES
        closes = in_repeat and name.endswith(")") and stems[name.rstrip(") ")] > 1
        return '"{}"'.format(name.replace('"', '""')) if closes or unsafe.search(name) else name

    def spell_repeat(repeat: Repeat) -> str:
        times = f"{repeat.times} × "
        while any(name.startswith(times) for name in known):
            times = times.replace("×", " ×")
        pattern = ", ".join(spell_all(repeat.pattern, in_repeat=True))
        alone = len(repeat.pattern) == 1 and isinstance(repeat.pattern[0], str)
        return times + (pattern if alone else f"({pattern})")

    def spell_all(items: Folded, in_repeat: bool) -> list[str]:
        parts: list[str] = []
        for are_names, run in groupby(items, key=lambda item: isinstance(item, str)):
            texts = (
                spell_name(i, in_repeat) if isinstance(i, str) else spell_repeat(i) for i in run
            )
            parts += [",".join(texts)] if are_names and not spaced else texts
        return parts

    return spell_all(plan, in_repeat=False)


def name_count(plan: Folded) -> int:
    """How many names it takes to spell the plan."""
    return sum(1 if isinstance(item, str) else name_count(item.pattern) for item in plan)
