"""What proves free schedules: a layered search of our own, and CP-SAT."""
