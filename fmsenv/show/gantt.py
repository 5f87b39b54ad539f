"""The Gantt chart as a picture. It needs no display."""

import unicodedata
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fmsenv.instance import Instance
from fmsenv.schedule import Schedule
from fmsenv.show.fonts import fonts_for
from fmsenv.show.lanes import Lane, end_of, lanes_of, right_edge
from fmsenv.show.palette import BAR_HEIGHTS, FAINT, GREY, HUES, INK, PALE, text_colour, type_colours
from fmsenv.show.wording import describe_shop, shorten, time_text

# Sizes are in pixels.
_DPI = 100
_WIDTH, _TOP, _BOTTOM, _RIGHT = 1200, 72, 108, 24
_BLOCKED: dict[str, Any] = {"facecolor": INK, "edgecolor": "white", "hatch": "////", "linewidth": 0}
# Past this, an SVG or PDF has the bars as an image. Viewers would widen each to a whole pixel.
_MOST_TRIPS = 1000


def gantt_figure(schedule: Schedule, until: float | None = None) -> Figure:
    """The chart of a schedule, or of its part before `until`. Its size depends on the shop alone.

    The top row marks the entry dates. Below it are the machines, then the vehicles.
    """
    instance, end = schedule.instance, end_of(schedule)
    stuck = schedule.makespan is None and (until is None or until >= end)
    end = end if stuck or until is None else until
    right = right_edge(schedule) if stuck or until is None else until or 1
    lanes = lanes_of(schedule, right if stuck else end)
    font: dict[str, Any] = {"parse_math": False, "usetex": False}  # "$x$" is a name, no formula
    font["family"] = list(fonts_for(instance).families)

    figure, axes = _frame(["Entry", *(shorten(lane.name, 24) for lane in lanes)], right, font)
    axes.axhline(len(instance.stations) - 0.5, color=GREY, linewidth=0.6)
    _draw_entries(axes, schedule, end)
    for row, lane in enumerate(lanes, start=1):
        _draw_lane(axes, row, lane, schedule, font)
    if stuck:
        axes.axvline(end, color=INK, linewidth=1.2, linestyle="--")

    state = "deadlock at" if stuck else "makespan" if until is None else "time"
    title = f"{shorten(instance.name or 'Schedule', 48)}: {state} {time_text(end)}"
    left, height = axes.get_position().x0, figure.bbox.height
    figure.text(left, 1 - 32 / height, title, size=14, color=INK, **font)
    figure.text(left, 1 - 54 / height, describe_shop(instance), size=9.5, color=INK, **font)
    _draw_legends(figure, instance, font)
    return figure


def _text_width(text: str, points: float) -> float:
    """A generous guess, in pixels. Measuring thousands of labels would take seconds."""
    ems = sum(
        1.05
        if c in "MWmw@%…<>=+&#" or unicodedata.east_asian_width(c) in "WF"
        else (0.6 if c.islower() or c == " " else 0.72)
        for c in text
    )
    return ems * points * _DPI / 72


