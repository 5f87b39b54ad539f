"""One learned policy for any shop: its network, its two agents and its training."""
