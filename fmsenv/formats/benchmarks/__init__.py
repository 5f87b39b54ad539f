"""Readers for the literature's benchmark files."""
