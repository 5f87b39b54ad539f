"""Fonts for users' names, which may be in any script."""

from collections.abc import Iterable
from functools import lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_DEFAULT = "DejaVu Sans"  # comes with matplotlib


def fonts_for(names: Iterable[str]) -> tuple[tuple[str, ...], str]:
    """Installed font families that draw the names, and the characters that none of them has."""
    return _covering(frozenset(c for name in names for c in name if c.isprintable()))


@lru_cache(maxsize=8)
def _covering(characters: frozenset[str]) -> tuple[tuple[str, ...], str]:
    families = [_DEFAULT]
    missing = characters - _drawn_by(_DEFAULT, characters)
    regular = {
        font.name
        for font in font_manager.fontManager.ttflist
        # The Last Resort font claims every character, and draws a box for each.
        if font.style == "normal" and font.weight == 400 and "Last" not in font.name
    }
    for family in sorted(regular, key=lambda name: ("Sans" not in name, name)):
        if missing and (drawn := _drawn_by(family, missing)):
            families.append(family)
            missing -= drawn
    return tuple(families), "".join(sorted(missing))


def _drawn_by(family: str, characters: frozenset[str]) -> frozenset[str]:
    try:
        font: FT2Font = font_manager.get_font(
            font_manager.findfont(font_manager.FontProperties([family]))
        )
    except (OSError, RuntimeError):  # uninstalled since matplotlib listed it, or bitmaps only
        return frozenset()
    return frozenset(c for c in characters if font.get_char_index(ord(c)))
