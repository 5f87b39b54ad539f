"""Figures worked out from a schedule, which the chart, the report and the terminal all show."""
