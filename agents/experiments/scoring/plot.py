"""Each agent's excess: a dot for every run, and the mean with its interval."""

import math
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.ticker import PercentFormatter

from agents.experiments.plot_file import figure_in
from agents.experiments.scoring.references import WORDS
from agents.experiments.scoring.report import Evaluation, percent
from fmsenv.show.chart.palette import HUES, INK
from fmsenv.show.text.wording import shorten


def write_score_plot(evaluation: Evaluation, path: Path) -> None:
    scores, rng = evaluation.scores, np.random.default_rng(0)
    column, mean_field = ("difference",) * 2 if evaluation.scenarios else ("excess", "mean_excess")
    means = [[getattr(s, mean_field + end) for end in ("", "_ci")] for s in scores.values()]
    notes = [line for note in evaluation.notes for line in textwrap.wrap(note, 125)]
    with figure_in(path, (9, 1.4 + 0.6 * len(scores) + 0.15 * len(notes))) as figure:
        axes = figure.subplots()
        for level, (name, (mean, margin)) in enumerate(zip(scores, means, strict=True)):
            runs = (row[column] for row in evaluation.rows if row["agent"] == name)
            excesses = [excess for excess in runs if excess is not None and excess < math.inf]
            heights = level + rng.uniform(-0.28, 0.28, len(excesses))
            opacity = 0.7 if len(excesses) < 100 else 0.25
            axes.scatter(excesses, heights, s=12, color=HUES[0], alpha=opacity, linewidths=0)
            if mean is not None and mean < math.inf:
                axes.errorbar(mean, level, xerr=margin, fmt="D", c=INK, capsize=5)
        levels = range(len(scores))
        texts = [
            percent(*mean) + "*" * bool(score.unfinished or score.scenario_deadlocks)
            for mean, score in zip(means, scores.values(), strict=True)
        ]
        axes.set_yticks(levels, [shorten(name, 30) for name in scores])
        axes.set_ylim(len(scores) - 0.5, -0.5)
        beside = axes.secondary_yaxis("right")
        beside.set_yticks(levels, texts)
        beside.spines[:].set_visible(False)
        beside.tick_params(length=0)
        left, right = axes.get_xlim()[0], max(axes.get_xlim()[1], 0.01)
        axes.set_xlim(min(left, -0.02 * right), right)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="x")
        against = {row["scored_against"] for row in evaluation.rows}
        reference = " or ".join(words for key, words in WORDS.items() if key in against)
        title = f"{evaluation.measure.capitalize()} above {reference or 'the optimum'}"
        if evaluation.scenarios:
            title = f"Mean {evaluation.measure} against the sequence of bnb played blind"
        axes.set_title(title, loc="left")
        axes.set_xlabel(f"{column.capitalize()}. A dot is one run, and the diamond is the mean.")
        figure.supxlabel("\n".join(notes), size=8.5, x=0.01, ha="left")
