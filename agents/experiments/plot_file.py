"""A plot as a .png, .svg or .pdf file. It needs no display."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from fmsenv.files import whole_file
from fmsenv.show.chart.palette import FAINT, GREY, INK

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # "$x$" in a name is text
    "text.color": INK,
    "svg.fonttype": "none",
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "legend.frameon": False,
}


@contextmanager
def figure_in(
    path: Path, inches: tuple[float, float], fonts: Sequence[str] = ("sans-serif",)
) -> Iterator[Figure]:
    """Yields a figure to draw on, and then writes it whole."""
    with matplotlib.style.context(["default", _STYLE | {"font.family": list(fonts)}]):
        figure = Figure(inches, layout="constrained")
        yield figure
        with whole_file(path) as draft:
            figure.savefig(draft, format=path.suffix.lower()[1:], dpi=150)
