"""The picture's lower part: the entries, and the bars of each machine and vehicle."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from fmsenv.show.analysis.activities import ACTIVITIES, Activity
from fmsenv.show.analysis.lanes import Lane, Spells
from fmsenv.show.analysis.orders import order_names
from fmsenv.show.chart.legend import bar_style
from fmsenv.show.chart.lettering import Font, text_width
from fmsenv.show.chart.palette import text_colour
from fmsenv.show.text.wording import short_names, shorten
from fmsenv.simulation.schedule import Schedule

# Past this, an SVG or PDF has the bars as an image. Viewers would widen each to a whole pixel.
_MOST_TRIPS = 1000
_MOST_HATCHED = 100  # bars in a row; hatching is slow, so past this the thin ones go without
# Sizes are in pixels.
_LEAST_HATCHED = 4
_LEAST_LABELLED = 12
_WIDEST_GAP = 20  # that a run's label may span
_UPRIGHT_ROOM = 34  # for a label that is turned to fit a narrow run
_BARS_PER_PIXEL = 4


class Bars:
    """Draws a schedule's rows on axes whose limits are set."""

    def __init__(self, axes: Axes, schedule: Schedule, colours: dict[str, str], font: Font) -> None:
        self.axes, self.schedule, self.font = axes, schedule, font
        names = order_names(schedule.instance)
        numbers = {name: number for number, name in enumerate(colours)}
        self.orders, self.colours = list(colours), np.array(list(colours.values()))
        self.short_names = short_names(self.orders)
        self.order_of_job = np.array([numbers[names[name]] for name in schedule.sequence], int)
        self.pixels = axes.bbox.width / axes.get_xlim()[1] / 1000  # per thousandth of time
        self.is_image = len(schedule.trips) > _MOST_TRIPS

    def draw_entries(self, end: float) -> None:
        schedule = self.schedule
        shown = [trip for trip in schedule.trips if trip.step == 0 and trip.load_end <= end]
        shown = shown[:: len(shown) // 10_000 + 1]
        self.axes.scatter(
            [trip.load_end for trip in shown],
            # By vehicle, so that jobs which enter together do not hide each other.
            [0.7 * ((trip.vehicle + 0.5) / schedule.instance.vehicles - 0.5) for trip in shown],
            c=self.colours[self.order_of_job[[trip.job for trip in shown]]].tolist(),
            marker="v" if len(shown) <= 100 else "|",
            s=70,
            linewidths=0.6 if len(shown) <= 100 or len(shown) > 500 else 1.2,
            clip_on=False,
            rasterized=self.is_image,
        )

    def draw_lane(self, row: int, lane: Lane) -> None:
        for activity in ACTIVITIES:
            spells = lane.doing(activity.name)
            if not len(spells):
                continue
            bars = self._thinned(spells)
            if activity.hatch and len(bars) > _MOST_HATCHED:
                is_thin = self._widths(bars) < _LEAST_HATCHED
                self._draw_bars(row, activity._replace(hatch=None, opacity=0.7), bars[is_thin])
                bars = bars[~is_thin]
            self._draw_bars(row, activity, bars)
            if activity.name == "processing" and np.median(self._widths(spells)) < _LEAST_LABELLED:
                self._label_runs(row, spells)
            elif activity.labelled:
                self._label_jobs(row, spells)

    def _draw_bars(self, row: int, activity: Activity, spells: Spells) -> None:
        style: dict[str, Any] = bar_style(activity)
        if activity.colour is None:
            edged = (self._widths(spells) > 5) & (activity.name == "processing")
            style["facecolor"] = self.colours[self.order_of_job[spells["job"]]].tolist()
            style["linewidth"] = np.where(edged, 0.6, 0) if edged.any() else 0
        corners: Any = np.empty((len(spells), 4, 2))
        corners[..., 0] = np.column_stack([spells[k] for k in ("start", "end", "end", "start")])
        corners[..., 0] /= 1000
        corners[..., 1] = row + activity.height * np.array([-0.5, -0.5, 0.5, 0.5])
        bars = PolyCollection(corners, alpha=activity.opacity, **style)
        bars.set(gid=f"{activity.name}-{row}", snap=False, rasterized=self.is_image)
        self.axes.add_collection(bars, autolim=False)

    def _thinned(self, spells: Spells) -> Spells:
        """Where there are more than can be seen, those that start together are laid end to end."""
        if len(spells) <= _BARS_PER_PIXEL * self.axes.bbox.width:
            return spells
        firsts = _firsts_of((spells["start"] * self.pixels).astype(int))
        joined = spells[np.append(firsts[1:], len(spells)) - 1]  # only the last can be long
        joined["start"] = joined["end"] - np.add.reduceat(spells["end"] - spells["start"], firsts)
        return joined

    def _label_jobs(self, row: int, spells: Spells) -> None:
        """With the order's name if it fits, or else with the job's place in the release list."""
        for spell in spells[self._widths(spells) > _LEAST_LABELLED]:
            order, width = self.order_of_job[spell["job"]], self._widths(spell)
            for label in (*self._names(order), f"#{spell['job'] + 1}"):
                if text_width(label, 7.5) + 2 < width:
                    self._write(label, row, spell, order)
                    break

    def _label_runs(self, row: int, spells: Spells) -> None:
        """One label for each stretch in which the machine works on one order."""
        orders = self.order_of_job[spells["job"]]
        gaps = np.append(0, (spells["start"][1:] - spells["end"][:-1]) * self.pixels > _WIDEST_GAP)
        firsts = np.union1d(_firsts_of(orders), np.flatnonzero(gaps))
        runs = spells[firsts]
        runs["end"] = spells["end"][np.append(firsts[1:], len(spells)) - 1]
        for run in runs[self._widths(runs) >= _LEAST_LABELLED]:
            order = self.order_of_job[run["job"]]
            names = self._names(order)
            backing = {"facecolor": self.colours[order], "linewidth": 0, "pad": 0.5}
            if fitting := [name for name in names if text_width(name, 7.5) < self._widths(run)]:
                self._write(fitting[0], row, run, order, bbox=backing)
            elif text_width(names[-1], 7.5) < _UPRIGHT_ROOM:
                self._write(names[-1], row, run, order, bbox=backing, rotation=90)

    def _names(self, order: int) -> list[str]:
        """Ways to name the order, the longest first."""
        name, short = self.orders[order], self.short_names[order]
        return [shorten(name, 40), *(shorten(short, length) for length in (16, 10))]

    def _write(self, label: str, row: int, spell: Spells, order: int, **style: Any) -> None:
        place, ink = (spell["start"] + spell["end"]) / 2000, text_colour(self.colours[order])
        style |= {"ha": "center", "va": "center", "size": 7.5, "color": ink}
        self.axes.text(float(place), row, label, **style, **self.font)

    def _widths(self, spells: Spells) -> NDArray[np.float64]:
        return (spells["end"] - spells["start"]) * self.pixels


def _firsts_of(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """The index at which each stretch of equal values begins."""
    return np.flatnonzero(np.append(True, values[1:] != values[:-1]))
