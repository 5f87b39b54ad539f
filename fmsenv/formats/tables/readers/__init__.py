"""A reader for each table, which returns its part of the instance format."""
