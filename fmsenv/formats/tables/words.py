"""Headers and titles as words, to be looked up in the vocabulary."""

import unicodedata
from functools import cache, lru_cache

from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.vocabulary import keywords

_FILLERS = frozenset(keywords.FILLERS.split())
_CAMEL = pattern(r"(?<=[a-z])(?=[A-Z])")
_WORD = pattern(r"[^\W_]+|#")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The text's words in lower case and without accents, with one space between them."""
    text = _CAMEL.sub(" ", text[:200]).casefold()
    if not text.isascii():
        marked = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in marked if not unicodedata.combining(letter))
    return " ".join(_WORD.findall(text))


def squash(text: str) -> str:
    """What all spellings of a header share."""
    return _joined(words(text).split())


def _joined(each: list[str]) -> str:
    each = [keywords.ABBREVIATIONS.get(word, word) for word in each]
    kept = "".join(word for word in each if word not in _FILLERS)
    if kept in ("", "#"):  # "OF" is French for an order
        kept = "".join(each)
    return kept.replace("ae", "a").replace("oe", "o").replace("ue", "u")  # German's ä, ö and ü


@cache
def listed(names: str) -> frozenset[str]:
    """One of the vocabulary's lists with commas, squashed."""
    plain = unicodedata.normalize("NFKD", names.casefold()).encode("ascii", "ignore").decode()
    return frozenset(_joined(name.split()) for name in plain.split(",")) - {""}


def spellings(text: str) -> set[str]:
    """The forms under which the vocabulary may list a header."""
    whole = squash(text)
    forms = {whole, whole.removesuffix("s")}
    first, _, rest = words(text).partition(" ")
    for affixes, mark in ((keywords.NUMBERED, "#"), (keywords.NAMED, "name")):
        for affix in affixes.split():
            if whole.endswith(affix) and affix != "n":
                forms.add(whole.removesuffix(affix) + mark)
            if first == affix and not words(text).endswith("s"):  # "No. of machines" is a count
                forms.add(squash(rest) + mark)
    return forms


def rank(forms: set[str], tiers: tuple[str, ...]) -> int | None:
    """How far down the tiers the first of the forms stands."""
    return next((k for k, names in enumerate(tiers) if not forms.isdisjoint(listed(names))), None)


def has_word(text: str, wanted: str) -> bool:
    return not set(words(text).split()).isdisjoint(wanted.split())


def mentions(text: str, wanted: str) -> bool:
    """Like `has_word`, but a long word also counts as a part of another."""
    own = words(text)
    return has_word(text, wanted) or any(word in own for word in wanted.split() if len(word) > 4)


def position(word: str, names: tuple[str, ...], least: int) -> int | None:
    """Which weekday or month a word of at least so many letters names or abbreviates."""
    if len(word) < least:
        return None
    found = [k for k, each in enumerate(names) if any(n.startswith(word) for n in each.split())]
    return found[0] if len(found) == 1 else None
