"""What a header, a title or a cell says of the unit of a time."""

import re
from functools import lru_cache
from typing import NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.cells.grid import Grid
from fmsenv.formats.tables.vocabulary import keywords
from fmsenv.formats.tables.words import words
from fmsenv.shop.calendar import UNIT_MILLISECONDS
from fmsenv.shop.notices import warn

SYMBOLS = dict(zip(keywords.UNITS, UNIT_MILLISECONDS, strict=True))  # as `time_unit` has them
MILLISECONDS = {unit: UNIT_MILLISECONDS[symbol] for unit, symbol in SYMBOLS.items()}

_SPELLINGS = {
    spelling: unit
    for unit, others in keywords.UNITS.items()
    for spelling in (unit, *others.split())
}
PIECE = keywords.PIECES.replace(" ", "|")
_PER = keywords.PER.replace(" ", "|")
_UNIT = pattern(rf"(?:(?:in|en) )?(\w+)(?: (?:(?:{_PER}) )?(?:{PIECE}))?")
_RATE = pattern(rf"(?:^| )(?:{PIECE}) (?:(?:{_PER}) )?(\w+)$")
_BASE = pattern(rf"(?i)(?:/|(?<![^\W_])(?:{_PER}))[ _]?(\d+(?:[.,]000)*)(?: ?[^\W\d]+\.?)?")
_EACH = pattern(rf"(?i)[(\[](?:/|(?:{_PER}) )(?:{PIECE})\.?[)\]]")
_GAP = pattern(r"[\W_]+|(?<=[a-z])(?=[A-Z][a-z])")
_CLOCK = pattern(r"(?i)[(\[ ]*\b(\[?hh?\]?:mm:ss|hh?:mm|mm?:ss)\b[)\]]?")
_IN_TITLE = pattern(r"[(\[](?:[^()\[\]]* in |in |en )?(\w+)\.?[)\]]|\b(?:in|en|[Uu]nits?:) (\w+)")
_TIMES = keywords.TIMES.replace(" ", "|")
_ABOUT_ALL = pattern(rf"(?:note )?(?:(?:all|alle|tous les|todos los|tutti i) )?(?:{_TIMES}|unit)")
_PER_PIECES = pattern(
    rf"(?i)(?:\b(?:{_PER}) |(?<=[a-z]) ?/ ?)10[0.,]+(?= ?(?:{PIECE}|stück|pièces)\b| ?[)\]]|$)"
)
_MEASURED = pattern(rf"(?i)[\d/:]|\b(?:{'|'.join(_SPELLINGS)})\b")
_SCALED = pattern(r"(?:[(\[]|\bin )(?:(?:1/|x ?)?10+|0[.,]0*1) ?([^\W\d]+)")  # "(1/100 h)"
CLOCK = "h:mm:ss"


class Measure(NamedTuple):
    """The number is a time for `per` pieces, or, as a rate, the pieces in one unit of time."""

    unit: str | None = None
    per: float = 1
    is_rate: bool = False


_CODES = {  # Epicor's
    "hp": Measure("hours"),
    "mp": Measure("minutes"),
    "ph": Measure("hours", is_rate=True),
    "pm": Measure("minutes", is_rate=True),
}


@lru_cache(maxsize=1024)
def as_unit(text: str) -> str | None:
    spelled = _UNIT.fullmatch(words(text))
    return _SPELLINGS.get(spelled[1]) if spelled else None


@lru_cache(maxsize=1024)
def as_measure(text: str) -> Measure | None:
    """Of a cell that holds nothing else: "min", "h/100", "pcs/h"."""
    bare, per = split_base(text)
    if unit := as_unit(bare):
        return Measure(unit, per)
    rate = _RATE.fullmatch(words(text))
    if rate and rate[1] in _SPELLINGS:
        return Measure(_SPELLINGS[rate[1]], is_rate=True)
    return _CODES.get(words(text))


def split_base(header: str) -> tuple[str, int]:
    """A header without its "per 100", and that number."""
    base = _BASE.search(header[:200])
    per = int(re.sub(r"\D", "", base[1])) if base else 0
    bare = _EACH.sub("", header.replace(base[0], "") if base and per else header)
    return re.sub(r"[(\[] *[)\]]", "", bare).strip(), per or 1


