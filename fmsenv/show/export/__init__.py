"""A schedule as tables for other programs: JSON, a workbook or CSV."""
