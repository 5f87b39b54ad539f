"""The Gantt chart as a file."""

import warnings
from typing import Any

from fmsenv.errors import InstanceWarning, quote
from fmsenv.files import whole_file
from fmsenv.show.targets import Target, checked_target
from fmsenv.simulation.schedule import Schedule

_TEXT_AS_TEXT: Any = {"svg.fonttype": "none", "pdf.fonttype": 42}
# Without a date in it, the same schedule gives the same file.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def write_gantt(schedule: Schedule, path: Target) -> None:
    """Draws the schedule into a .png, .svg or .pdf file."""
    import matplotlib

    from fmsenv.show.chart.fonts import fonts_for
    from fmsenv.show.chart.gantt import gantt_figure

    path = checked_target(path, "gantt")
    kind = path.suffix.lower()[1:]
    with whole_file(path) as draft, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_TEXT_AS_TEXT)
        matplotlib.rcParams["svg.hashsalt"] = "fmsenv"  # in place of random ids
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # said once, below
        gantt_figure(schedule).savefig(draft, format=kind, dpi=160, metadata=_METADATA.get(kind))
    if kind != "svg" and (missing := fonts_for(schedule.instance).missing):
        warnings.warn(
            f"{path}: no installed font has the characters {quote(missing)}, so they are drawn as "
            "boxes. Write .svg, which leaves the font to the viewer.",
            InstanceWarning,
            stacklevel=2,
        )
