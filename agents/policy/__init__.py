"""Playing learned policies. `agents.pretraining` and `agents.training` train them."""
