"""From an instance to its tables."""

from typing import Any

from fmsenv.formats.documents import without_null
from fmsenv.formats.tables.names import spell
from fmsenv.formats.tables.settings import IN_OTHER_TABLES
from fmsenv.instance import Instance


def as_tables(instance: Instance) -> dict[str, list[list[Any]]]:
    """Each table's rows, the header first."""
    data = instance.to_dict()
    stations = spell(instance.stations)
    jobs = dict(zip(spell([job.name for job in instance.jobs]), instance.jobs, strict=True))
    tables: dict[str, list[list[Any]]] = {}
    for key in ("travel", "loaded_travel"):
        if key in data:
            rows = [[name, *row] for name, row in zip(stations, data[key], strict=True)]
            tables[key] = [["from \\ to", *stations], *rows]
    tables["routes"] = [["job", "step", "station", "time"]] + [
        [name, step, stations[station], time]
        for name, job in jobs.items()
        for step, (station, time) in enumerate(job.route, start=1)
    ]
    tables["orders"] = [["job", "count"], *([name, job.count] for name, job in jobs.items())]
    data["vehicle_start"] = stations[instance.vehicle_start]
    if instance.name is not None:
        data["name"] = spell([instance.name])[0]
    tables["settings"] = [["setting", "value"]] + [
        [key, ", ".join(map(str, value)) if isinstance(value, list) else value]
        for key in data
        if key not in IN_OTHER_TABLES
        for value in [without_null(data[key])]
    ]
    return tables
