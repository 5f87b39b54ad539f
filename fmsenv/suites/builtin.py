"""The built-in instances: Bilge and Ulusoy's job sets and layouts, under two sets of settings."""

import json
from functools import cache
from importlib import resources
from typing import Any

from fmsenv.shop.instance import Instance

DEFAULT = "EX11"
NAMES = tuple(f"EX{job_set}{layout}" for job_set in range(1, 11) for layout in range(1, 5))
CLASSIC_NAMES = tuple(f"BU{name[2:]}" for name in NAMES)
ALL_NAMES = NAMES + CLASSIC_NAMES

_SETTINGS: dict[str, dict[str, int]] = {
    "EX": {  # the paper's
        "copies": 2,
        "load_time": 1,
        "unload_time": 1,
        "input_capacity": 2,
        "output_capacity": 2,
        "max_jobs": 4,
        "vehicle_start": 3,
    },
    "BU": {"vehicles": 2},  # the literature's
}


@cache
def builtin(name: str) -> Instance:
    """The instance EX<job set><layout> or BU<job set><layout>."""
    data = json.loads(resources.files("fmsenv").joinpath("data/bilge_ulusoy.json").read_bytes())
    routes = data["job_sets"][name[2:-1]]
    jobs: Any = [{"name": f"G{n}", "route": route} for n, route in enumerate(routes, start=1)]
    return Instance(data["layouts"][name[-1]], jobs, name=name).replace(**_SETTINGS[name[:2]])
