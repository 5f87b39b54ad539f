"""Ways to show a schedule: a chart, a page, tables, and where the time goes."""

from typing import TYPE_CHECKING, Any

from fmsenv.show.analysis.usage import time_use
from fmsenv.show.chart.picture import write_gantt
from fmsenv.show.export.reading import read_plan
from fmsenv.show.export.writing import write_export
from fmsenv.show.report.page import write_report

if TYPE_CHECKING:
    from fmsenv.show.chart.gantt import gantt_figure

__all__ = ["gantt_figure", "read_plan", "time_use", "write_export", "write_gantt", "write_report"]


def __getattr__(name: str) -> Any:
    if name == "gantt_figure":  # on first use, because matplotlib is slow to import
        from fmsenv.show.chart.gantt import gantt_figure

        return gantt_figure
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
