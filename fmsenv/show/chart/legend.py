"""What the picture's colours and shapes mean. Sizes are in pixels."""

import math
from itertools import islice
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fmsenv.shop.instance import Instance
from fmsenv.show.analysis.activities import COLOUR_LEGEND, Activity, activities_of
from fmsenv.show.chart.lettering import Font, fitted, text_width
from fmsenv.show.chart.orders import order_marks
from fmsenv.show.chart.palette import INK

_LINE = 20
_HANDLE = 48  # a swatch and the space round it
_MOST_ORDERS = 40

Entries = list[tuple[Artist, str]]


def bar_style(activity: Activity) -> dict[str, Any]:
    """Of an activity that has a colour of its own."""
    hatch = activity.hatch and activity.hatch * 4
    return {"facecolor": activity.colour, "edgecolor": "white", "hatch": hatch, "linewidth": 0}


def legend_lines(instance: Instance, colours: dict[str, str], width: float) -> list[Entries]:
    """The orders in `colours`, then the shapes, in lines that fit the width."""
    orders: Entries = [
        (Patch(facecolor=colour), fitted(name, 9, 250))
        for name, colour in islice(colours.items(), _MOST_ORDERS)
    ]
    if len(colours) > _MOST_ORDERS:
        orders.append((Patch(visible=False), f"and {len(colours) - _MOST_ORDERS:,} more orders"))
    shapes: Entries = [(Patch(visible=False), text) for text in COLOUR_LEGEND]
    for activity in activities_of(instance):
        if activity.legend:
            thinned: dict[str, Any] = {"linewidth": 5} if activity.height < 0.3 else {}
            shapes.append((Patch(**bar_style(activity) | thinned), activity.legend))
    return [*_wrapped(orders, width), *_wrapped(shapes + order_marks(instance), width)]


def _wrapped(entries: Entries, width: float) -> list[Entries]:
    """In as few lines as hold them, each with about as many."""
    lines: list[Entries] = []
    for count in range(1, len(entries) + 1):
        size = math.ceil(len(entries) / count)
        lines = [entries[first : first + size] for first in range(0, len(entries), size)]
        if all(sum(text_width(text, 9) + _HANDLE for _, text in line) < width for line in lines):
            break
    return lines


def legend_height(lines: list[Entries]) -> int:
    return _LINE * len(lines) + 20


def draw_legend(figure: Figure, lines: list[Entries], font: Font) -> None:
    for above, entries in enumerate(reversed(lines)):
        legend = figure.legend(
            [handle for handle, _ in entries],
            [""] * len(entries),  # set below: a label that starts with "_" would be dropped
            loc="center",
            bbox_to_anchor=(0.5, (22 + above * _LINE) / figure.bbox.height),
            ncols=len(entries),
            frameon=False,
            fontsize=9,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.5,
        )
        for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
            text.set(text=label, color=INK, **font)
