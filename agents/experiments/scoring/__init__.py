"""`agents.evaluate`: agents scored against the proven optimum."""
