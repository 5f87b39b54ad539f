"""Schedules in which every trip is free. `agents.solve(trips="free")` is the way in."""
