"""A flexible manufacturing system with guided vehicles: instances, simulator, environments."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import gymnasium

from fmsenv.checker import ScheduleError, check
from fmsenv.errors import InstanceError, InstanceWarning
from fmsenv.formats.loading import load, save
from fmsenv.shop.instance import Instance
from fmsenv.simulation.advancing import advance
from fmsenv.simulation.plan import Plan
from fmsenv.simulation.schedule import BlockedSpell, Operation, Repair, Schedule, Setup, Trip, Wait

if TYPE_CHECKING:
    from fmsenv.env.trips.plays import Choice, play
    from fmsenv.simulation.simulator import costs, makespans, simulate

__all__ = [
    "BlockedSpell",
    "Choice",
    "Instance",
    "InstanceError",
    "InstanceWarning",
    "Operation",
    "Plan",
    "Repair",
    "Schedule",
    "ScheduleError",
    "Setup",
    "Trip",
    "Wait",
    "advance",
    "check",
    "costs",
    "load",
    "makespans",
    "play",
    "save",
    "simulate",
]

# Imported on first use, because numba takes longer to import than all the rest.
_LAZY = {
    "Choice": "fmsenv.env.trips.plays",
    "play": "fmsenv.env.trips.plays",
    "costs": "fmsenv.simulation.simulator",
    "makespans": "fmsenv.simulation.simulator",
    "simulate": "fmsenv.simulation.simulator",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'fmsenv' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_LAZY[name]), name)
    return globals()[name]


def _register(name: str, single: str, vector: str) -> None:
    # The environments check their own calls, and Gymnasium's wrappers would hide `action_masks`.
    gymnasium.register(
        name, single, vector_entry_point=vector, order_enforce=False, disable_env_checker=True
    )


_register("FMS-AGV-v0", "fmsenv.env.single:FmsEnv", "fmsenv.env.vector:FmsVectorEnv")
_register(
    "FMS-AGV-Trips-v0",
    "fmsenv.env.trips.environment:TripsEnv",
    "fmsenv.env.trips.environment:TripsVectorEnv",
)
