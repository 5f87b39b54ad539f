"""Fonts for users' names, which may be in any script."""

from functools import lru_cache
from typing import NamedTuple

from matplotlib import font_manager

from fmsenv.shop.instance import Instance

_DEFAULT = "DejaVu Sans"  # comes with matplotlib


class Fonts(NamedTuple):
    families: tuple[str, ...]
    missing: str  # the characters that no installed font has


def fonts_for(instance: Instance) -> Fonts:
    """Installed font families that together draw the instance's names."""
    names = [instance.name or "", *instance.stations, *(j.name for j in instance.jobs if j.count)]
    names += [label or "" for job in instance.jobs for label in (job.order, job.product)]
    names += [notice.left_out or "" for notice in instance.notices]
    return _covering(frozenset(filter(str.isprintable, "".join(names))))


@lru_cache(maxsize=8)
def _covering(characters: frozenset[str]) -> Fonts:
    families = [_DEFAULT]
    missing = characters - _drawn_by(_DEFAULT, characters)
    regular = {
        font.name
        for font in font_manager.fontManager.ttflist
        # The Last Resort font claims every character, and draws a box for each.
        if font.style == "normal" and font.weight in (400, 500) and "Last" not in font.name
    }
    for family in sorted(regular, key=lambda name: ("Sans" not in name, name)):
        if missing and (drawn := _drawn_by(family, missing)):
            families.append(family)
            missing -= drawn
    # The last family is for the viewer of an SVG, who may have none of the others.
    return Fonts((*families, "sans-serif"), "".join(sorted(missing)))


def _drawn_by(family: str, characters: frozenset[str]) -> frozenset[str]:
    wanted = font_manager.FontProperties(family=[family])
    try:
        font = font_manager.get_font(font_manager.findfont(wanted))
    except (OSError, RuntimeError):  # uninstalled since matplotlib listed it, or bitmaps only
        return frozenset()
    return frozenset(c for c in characters if font.get_char_index(ord(c)))
