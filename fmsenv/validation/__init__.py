"""The rules of the instance format, applied once, when an instance is built."""

from fmsenv.shop.jobs import JobType
from fmsenv.shop.rules import RULES
from fmsenv.validation.shop import Capacity, Matrix, as_rule, default_stations, normalise

__all__ = ["RULES", "Capacity", "JobType", "Matrix", "as_rule", "default_stations", "normalise"]