def _frame(rows: list[str], right: float, font: dict[str, Any]) -> tuple[Figure, Axes]:
    left = max(_text_width(row, 10) for row in rows) + 24
    plot_height = len(rows) * (44 if len(rows) <= 16 else 26)
    height = plot_height + _TOP + _BOTTOM
    # Half a pixel more, or rounding in inches could cost a row of pixels.
    size = (_WIDTH / _DPI, (height + 0.5) / _DPI)
    figure = Figure(size, dpi=_DPI, facecolor="white")
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    box = left / _WIDTH, _BOTTOM / height, 1 - (left + _RIGHT) / _WIDTH, plot_height / height
    axes = figure.add_axes(box, facecolor="white", xlim=(0, right), ylim=(len(rows) - 0.4, -0.5))
    axes.set_yticks(range(len(rows)), rows, size=10, **font)
    axes.set_xlabel("Time", size=9, color=INK, loc="right", labelpad=2, **font)
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    axes.tick_params(length=0, pad=6, colors=INK)
    axes.tick_params("x", labelsize=9)
    axes.grid(axis="x", color=FAINT, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(GREY)
    return figure, axes


def _draw_entries(axes: Axes, schedule: Schedule, end: float) -> None:
    colours = type_colours(schedule.instance)
    shown = [trip for trip in schedule.trips if trip.step == 0 and trip.load_end <= end]
    axes.scatter(
        [trip.load_end for trip in shown],
        # By vehicle, so that jobs which enter together do not hide each other.
        [0.7 * ((trip.vehicle + 0.5) / schedule.instance.vehicles - 0.5) for trip in shown],
        c=[colours[schedule.sequence[trip.job]] for trip in shown],
        marker="v" if len(shown) <= 100 else "|",
        s=70,
        linewidths=0.6,
        clip_on=False,
        rasterized=len(schedule.trips) > _MOST_TRIPS,
    )


def _draw_lane(axes: Axes, row: int, lane: Lane, schedule: Schedule, font: dict[str, Any]) -> None:
    colours = type_colours(schedule.instance)
    pixels = axes.bbox.width / axes.get_xlim()[1]  # per unit of time
    for activity, height in BAR_HEIGHTS.items():
        spells = [spell for spell in lane.spells if spell.activity == activity]
        if not spells:
            continue
        spans = np.array([(spell.start, spell.end) for spell in spells], dtype=float)
        widths = (spans[:, 1] - spans[:, 0]) * pixels
        names = [schedule.sequence[spell.job] for spell in spells]
        edged = (widths > 5) & (activity == "processing")
        style = {
            "facecolor": GREY if activity == "empty" else [colours[name] for name in names],
            "alpha": PALE if activity == "handling" else 1,
            "edgecolor": "white",
            "linewidth": np.where(edged, 0.6, 0) if edged.any() else 0,
        }
        corners: Any = np.empty((len(spells), 4, 2))
        corners[..., 0] = spans[:, [0, 1, 1, 0]]
        corners[..., 1] = row + height * np.array([-0.5, -0.5, 0.5, 0.5])
        bars = PolyCollection(corners, **(_BLOCKED if activity == "blocked" else style))
        bars.set(gid=f"{activity}-{row}", snap=False)
        bars.set_rasterized(len(schedule.trips) > _MOST_TRIPS)
        axes.add_collection(bars, autolim=False)
        if activity in ("processing", "loaded"):
            for index in np.flatnonzero(widths > 12):
                if label := _bar_label(names[index], spells[index].job, widths[index]):
                    place = spans[index].mean(), row
                    ink = text_colour(colours[names[index]])
                    axes.text(*place, label, size=7.5, color=ink, ha="center", va="center", **font)


def _bar_label(name: str, job: int, width: float) -> str | None:
    """The type's name if it fits, or else the job's place in the release list."""
    labels = [*(shorten(name, length) for length in (40, 16, 10)), f"#{job + 1}"]
    return next((label for label in labels if _text_width(label, 7.5) + 2 < width), None)


def _draw_legends(figure: Figure, instance: Instance, font: dict[str, Any]) -> None:
    def line(entries: list[tuple[Patch, str]], y: float) -> None:
        legend = figure.legend(
            [patch for patch, _ in entries],
            [""] * len(entries),  # set below: a label that starts with "_" would be dropped
            loc="center",
            bbox_to_anchor=(0.5, y / figure.bbox.height),
            ncols=len(entries),
            frameon=False,
            fontsize=9,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.5,
        )
        for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
            text.set(text=label, color=INK, **font)

    colours = type_colours(instance)
    if len(colours) <= len(HUES):
        room = (_WIDTH - 40) / len(colours) - 48
        lengths = range(40, 3, -1)
        types = []
        for name, colour in colours.items():
            labels = (shorten(name, length) for length in lengths)
            label = next(label for label in labels if _text_width(label, 9) < room)
            types.append((Patch(facecolor=colour), label))
    else:
        types = [(Patch(visible=False), f"{len(colours):,} job types share {len(HUES)} colours")]
    line(types, 50)
    line(
        [
            (Patch(visible=False), "Full colour: processing or driving loaded"),
            (Patch(visible=False), "Pale: loading or unloading"),
            (Patch(**_BLOCKED), "Blocked by a full output buffer"),
            (Patch(facecolor=GREY, edgecolor="white", linewidth=5), "Empty drive"),
        ],
        24,
    )
