"""A trained policy beside the optimum and the heuristics, and its learning curve."""

import csv
import math
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from agents.measure import axis_label
from agents.result import Result
from agents.solving import solve
from agents.training.checkpoint import Point
from agents.training.loop import Training
from agents.training.under_chance import blind_name
from agents.training.validation import Validation
from fmsenv.choosers import TRIP_RULES
from fmsenv.files import whole_file
from fmsenv.shop.instance import Instance
from fmsenv.show.chart.fonts import fonts_for
from fmsenv.show.chart.palette import FAINT, GREY, HUES, INK
from fmsenv.show.text.wording import cost_text, shorten

# Seconds at most. Only `ig`, and `bnb` on a large instance, use them all.
_PEERS = {"bnb": 10, "ig": 0.5, "beam": 2, "neh": 2, "greedy": 2, "cyclic": 2, "random": 2}
_FREE_PEERS = {"bnb": 10, "policy": 2} | dict.fromkeys(TRIP_RULES, 2)
_LINES = {
    "sampled": ("mean of the training episodes", GREY, 1.2),
    "greedy": ("greedy policy", HUES[4], 1.2),
    "best": ("best greedy policy so far, which is kept", HUES[0], 2.0),
}


def compare(training: Training) -> list[Result]:
    """The results of the saved policy, then of `bnb`, then, without chance, of the heuristics."""
    shop, is_free = training.instance, training.trips == "free"
    problem: dict[str, Any] = {"trips": training.trips, "no_return": training.no_return}
    results = [solve(shop, training.folder, **problem)]
    peers = _FREE_PEERS if is_free else {"bnb": _PEERS["bnb"]} if shop.has_chance else _PEERS
    for agent, seconds in peers.items():
        results.append(solve(shop, agent, time_limit=seconds, **problem))
        if results[-1].interrupted:
            raise KeyboardInterrupt
    return results


def yardstick(exact: Result) -> str:
    """What a search's lower bound may be called."""
    return "optimum" if exact.status == "optimal" else "lower bound"


def _line_of(instance: Instance, exact: Result) -> tuple[str, float | None]:
    if not instance.has_chance or exact.trips == "free":
        name = "nominal " * instance.has_chance + yardstick(exact)
        return name, exact.lower_bound if math.isfinite(exact.lower_bound) else None
    mean = Validation(instance).blind(exact.sequence) if exact.sequence else None
    return blind_name(exact), mean and round(mean, 1)


def write_curve(training: Training, exact: Result) -> None:
    """Writes curve.csv, and curve.png with a line for what the policy is to reach or to beat."""
    with (
        whole_file(training.folder / "curve.csv") as draft,
        draft.open("w", newline="", encoding="utf-8") as file,
    ):
        kept = len(Point._fields) - (not training.instance.has_chance)  # `deadlocks` is last
        csv.writer(file).writerows(row[:kept] for row in [Point._fields, *training.curve])

    figure = Figure((8, 4.5), dpi=130, layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.add_subplot(xlabel="Steps", ylabel=axis_label(training.instance))
    columns = dict(zip(Point._fields, np.array(training.curve, dtype=float).T, strict=True))
    marker = "o" if len(training.curve) < 10 else None
    for name, (label, colour, width) in _LINES.items():
        axes.plot(columns["steps"], columns[name], c=colour, lw=width, marker=marker, label=label)
    name, height = _line_of(training.instance, exact)
    if height is not None:
        label = f"{name}: {cost_text(height, training.instance)}"
        axes.axhline(height, color=INK, linestyle="--", linewidth=1, label=label)
    axes.set_title(
        f"Training on {shorten(training.instance.name or 'the instance', 48)}"
        + ": means over the validation scenarios" * training.instance.has_chance,
        loc="left",
        family=list(fonts_for(training.instance).families),
        parse_math=False,
    )
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color=FAINT)
    axes.legend(frameon=False)
    with whole_file(training.folder / "curve.png") as draft:
        figure.savefig(draft)
