"""The released import path of the flat observation, which is in `fmsenv.env.observations.flat`."""

from fmsenv.env.observations.flat import Floats, observe, scales_of

__all__ = ["Floats", "observe", "scales_of"]
