"""The Gantt chart as a picture. It needs no display."""

from itertools import islice

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from fmsenv.shop.instance import Instance
from fmsenv.show.analysis.lanes import end_of, lanes_of, right_edge
from fmsenv.show.analysis.orders import describe_makespan, late_ones, orders_of
from fmsenv.show.chart.bars import Bars
from fmsenv.show.chart.legend import draw_legend, legend_height, legend_lines
from fmsenv.show.chart.lettering import DPI, Font, fitted, font_for, text_width
from fmsenv.show.chart.orders import draw_orders, orders_shown
from fmsenv.show.chart.palette import FAINT, GREY, INK, MOST_COLOURS, order_colours
from fmsenv.show.text.caveats import describe_left_out
from fmsenv.show.text.dates import date_ticks, stretches_before
from fmsenv.show.text.wording import counted, describe_shop, duration_text, length_text, shorten
from fmsenv.simulation.schedule import Schedule

# Sizes are in pixels.
_WIDTH, _ORDER_ROW, _HEADING = 1200, 19, 26
_CROWDED_WIDTH, _CROWDED_ORDER_ROW = 1800, 15  # with more orders than colours
_MOST_BREAKS = 40


def gantt_figure(schedule: Schedule, until: float | None = None) -> Figure:
    """The chart of a schedule, or of its part before `until`. Its size depends on the shop alone.

    A row marks the entry dates. Below it are the machines, then the vehicles. Above it are the
    orders, if they have dates or many jobs.
    """
    instance, end = schedule.instance, end_of(schedule)
    stuck = schedule.makespan is None and (until is None or until >= end)
    end = end if stuck or until is None else until
    right = right_edge(schedule) if stuck or until is None else until or 1
    lanes = lanes_of(schedule, right if stuck else end)
    orders = orders_shown(schedule, is_whole=until is None)
    colours = order_colours(instance, schedule.sequence if until is None else ())
    is_crowded = len(colours) > MOST_COLOURS
    whole = _CROWDED_WIDTH if is_crowded else _WIDTH
    in_legend = {} if is_crowded and orders else colours  # the orders' rows then serve as one
    font, legend = font_for(instance), legend_lines(instance, in_legend, whole - 40)
    rows = ["Entry", *(shorten(lane.name, 24) for lane in lanes)]
    order_rows = [shorten(order.title, 28) for order in orders]
    span = describe_makespan(schedule).partition(", ")[2] if until is None else ""
    lines = [describe_shop(instance, schedule.free, schedule.no_return)]
    lines += [span[:1].upper() + span[1:]] if instance.calendar else []
    lines += _caveat(instance)

    left = max(text_width(row, 10) for row in rows + order_rows) + 24
    width = whole - left - (130 if "due_dates" in instance.features else 24)
    bottom = legend_height(legend) + (58 if instance.calendar else 46)
    lower = len(rows) * (44 if len(rows) <= 10 else 32 if len(rows) <= 16 else 26)
    lower = max(lower, 42 * len(rows)) if is_crowded and len(rows) <= 40 else lower
    upper = len(orders) * (_CROWDED_ORDER_ROW if is_crowded else _ORDER_ROW)
    height = bottom + lower + (upper + _HEADING + 10 if orders else 0) + 52 + 20 * len(lines)
    # Half a pixel more, or rounding in inches could cost a row of pixels.
    figure = Figure((whole / DPI, (height + 0.5) / DPI), dpi=DPI, facecolor="white")
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)

    def panel(names: list[str], low: float, high: float, points: float) -> Axes:
        axes = figure.add_axes((left / whole, low / height, width / whole, high / height))
        axes.set(facecolor="white", xlim=(0, right), ylim=(len(names) - 0.4, -0.5))
        axes.set_yticks(range(len(names)), names, size=points, **font)
        _draw_time_axis(axes, instance, font)
        if stuck:
            axes.axvline(end, color=INK, linewidth=1.2, linestyle="--")
        return axes

    axes = panel(rows, bottom, lower, 10)
    axes.set_xlabel(_axis_title(instance), size=9, color=INK, loc="right", labelpad=2, **font)
    axes.axhline(len(lanes) - instance.vehicles + 0.5, color=GREY, linewidth=0.6)
    bars = Bars(axes, schedule, colours, font)
    bars.draw_entries(end)
    for row, lane in enumerate(lanes, start=1):
        bars.draw_lane(row, lane)
    if orders:
        axes = panel(order_rows, bottom + lower + 10, upper, 8 if is_crowded else 9)
        axes.tick_params(labelbottom=False)
        if is_crowded:
            axes.grid(axis="y", color=FAINT, linewidth=0.5)
        count = len(colours)
        which = "Orders" if len(orders) == count else f"The first {len(orders)} of {count:,} orders"
        axes.set_title(f"{which}, while in the shop", loc="left", size=9, color=INK, **font)
        draw_orders(axes, schedule, orders, colours, end, font)

    state = _outcome(schedule) if until is None else f"time {length_text(end, instance)}"
    state = f"deadlock at {length_text(end, instance)}" if stuck else state
    if instance.has_chance and until is None:  # a scenario's number would give away its draws
        state += " (nominal)" if schedule.scenario is None else f" (scenario {schedule.scenario})"
    room = max(whole - left - text_width(state, 13), 100)
    title = f"{fitted(instance.name or 'Schedule', 14, room)}: {state}"
    figure.text(left / whole, 1 - 32 / height, title, size=14, color=INK, **font)
    for number, line in enumerate(lines):
        text, y = fitted(line, 9.5, 1.2 * (whole - left)), 1 - (54 + 20 * number) / height
        figure.text(left / whole, y, text, size=9.5, color=INK, **font)
    draw_legend(figure, legend, font)
    return figure


def _caveat(instance: Instance) -> list[str]:
    left_out = describe_left_out(instance)
    return [f"For the shop as it was read. {left_out}"] if left_out else []


def _outcome(schedule: Schedule) -> str:
    in_words = duration_text if schedule.instance.calendar else length_text
    makespan = f"makespan {in_words(end_of(schedule), schedule.instance)}"
    if "due_dates" not in schedule.instance.features:
        return makespan
    late = len(late_ones(orders_of(schedule)))
    return f"{counted(late, 'order') if late else 'no order'} late, {makespan}"


def _axis_title(instance: Instance) -> str:
    if instance.calendar:
        return "Working time only"
    return f"Time ({instance.time_unit})" if instance.time_unit else "Time"


def _draw_time_axis(axes: Axes, instance: Instance, font: Font) -> None:
    """With a calendar it shows dates, and a dotted line where the shop stands still."""
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    calendar, right = instance.calendar, axes.get_xlim()[1]
    if calendar and (ticks := date_ticks(calendar, right, int(axes.bbox.width / 80))):
        axes.set_xticks(list(ticks), list(ticks.values()), **font)
        breaks = list(islice(stretches_before(calendar, right), 1, _MOST_BREAKS + 2))
        for time, _ in breaks if len(breaks) <= _MOST_BREAKS else ():
            axes.axvline(time, color=INK, linewidth=0.7, linestyle=":", zorder=0.9)
    axes.tick_params(length=0, pad=6, colors=INK)
    axes.tick_params("x", labelsize=9)
    axes.grid(axis="x", color=FAINT, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(GREY)