@lru_cache(maxsize=1024)
def split_unit(header: str) -> tuple[str, str | None]:
    """A header without the unit that it ends in, and that unit: "Time [s]", "time in min"."""
    for gap in _GAP.finditer(header[:200]):
        rest = header[gap.start() :]
        is_standard = words(rest) == "std" and not re.search(r"(?i)[(\[]|zeit|dauer| in ", header)
        if gap.start() and (unit := as_unit(rest)) and not is_standard:
            return header[: gap.start()], unit
    return header, None


def without_measure(header: str) -> str:
    return split_unit(_CLOCK.sub("", split_base(header)[0]))[0]


def header_measure(grid: Grid, r: int, c: int, is_named: bool = False) -> Measure:
    """What the label of some times says. Brackets must hold a unit, unless the user named it."""
    label = _without_source(grid, r, c)
    if (scaled := _SCALED.search(label[:200])) and as_unit(scaled[1]):
        raise InstanceError(
            f"{grid.at(r)}: {quote(label)} counts in parts or multiples of a unit. Convert the "
            "times to s, min, h or days."
        )
    label, per = split_base(label)
    label = re.sub(r"(?i)(?<=setup|et-up)(.*)[(\[]per (lot|batch|order)[)\]]", r"\1", label)
    if clock := _CLOCK.search(label):
        form = clock[1].lower()
        return Measure(CLOCK if form.count(":") > 1 else "hours" if "h" in form else "minutes", per)
    rate = _RATE.search(words(label))
    if rate and rate[1] in _SPELLINGS and re.search(rf"/|\b({_PER})\b", f"{label} {words(label)}"):
        return Measure(_SPELLINGS[rate[1]], is_rate=True)
    unit = split_unit(f"of {label}")[1]
    if unit is None and re.search(r"[(\[]", label):
        title = quote(grid.label(r, c))
        said = f"{grid.at(r)}: {title} has no known time unit"
        if not is_named:
            raise InstanceError(f"{said}. Use s, min, h or days.")
        warn(f"{said}, so it is read as if it had none.", f"the unit of {title}")
    within = (u for word, u in _SPELLINGS.items() if len(word) > 4 and word in words(label).split())
    return Measure(unit or next(within, None), per)


def _without_source(grid: Grid, r: int, c: int) -> str:
    """ERPNext ends each header with the table that it is from: "Operation Time (Operations)"."""
    label = grid.label(r, c)
    bare, bracket, source = label.rpartition(" (")
    others = [x for x in grid.filled(r) if bare and grid.label(r, x).endswith(bracket + source)]
    cells = (grid.label(below, x) for x in others if x != c for below in range(r + 1, r + 20))
    has_names = any(len(cell) > 1 and cell[0].isalpha() for cell in cells)  # which have no unit
    return bare if has_names and not _MEASURED.search(source) else label


def _captions(grid: Grid, header: int) -> list[str]:
    """The titles above the header, and the sentences about times that end the table."""

    def cells(r: int) -> list[str]:
        return list(dict.fromkeys(grid.label(r, c) for c in grid.filled(r)))

    captions = [" ".join(cells(r))[:1000] for r in range(header)]
    for r in range(len(grid.labels) - 1, header, -1):
        if len(note := cells(r)) > 1:
            break
        captions += [text for text in note if _ABOUT_ALL.match(words(text))]
    return captions


def title_base(grid: Grid, header: int) -> int:
    """For how many pieces a title says that the times are: "Minutes per 100 pieces"."""
    found = (_PER_PIECES.search(caption) for caption in _captions(grid, header))
    return next((split_base(match[0])[1] for match in found if match), 1)


def title_unit(grid: Grid, header: int) -> str | None:
    """The unit that the table's name, a title above it or a note below it gives."""
    units = {split_unit(grid.title)[1]}
    for title in _captions(grid, header):
        title = re.sub(r"(?i)(?<=\w)(?<!time)(?<!times)\(s\)", "", title)  # "Part(s)"
        found = [match[1] or match[2] for match in _IN_TITLE.finditer(title)]
        units |= {as_unit(word) for word in found if len(word) > 1 or word in "sh"}
    units.discard(None)
    if len(units) > 1:
        raise InstanceError(
            f"{grid.at(header)}: the titles above give several time units. Put one in the header."
        )
    return units.pop() if units else None


@lru_cache(maxsize=256)
def shown_beside(number_format: str) -> str:
    """The text that a number format prints with the number: s for `0" s"`."""
    first = re.sub(r"\[[^\]]*\]|[_*].", "", number_format.split(";")[0])
    pieces = re.findall(r'"([^"]*)"|\\(.)', first)
    return "".join(quoted or escaped for quoted, escaped in pieces).strip()
