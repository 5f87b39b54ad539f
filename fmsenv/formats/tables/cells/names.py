"""Names in tables. Letter case and stray spaces don't count, unless a name is in double quotes."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fmsenv.formats.numerals import DASHES, decimal_mark
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.vocabulary.keywords import ANY_FAMILY
from fmsenv.formats.tables.words import listed, squash
from fmsenv.shop import fields
from fmsenv.shop.fields import fold, tidy

_TOTAL = pattern(r"(?:.* )?(?:(?:sub-?)?totals?|sum|(?:gesamt)?summe|gesamt|totale|σ)(?: .*|:)?")


class Name(NamedTuple):
    text: str
    key: str  # equal for the spellings of one name


class Names:
    """Distinct names in order, to be found under any spelling."""

    def __init__(self, names: Sequence[Name]) -> None:
        self.names = names
        self.texts = [name.text for name in names]
        folds = Counter(map(fold, self.texts))
        self._index = {fold(t): i for i, t in enumerate(self.texts) if folds[fold(t)] == 1}
        self._index |= {name.key: i for i, name in enumerate(names)}

    def find(self, name: Name) -> int | None:
        return self._index.get(name.key)

    def __contains__(self, label: str) -> bool:
        return label.casefold() in self._index


class Families:
    """Gives all the spellings of a family the one that came first."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}  # by key

    def of(self, name: Name) -> str:
        return self.texts.setdefault(name.key, name.text)


def is_total(text: str) -> bool:
    """Whether it reads like the label of a row or a column of sums."""
    return len(text) < 100 and bool(_TOTAL.fullmatch(text.casefold()))


def is_any_family(text: str) -> bool:
    """Whether it stands for every family in a changeover: "*", "any", "all others"."""
    return text == "*" or squash(text) in listed(ANY_FAMILY)


def unquoted(text: str) -> str:
    """The exact text that a cell in double quotes stands for. Any other is returned as it is."""
    if text.startswith('"') and text.endswith('"'):
        with contextlib.suppress(ValueError):
            return str(json.loads(text))
    return text


def as_name(text: str, place: str) -> Name:
    exact = unquoted(text)
    return Name(fields.as_name(exact, place), text.casefold() if exact == text else f"\0{exact}")


def spell(names: Sequence[str]) -> list[str]:
    """The names as cells that read back exactly: in quotes where tidying would change them."""
    folds = Counter(map(fold, names))

    def is_plain(name: str) -> bool:
        is_marked = name[:1] in '"#' or re.search(r"_x[0-9a-fA-F]{4}_", name)
        misleads = name in DASHES or decimal_mark(name) == "," or is_total(name)
        return name == tidy(name) and name.isprintable() and not (is_marked or misleads)

    return [name if is_plain(name) and folds[fold(name)] == 1 else quoted(name) for name in names]


def quoted(name: str) -> str:
    """The name as a JSON string that no reader of cells will change."""
    escaped = json.dumps(name).replace("_x", "\\u005fx")  # _x0041_ is a workbook's own escape
    return re.sub(r"(?<= ) ", r"\\u0020", escaped)
