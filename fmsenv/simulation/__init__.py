"""Playing a sequence or a plan from Python, and the schedule that comes of it."""
