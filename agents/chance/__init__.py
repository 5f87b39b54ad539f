"""Shops with random times and breakdowns: agents for them, and what to expect of a sequence."""
