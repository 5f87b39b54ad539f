"""Checks for single values of the instance format. Each returns the value in its normal form."""

import math
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.shop.limits import (
    MAX_LABEL_LENGTH,
    MAX_NAME_LENGTH,
    MAX_TIME,
    MAX_VARIABILITY,
    MAX_WEIGHT,
)
from fmsenv.shop.times import from_thousandths, to_thousandths

_LISTS = list, tuple
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


def is_list(value: object) -> bool:
    return isinstance(value, _LISTS) or (isinstance(value, np.ndarray) and value.ndim > 0)


def as_list(value: Any, place: str, of: str, most: int) -> Sequence[Any]:
    if not is_list(value):
        raise InstanceError(f"{place}: expected a list of {of}, got {quote(value)}.")
    if len(value) > most:
        raise InstanceError(f"{place}: {len(value):,} {of} are more than the limit of {most:,}.")
    return value


def as_entries(value: Any, place: str, of: str, most: int) -> Sequence[Any]:
    """A list that may be left out."""
    return () if value is None else as_list(value, place, of, most)


def as_table(
    value: Any, place: str, keys: Collection[str], required: Collection[str]
) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InstanceError(
            f"{place}: expected keys and values ({', '.join(required)}), got {quote(value)}."
        )
    for key in value:
        if key not in keys:
            raise InstanceError(f"{place}: unknown key {quote(key)}. {suggest(key, keys)}")
    for key in required:
        if key not in value:
            raise InstanceError(f'{place}: the key "{key}" is missing.')
    return value


def _is_number(value: Any) -> bool:
    """Whether it is a finite number. True and False are not."""
    if isinstance(value, Integral):
        return not isinstance(value, bool)
    return isinstance(value, Real | Decimal) and math.isfinite(value)


def as_whole(value: Any, place: str, least: int, most: int, or_else: str = "") -> int:
    if type(value) is int and least <= value <= most:
        return value
    if not (_is_number(value) and value == int(value) and least <= value <= most):
        raise InstanceError(
            f"{place}: expected a whole number from {least} to {most:,}{or_else}, "
            f"got {quote(value)}."
        )
    return int(value)


def as_capacity(value: Any, place: str) -> int | None:
    if value is None or (isinstance(value, str) and value.strip().casefold() == "unlimited"):
        return None
    return as_whole(value, place, 1, 10**9, or_else=' or "unlimited"')


def as_time(
    value: Any, place: str, rounded: list[str], most: int = MAX_TIME, least: int = 0
) -> float:
    """A time with three decimals. One that had more is described in `rounded`."""
    if type(value) is int and least <= value <= most:
        return value
    if not (_is_number(value) and least <= value <= most):
        raise InstanceError(
            f"{place}: expected a time, a number from {least:,} to {most:,}, got {quote(value)}."
        )
    time = from_thousandths(to_thousandths(value))
    if not math.isclose(time, value, rel_tol=1e-14):  # 0.1 + 0.2 is 0.3, and needs no warning
        rounded.append(f"{place}: {value} became {time}")
    return time


def as_weight(value: Any, place: str) -> float:
    if _is_number(value) and 0 <= value <= MAX_WEIGHT:
        weight = from_thousandths(to_thousandths(value))
        if math.isclose(weight, value, rel_tol=1e-14):
            return weight
    raise InstanceError(
        f"{place}: expected a number from 0 to {MAX_WEIGHT:,} with up to three decimals, "
        f"got {quote(value)}."
    )


def as_variation(value: Any, place: str) -> float:
    if not (_is_number(value) and 0 <= value <= MAX_VARIABILITY):
        raise InstanceError(
            f"{place}: expected a coefficient of variation from 0 to {MAX_VARIABILITY}, such as "
            f"0.2 for 20%, got {quote(value)}."
        )
    return int(value) if value == int(value) else float(value)


def tidy(text: str) -> str:
    """The text without stray spaces and invisible marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(name: str) -> str:
    """What all spellings of a name have in common."""
    return tidy(name).casefold()


def as_flag(value: Any, place: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InstanceError(f"{place}: expected true or false, got {quote(value)}.")
    return bool(value)


def as_name(value: Any, place: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InstanceError(f"{place}: expected a name, as text, got {quote(value)}.")
    if len(value) > MAX_NAME_LENGTH:
        raise InstanceError(f"{place}: a name has at most {MAX_NAME_LENGTH} characters.")
    return as_label(value, place)


def as_label(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise InstanceError(f"{place}: expected text, in quotes, got {quote(value)}.")
    if len(value) > MAX_LABEL_LENGTH:
        raise InstanceError(f"{place}: a label has at most {MAX_LABEL_LENGTH:,} characters.")
    if not value.isascii() and any("\ud800" <= character <= "\udfff" for character in value):
        raise InstanceError(f"{place}: {quote(value)} is not valid Unicode.")
    return str(value)


def as_station(value: Any, place: str, stations: Sequence[str]) -> int:
    if not isinstance(value, str):
        return as_whole(value, place, 0, len(stations) - 1, or_else=" or a station's name")
    if value in stations:
        return stations.index(value)
    alike = [index for index, name in enumerate(stations) if fold(name) == fold(value)]
    if len(alike) != 1:
        raise InstanceError(f"{place}: unknown station {quote(value)}. {suggest(value, stations)}")
    return alike[0]


def refuse_duplicates(names: Sequence[str], place: str) -> None:
    seen: dict[str, int] = {}
    for index, name in enumerate(names):
        if seen.setdefault(name, index) != index:
            raise InstanceError(
                f"{place}[{index}]: duplicate name {quote(name)}, already used by "
                f"{place}[{seen[name]}]. Rename one of them."
            )
