"""Numbers as people write them."""

import re

from fmsenv.errors import InstanceError, quote

BLANKS = ("", "-", "--", "---", "–", "—", "−")
DASHES = (*BLANKS, "x", "X")  # what stands for 0 on a diagonal

_PLAIN = re.compile(r"[+-]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)


def is_numeral(text: str) -> bool:
    return len(text) <= 40 and bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def decimal_mark(text: str) -> str | None:
    """The mark, if the text is a number in which it can only be a decimal one."""
    plain = len(text) <= 40 and _PLAIN.fullmatch(text)
    return (plain[1] or plain[2]) if plain and not _EITHER_WAY.fullmatch(text) else None


def is_ambiguous(text: str) -> bool:
    """Whether it is like 1,234: a little over one to some, and over a thousand to others."""
    return bool(_EITHER_WAY.fullmatch(text))


def as_number(text: str, place: str, mark: str | None) -> float | None:
    """The number, or None if it is none. An ambiguous one must have the given decimal mark."""
    if not is_numeral(text):
        return None
    if (either := _EITHER_WAY.fullmatch(text)) and either[1] != mark:
        raise InstanceError(
            f"{place}: {quote(text)} is ambiguous: the mark may separate thousands or decimals. "
            f"Write {text.replace(either[1], '')} or {text}0, or say which mark is the decimal "
            "one, as in --setting decimal_mark=,"
        )
    if not either and (grouped := _GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    number = float(text.replace(",", "."))
    return int(number) if number.is_integer() else number
