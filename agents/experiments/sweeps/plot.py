"""The cost against the settings of a sweep."""

import itertools
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from agents.experiments.plot_file import figure_in
from agents.experiments.running.cases import Row
from agents.measure import axis_label, measure_of
from fmsenv.errors import InstanceError, printable
from fmsenv.shop.instance import Instance
from fmsenv.show.chart.fonts import fonts_for
from fmsenv.show.chart.palette import HUES, INK
from fmsenv.show.text.wording import shorten

_MOST_PANELS = 64
_MARKERS = "os^Dv<>p"
_AXIS_WORDS = {
    "max_jobs": "Most jobs inside (max_jobs)",
    "rule": "Dispatching rule",
    "vehicles": "Vehicles",
    "input_capacity": "Places in an input buffer",
    "output_capacity": "Places in an output buffer",
    "copies": "Copies of each job type",
    "variability": "Variability of processing times",
    "mtbf": "Mean processing time between failures",
    "mttr": "Mean time to repair",
}
Choice = dict[str, Any]  # values of some settings


class Layout(NamedTuple):
    """One setting runs along the axis, one has a line for each value, and the rest make panels."""

    along: str
    ticks: list[Any]
    lines: list[Choice]
    panels: list[Choice]

    @classmethod
    def of(cls, varied: dict[str, list[Any]]) -> "Layout":
        left = {key: sorted(values, key=_in_order) for key, values in varied.items()}
        along = max(left, key=lambda key: (key != "rule", len(left[key])), default="vehicles")
        ticks = left.pop(along, [])
        few = [key for key in left if len(left[key]) <= len(HUES)]
        by_line = max(few, key=lambda key: (key == "rule", len(left[key])), default=None)
        lines = [{by_line: value} for value in left.pop(by_line)] if by_line else [{}]
        panels = [dict(zip(left, each, strict=True)) for each in itertools.product(*left.values())]
        if len(panels) > _MOST_PANELS:
            raise InstanceError(
                f"plot: these settings need {len(panels)} panels, and {_MOST_PANELS} fit. "
                "Vary fewer, or leave the plot out."
            )
        return cls(along, ticks, lines, panels)


def write_sweep_plot(
    rows: Sequence[Row], layout: Layout, instance: Instance, notes: Sequence[str], path: Path
) -> None:
    ticks, count = layout.ticks or [rows[0][layout.along]], len(layout.panels)
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    levels = math.ceil(count / columns)
    width = max(7.5, 3.6 * columns)
    lines = [line for note in notes for line in textwrap.wrap(printable(note), int(14 * width))]
    inches = width, 1.4 + 3 * levels + 0.15 * len(lines)
    with figure_in(path, inches, fonts_for(instance).families) as page:
        # The legend takes the foot of its figure, so the notes go under that.
        figure = page.subfigures(squeeze=False)[0, 0]
        page.supxlabel("\n".join(lines), size=8.5, x=0.01, ha="left")
        first = None
        for number, panel in enumerate(layout.panels):
            axes = figure.add_subplot(levels, columns, number + 1, sharey=first)
            first = first or axes
            for index, line in enumerate(layout.lines):
                at = {r[layout.along]: r for r in rows if (panel | line).items() <= r.items()}
                _draw_line(axes, [at[tick] for tick in ticks], index, layout)
            shown = range(len(ticks) - 1, -1, -math.ceil(len(ticks) * min(columns, 2) / 16))
            axes.set_xticks(shown, [str(ticks[index]) for index in shown])
            axes.set(xlim=(-0.4, len(ticks) - 0.6), xlabel=_AXIS_WORDS[layout.along])
            axes.set_ylabel("" if number % columns else axis_label(instance))
            axes.set_title(_words(panel), size=10)
            axes.margins(y=0.12)
            axes.grid(axis="y")
        title = f"{shorten(instance.name or 'Sweep', 48)}: {measure_of(instance)} by setting"
        if rows[0].get("trips"):
            title += f", with free trips{' and no return' * rows[0]['no_return']}"
        figure.suptitle(title)
        if handles := _legend(rows, layout):
            figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 4))


def _draw_line(axes: Axes, rows: Sequence[Row], index: int, layout: Layout) -> None:
    colour, marker = HUES[index], _MARKERS[index]
    costs = [_height(row) for row in rows]
    # A little apart, so that equal lines do not hide each other.
    places = [at + 0.04 * (index - (len(layout.lines) - 1) / 2) for at in range(len(rows))]
    if layout.along != "rule":  # nothing lies between two rules
        heights = [math.nan if cost is None else cost for cost in costs]
        joined = len(rows) - (rows[-1][layout.along] == "best")  # which is no step further
        axes.plot(places[:joined], heights[:joined], color=colour)
    for place, cost, row in zip(places, costs, rows, strict=True):
        if cost is None:
            axes.plot(place, 0.97, "x", color=colour, transform=axes.get_xaxis_transform())
            continue
        is_open = row["status"] != "optimal" and "mean_cost" not in row
        fill, end = ("white", row["lower_bound"]) if is_open else (colour, row.get("p90_cost"))
        if end is not None:
            axes.plot([place] * 2, [end, cost], ":", color=colour)
        axes.plot(place, cost, marker, color=colour, markerfacecolor=fill)


def _legend(rows: Sequence[Row], layout: Layout) -> list[Line2D]:
    handles = [
        Line2D([], [], color=HUES[index], marker=_MARKERS[index], label=_words(line))
        for index, line in enumerate(layout.lines)
        if line
    ]
    if any("mean_cost" in row for row in rows):
        label = "mean over the scenarios: dots go up to the 90th percentile"
        handles.append(Line2D([], [], c=INK, ls=":", marker="o", label=label))
    elif any(row["status"] == "feasible" for row in rows):
        label = "not proved: dots go down to the bound"
        handles.append(Line2D([], [], c=INK, ls=":", marker="o", mfc="white", label=label))
    if any(_height(row) is None for row in rows):
        handles.append(Line2D([], [], c=INK, ls="", marker="x", label="no sequence"))
    return handles


def _height(row: Row) -> float | None:
    return row.get("mean_cost", row["cost"])


def _words(choice: Choice) -> str:
    pairs = [f"{key} {value}" for key, value in choice.items()]
    return ",\n".join(", ".join(pairs[at : at + 2]) for at in range(0, len(pairs), 2))


def _in_order(value: Any) -> tuple[bool, float]:
    return value == "best", value if isinstance(value, int | float) else math.inf
