"""`agents.sweep`: one shop, solved under every combination of some settings."""
