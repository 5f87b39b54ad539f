"""What one cell holds: a name, a number, a date, or a length of time with its unit."""
