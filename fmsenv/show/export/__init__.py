"""A schedule as tables for other programs, and back."""
