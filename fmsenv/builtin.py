"""The 40 built-in instances: Bilge and Ulusoy's job sets and layouts, with the paper's settings."""

import json
from functools import cache
from importlib import resources

from fmsenv.instance import Instance

DEFAULT = "EX11"
NAMES = tuple(f"EX{job_set}{layout}" for job_set in range(1, 11) for layout in range(1, 5))


@cache
def builtin(name: str) -> Instance:
    """The instance EX<job set><layout>."""
    data = json.loads(resources.files("fmsenv").joinpath("data/bilge_ulusoy.json").read_bytes())
    routes = data["job_sets"][name[2:-1]]
    return Instance.from_dict(
        {
            "name": name,
            "travel": data["layouts"][name[-1]],
            "jobs": [
                {"name": f"G{number}", "count": 2, "route": route}
                for number, route in enumerate(routes, start=1)
            ],
            "load_time": 1,
            "unload_time": 1,
            "input_capacity": 2,
            "output_capacity": 2,
            "max_jobs": 4,
            "vehicle_start": 3,
        }
    )
