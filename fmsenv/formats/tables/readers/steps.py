"""The order of a route's steps, from their numbers: 10, Op10, or 1.9 and 1.10."""

import itertools
import re
from collections.abc import Sequence

from fmsenv.errors import quote
from fmsenv.formats.numerals import is_numeral
from fmsenv.formats.patterns import pattern
from fmsenv.formats.tables.headers.columns import Columns
from fmsenv.shop.notices import warn

Number = tuple[float, ...]

_LABELLED = pattern(r"(\D{0,20}?)[ .#-]*(\d{1,9})\.?")
_OUTLINE = pattern(r"\d{1,9}(?:[.-]\d{1,9}){1,9}")


def is_step(label: str) -> bool:
    return is_numeral(label) or bool(re.fullmatch(r"\D{0,20}\d[\d.,-]{0,30}", label))


def step_numbers(columns: Columns, routes: Sequence[Sequence[int]]) -> dict[int, Number]:
    """Each row's number, given the rows of each route."""
    grid, c = columns.grid, columns["step"]
    texts = {r: grid.text(r, c) for rows in routes for r in rows}
    if all(text.isdecimal() and len(text) < 10 for text in texts.values()):
        return {r: (int(text),) for r, text in texts.items()}
    labelled = {r: _LABELLED.fullmatch(text) for r, text in texts.items()}
    if len({match[1].casefold() for match in labelled.values() if match}) > 1:
        labelled = dict.fromkeys(texts)  # "Drill 2" and "Mill 1" are not steps 2 and 1
    numbers: dict[int, Number] = {}
    for rows in routes:
        numbers |= _outline(columns, {r: texts[r] for r in rows}) or {
            r: (int(m[2]) if (m := labelled[r]) and m[1] else grid.number(r, c, "a step number"),)
            for r in rows
        }
    return numbers


def _outline(columns: Columns, texts: dict[int, str]) -> dict[int, Number] | None:
    """The numbers of one route as chapter and verse, unless they are likelier to be decimals."""
    texts = {r: text.replace(",", ".") for r, text in texts.items()}
    dotted = [text for text in texts.values() if not text.isdecimal()]
    if not dotted or not all(map(_OUTLINE.fullmatch, dotted)):
        return None
    outline: dict[int, Number] = {
        r: tuple(map(int, re.split("[.-]", text))) for r, text in texts.items()
    }
    if any(text.count(".") != 1 or "-" in text for text in dotted):
        return outline
    place = columns.grid.at
    for before, r in itertools.pairwise(texts):  # a spreadsheet makes 1.1 of 1.10
        whole, *part = outline[r]
        if outline[before] == (whole, 10 * sum(part) - 1) and texts[r][-2:-1] == ".":
            outline[r] = (whole, 10 * sum(part))
            warn(f"{place(r)}: step {texts[r]} follows {texts[before]}, so it is {texts[r]}0.")
            return outline
    by_outline = sorted(texts, key=outline.__getitem__)
    by_value = sorted(texts, key=lambda r: float(texts[r]))
    is_distinct = len({*map(float, texts.values())}) == len({*outline.values()})
    if by_outline == by_value and is_distinct:
        return outline
    if any(re.search(r"\.0\d", text) for text in dotted):
        return None
    if any(re.search(r"\.\d+0$", text) for text in dotted):
        return outline
    as_outline = by_outline == list(texts)
    first = next((r for r, s in zip(by_outline, by_value, strict=True) if r != s), by_value[0])
    warn(
        f"{place(first)}: steps such as {quote(texts[first])} are put in order as "
        f"{'1.9 before 1.11' if as_outline else 'decimals, 1.11 before 1.9'}. If that is wrong, "
        "give them all two digits after the point."
    )
    return outline if as_outline else None
