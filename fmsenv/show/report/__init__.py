"""The report: one HTML page with the answer, the charts and a replay."""
