"""The observation "lookahead": "rows", and what a few more steps at stated times would show."""
