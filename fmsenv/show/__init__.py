"""Ways to show a schedule: a chart, a page, tables, and where the time goes."""

from typing import TYPE_CHECKING, Any

from fmsenv.show.export import write_export
from fmsenv.show.picture import write_gantt
from fmsenv.show.report import write_report
from fmsenv.show.usage import time_use

if TYPE_CHECKING:
    from fmsenv.show.gantt import gantt_figure

__all__ = ["gantt_figure", "time_use", "write_export", "write_gantt", "write_report"]


def __getattr__(name: str) -> Any:
    if name == "gantt_figure":  # on first use, because matplotlib is slow to import
        from fmsenv.show.gantt import gantt_figure

        return gantt_figure
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
