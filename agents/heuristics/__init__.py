"""Ways to find a sequence that search for no proof. Some are agents, and some serve `bnb`."""
