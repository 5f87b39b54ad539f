"""Playing learned policies. `agents.imitation` and `agents.training` train them."""
