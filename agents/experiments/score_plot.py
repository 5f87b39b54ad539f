"""Each agent's excess: a dot for every run, and the mean with its interval."""

import math
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.ticker import PercentFormatter

from agents.experiments.plot_file import figure_in
from agents.experiments.report import Evaluation, percent
from fmsenv.show.palette import HUES, INK
from fmsenv.show.wording import shorten

_REFERENCES = {"optimum": "the optimum", "lower_bound": "the lower bound"}


def write_score_plot(evaluation: Evaluation, path: Path) -> None:
    scores, rng = evaluation.scores, np.random.default_rng(0)
    notes = [line for note in evaluation.notes for line in textwrap.wrap(note, 125)]
    with figure_in(path, (9, 1.4 + 0.6 * len(scores) + 0.15 * len(notes))) as figure:
        axes = figure.subplots()
        for level, (name, score) in enumerate(scores.items()):
            runs = (row["excess"] for row in evaluation.rows if row["agent"] == name)
            excesses = [excess for excess in runs if excess is not None and excess < math.inf]
            heights = level + rng.uniform(-0.28, 0.28, len(excesses))
            opacity = 0.7 if len(excesses) < 100 else 0.25
            axes.scatter(excesses, heights, s=12, color=HUES[0], alpha=opacity, linewidths=0)
            if score.mean_excess is not None and score.mean_excess < math.inf:
                axes.errorbar(
                    score.mean_excess, level, xerr=score.mean_excess_ci, fmt="D", c=INK, capsize=5
                )
        levels = range(len(scores))
        means = [
            percent(score.mean_excess, score.mean_excess_ci) + "*" * bool(score.unfinished)
            for score in scores.values()
        ]
        axes.set_yticks(levels, [shorten(name, 30) for name in scores])
        axes.set_ylim(len(scores) - 0.5, -0.5)
        beside = axes.secondary_yaxis("right")
        beside.set_yticks(levels, means)
        beside.spines[:].set_visible(False)
        beside.tick_params(length=0)
        right = max(axes.get_xlim()[1], 0.01)
        axes.set_xlim(-0.02 * right, right)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="x")
        against = {row["scored_against"] for row in evaluation.rows}
        reference = " or ".join(words for key, words in _REFERENCES.items() if key in against)
        title = f"{evaluation.measure.capitalize()} above {reference or 'the optimum'}"
        axes.set_title(title, loc="left")
        axes.set_xlabel("Excess. A dot is one run, and the diamond is the mean.")
        figure.supxlabel("\n".join(notes), size=8.5, x=0.01, ha="left")
