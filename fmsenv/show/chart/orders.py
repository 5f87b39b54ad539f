"""The picture's upper part: a row for each order, with its dates."""

import math
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fmsenv.shop.instance import Instance
from fmsenv.shop.spells import merged
from fmsenv.show.analysis.orders import Order, by_urgency, order_names, orders_of
from fmsenv.show.chart.lettering import Font
from fmsenv.show.chart.palette import INK, LATE
from fmsenv.show.text.wording import duration_text
from fmsenv.simulation.schedule import Schedule

_MOST_ROWS = 100
_MANY_JOBS = 100  # past this, the machines' rows no longer show when an order is made
_DUE: dict[str, Any] = {"marker": "D", "markersize": 5.5, "color": INK, "markerfacecolor": "white"}
_DUE_LATER: dict[str, Any] = _DUE | {"marker": ">"}
_OVERDUE: dict[str, Any] = _DUE | {"marker": "<"}
_RELEASE: dict[str, Any] = {"marker": "|", "markersize": 11, "markeredgewidth": 2, "color": INK}
_LATE: dict[str, Any] = {"color": LATE, "linewidth": 2, "solid_capstyle": "butt"}


def orders_shown(schedule: Schedule, is_whole: bool) -> list[Order]:
    """Their number depends on the shop alone. Where there are too many, the most urgent.

    For a part of a schedule so does their order, which would else give away what is to come.
    """
    instance = schedule.instance
    if not instance.features & {"due_dates", "releases"} and instance.job_count <= _MANY_JOBS:
        return []
    orders = orders_of(schedule)
    by_date = sorted(orders, key=lambda order: math.inf if order.due is None else order.due)
    return (by_urgency(orders) if is_whole else by_date)[:_MOST_ROWS]


def order_marks(instance: Instance) -> list[tuple[Artist, str]]:
    """For the legend."""
    marks = [("releases", _RELEASE, "Release"), ("due_dates", _DUE, "Due")]
    marks += [("due_dates", _DUE_LATER, "Due later"), ("overdue", _OVERDUE, "Overdue")]
    marks += [("due_dates", _LATE, "Late")]
    return [
        (Line2D([], [], linestyle="" if "marker" in style else "-", **style), text)
        for feature, style, text in marks
        if feature in instance.features
    ]


def draw_orders(
    axes: Axes,
    schedule: Schedule,
    orders: list[Order],
    colours: dict[str, str],
    end: float,
    font: Font,
) -> None:
    """A bar is where the order has a job in the shop. Nothing that happens after `end` shows."""
    names, right = order_names(schedule.instance), axes.get_xlim()[1]
    inside: dict[str, list[tuple[float, float]]] = {order.order: [] for order in orders}
    jobs = zip(schedule.sequence, schedule.entry_dates, schedule.completions, strict=False)
    for name, entered, finished in jobs:
        if names[name] in inside:
            inside[names[name]].append((entered, end if finished is None else min(finished, end)))
    for row, order in enumerate(orders):
        bars = [(start, stop - start) for start, stop in merged(inside[order.order])]
        colour, many = colours[order.order], len(bars) > 1000
        axes.broken_barh(bars, (row - 0.3, 0.6), color=colour, linewidth=0, rasterized=many)
        if 0 < order.release <= right:
            axes.plot(order.release, row, **_RELEASE)
        if order.due is None:
            continue
        is_done = order.finished is not None and order.finished <= end
        if order.due < (until := order.finished or 0 if is_done else end):
            axes.plot([max(order.due, 0), until], [row + 0.41] * 2, gid=f"late-{row}", **_LATE)
        mark = _OVERDUE if order.is_overdue else _DUE if order.due <= right else _DUE_LATER
        axes.plot(min(max(order.due, 0), right), row, clip_on=False, gid=f"due-{row}", **mark)
        if is_done and order.late_by:
            text = f"{duration_text(order.late_by, schedule.instance)} late"
            place: dict[str, Any] = {"xytext": (7, 0), "textcoords": "offset points"}
            axes.annotate(text, (right, row), size=8.5, color=LATE, va="center", **place, **font)
