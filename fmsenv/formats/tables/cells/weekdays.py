"""Days of the week, odd and even weeks, and how often something comes again."""

import re
from collections.abc import Collection
from typing import NamedTuple

from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import has_word, listed, position, squash, words

_THROUGH = r" ?(?:[-–—]|\.\.) ?| (?:to|through|bis|à|au|a|al) "
_EXCEPT = rf"(?i)\b(?:{keywords.EXCEPT.replace(' ', '|')})\b\.?"
_SPANS = {
    "weekdays?|work(?:ing )?days?|werktags|arbeitstage|jours ouvrés|laborables|feriali|l-v|m-f": (
        "mon-fri"
    ),
    "weekends?|wochenende": "sat-sun",
    "l-s": "mon-sat",
}
_EVERY_DAY = f"{keywords.EVERY} {keywords.EACH} day days week tag tage jours dias giorni"
# Two letters that begin days of several languages, as they are usually meant.
_SHORT = {"di": 1, "do": 3, "so": 6, "son": 6}
_ROMANCE = {"di": (6, "lu ma me je ve"), "do": (6, "lu ma ju vi gi ve")}  # Sunday, among these


class Repeat(NamedTuple):
    """So many days or months from one time to the next, on the given weekdays only."""

    days: int = 0
    months: int = 0
    weekdays: Collection[int] = range(7)


def weekday(word: str, context: str = "") -> int | None:
    """From 0 for Monday. The other days in `context` tell German "Di" from French "di"."""
    word = words(word)
    if word in _ROMANCE and has_word(context, _ROMANCE[word][1]):
        return _ROMANCE[word][0]
    found = _SHORT.get(word, position(word, keywords.WEEKDAYS, 2))
    return (
        position(word[:-1], keywords.WEEKDAYS, 5) if found is None and word[-1:] == "s" else found
    )


def weekdays_in(text: str, context: str = "") -> list[int]:
    """The days of "Mon-Fri", "Mo, Mi" or "daily except Sunday". Empty if a word is unknown."""
    worked, *rest = re.split(_EXCEPT, text[:200].replace("ß", "ss"), maxsplit=1)
    days, off = (_days(part, f"{text} {context}") for part in (worked, "".join(rest)))
    return [] if rest and not off else [day for day in dict.fromkeys(days) if day not in off]


def _days(text: str, context: str) -> list[int]:
    for phrase, span in _SPANS.items():
        text = re.sub(rf"(?i)(?<![\w-])(?:{phrase})(?![\w-])", span, text)
    text = re.sub(f"(?i){_THROUGH}", "-", re.sub(r"(?i)\b(from|von|du|de|dal|da) ", "", text))
    items = re.findall(r"[\w.-]+", re.sub(r"(?i) (and|und|et|y|e) ", " ", text))
    days: list[int] = []
    for item in (item for item in items if not has_word(item, _EVERY_DAY)):
        ends = [day for word in item.split("-") if (day := weekday(word, context)) is not None]
        if len(ends) != item.count("-") + 1:
            return []
        first, last = ends[0], ends[-1]
        days += ends if len(ends) > 2 else range(first, first + (last - first) % 7 + 1)
    return [day % 7 for day in days or range(7 * has_word(text, keywords.EVERY))]


def parity_of(text: str) -> str | None:
    """Returns "odd" or "even" for a text such as "odd weeks", "" for every week, and else None."""
    rest = set(words(text).split()) - {*keywords.WEEKS.split(), *keywords.REPEATS[7, 0].split()}
    if text and rest <= {*f"{keywords.EVERY} {keywords.EACH} both beide".split()}:
        return ""
    return next((key for key, own in keywords.PARITIES.items() if rest <= {*own.split()}), None)


def repeat_of(text: str) -> Repeat | None:
    """What "weekly", "every 2 days", "Mon-Fri" or "once" says, or None if it is unknown."""
    if words(text) in keywords.NO.split() or squash(text) in listed(keywords.ONCE):
        return Repeat()
    rest = [word for word in words(text).split() if word not in keywords.EACH.split()]
    numbers = [int(word) for word in rest if re.fullmatch(r"[1-9]\d{0,2}", word, re.ASCII)]
    units = [key for key, own in keywords.REPEATS.items() if has_word(text, own)]
    if len(units) == 1 and len(numbers) < 2 and len(rest) == 1 + len(numbers):
        times = max([1, *numbers])
        return Repeat(days=times * units[0][0], months=times * units[0][1])
    days = weekdays_in(text)
    return Repeat(days=1, weekdays=days) if days else None
