"""Ways to choose the sequence."""
