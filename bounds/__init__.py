"""Lower bounds on the makespan: the paper's, and stronger ones."""

from bounds.lower import lower_bounds
from bounds.registry import BOUNDS, ESTIMATES

__all__ = ["BOUNDS", "ESTIMATES", "lower_bounds"]
