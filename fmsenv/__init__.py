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

if TYPE_CHECKING:
    from fmsenv.simulation.schedule import Schedule
    from fmsenv.simulation.simulator import costs, makespans, simulate

__all__ = [
    "Instance",
    "InstanceError",
    "InstanceWarning",
    "Plan",
    "Schedule",
    "ScheduleError",
    "advance",
    "check",
    "costs",
    "load",
    "makespans",
    "save",
    "simulate",
]

# Imported on first use, because numba takes longer to import than all the rest.
_LAZY = {
    "Schedule": "fmsenv.simulation.schedule",
    "costs": "fmsenv.simulation.simulator",
    "makespans": "fmsenv.simulation.simulator",
    "simulate": "fmsenv.simulation.simulator",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'fmsenv' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_LAZY[name]), name)
    return globals()[name]


gymnasium.register(
    "FMS-AGV-v0",
    entry_point="fmsenv.env.single:FmsEnv",
    vector_entry_point="fmsenv.env.vector:FmsVectorEnv",
    # The environment checks its own calls, and these wrappers would hide `action_masks`.
    order_enforce=False,
    disable_env_checker=True,
)
