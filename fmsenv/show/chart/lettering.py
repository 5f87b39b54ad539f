"""Text in a picture. Sizes are in pixels."""

import unicodedata
from typing import Any

from fmsenv.shop.instance import Instance
from fmsenv.show.chart.fonts import fonts_for
from fmsenv.show.text.wording import shorten

DPI = 100

Font = dict[str, Any]


def font_for(instance: Instance) -> Font:
    """Keywords for matplotlib, under which "$x$" is a name and no formula."""
    return {"parse_math": False, "usetex": False, "family": list(fonts_for(instance).families)}


def text_width(text: str, points: float) -> float:
    """A generous guess. Measuring thousands of labels would take seconds."""
    ems = sum(
        1.05
        if c in "MWmw@%…<>=+&#" or unicodedata.east_asian_width(c) in "WF"
        else (0.6 if c.islower() or c == " " else 0.72)
        for c in text
    )
    return ems * points * DPI / 72


def fitted(text: str, points: float, room: float) -> str:
    """The text, shortened until it fits."""
    labels = (shorten(text, length) for length in range(min(len(text), 200) + 4, 3, -1))
    return next((label for label in labels if text_width(label, points) < room), shorten(text, 4))
