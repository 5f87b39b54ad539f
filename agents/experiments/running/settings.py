"""A shop's settings as the first cells of its row, and the digests that identify a case."""

import hashlib
import json
from typing import Any

from fmsenv.errors import printable
from fmsenv.shop.instance import Instance
from fmsenv.show.text.caveats import caveats_of

SHOP_SETTINGS = ("max_jobs", "rule", "vehicles", "input_capacity", "output_capacity", "copies")
CHANCE_SETTINGS = ("variability", "mtbf", "mttr")
BEST_COLUMNS = {"max_jobs": "best_max_jobs", "rule": "best_rule"}  # for settings that can be "best"


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def content_of(instance: Instance) -> str:
    """A digest that is the same for the same shop, whatever its labels or its file's format."""
    return digest(instance.without_labels().to_dict() | {"name": None})


def settings_of(instance: Instance, with_chance: bool = False) -> dict[str, Any]:
    """The cells of SHOP_SETTINGS, and of CHANCE_SETTINGS if asked for.

    `copies` is None where the types' counts differ. Values that differ by machine are listed.
    """
    counts = {job.count for job in instance.jobs}
    cells = {key: as_cell(getattr(instance, key)) for key in SHOP_SETTINGS if key != "copies"}
    cells["copies"] = counts.pop() if len(counts) == 1 else None
    if with_chance:
        cells["variability"] = (instance.variability or (0,))[0]
        for key in ("mtbf", "mttr"):
            means = tuple(getattr(entry, key) for entry in instance.breakdowns)
            cells[key] = means[0] if len(set(means)) == 1 else as_cell(means) or "none"
    return cells


def left_out_of(instance: Instance) -> str | None:
    """What its file held that may change the plan, and was not read."""
    return printable("; ".join(caveats_of(instance)["left_out"])) or None


def as_cell(value: Any) -> Any:
    """A setting's value, as a row has it."""
    if isinstance(value, tuple):
        return " ".join(str(as_cell(item)) for item in value)
    return "unlimited" if value is None else value
