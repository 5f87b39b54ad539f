"""What to call the figure that agents minimise."""

from fmsenv.shop.instance import Instance


def measure_of(*instances: Instance) -> str:
    """Without due dates, the cost is the makespan, and is called so."""
    return "cost" if any("due_dates" in each.features for each in instances) else "makespan"


def axis_label(instance: Instance) -> str:
    if measure_of(instance) == "cost":
        return "Cost (makespan + weighted lateness)"
    return f"Makespan ({instance.time_unit})" if instance.time_unit else "Makespan"
