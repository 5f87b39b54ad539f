"""Times, dates and verdicts as sentences."""
