"""Ways to show a schedule."""
