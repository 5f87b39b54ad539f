"""A shop and its order book."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from fmsenv import fields, limits
from fmsenv.errors import InstanceError, quote
from fmsenv.notices import Notice
from fmsenv.validation import Capacity, JobType, Matrix, normalise

FORMAT_VERSION = 1


@dataclasses.dataclass(frozen=True, repr=False)
class Instance:
    """A shop and its order book: frozen, and validated when built.

    The attributes are the keys of the instance format. Lists are held as tuples, stations as
    numbers, and "unlimited" as None. `loaded_travel` is None where it was not given.

    `notices` is no key of the format, and no part of equality: it is what `load` said of the file.
    """

    travel: Matrix
    jobs: tuple[JobType, ...]
    loaded_travel: Matrix | None = None
    load_time: float = 0
    unload_time: float = 0
    input_capacity: Capacity = None
    output_capacity: Capacity = None
    max_jobs: int | None = None
    rule: str = "FIFO"
    vehicles: int = 1
    vehicle_start: int = 0
    stations: tuple[str, ...] = ()
    name: str | None = None
    notices: tuple[Notice, ...] = dataclasses.field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        vars(self).update(normalise(vars(self)))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """Builds an instance from the instance format, or raises InstanceError."""
        version = data.get("version", 1) if isinstance(data, Mapping) else 1
        if fields.as_whole(version, "version", 1, 10**6) > FORMAT_VERSION:
            raise InstanceError(
                f"version: this release reads format version {FORMAT_VERSION}, not "
                f"{quote(version)}. Upgrade fmsenv."
            )
        given = fields.as_table(data, "instance", (*KEYS, "version"), ("travel", "jobs"))
        return cls(**{key: value for key, value in given.items() if key != "version"})

    def to_dict(self) -> dict[str, Any]:
        """The instance format, as fresh lists and dicts that `json.dump` takes."""
        data = {"version": FORMAT_VERSION} | {key: _plain(getattr(self, key)) for key in KEYS}
        for key in ("name", "loaded_travel"):
            if data[key] is None:
                del data[key]
        return data

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other values for keys of the format. `copies` sets every type's count."""
        fields.as_table(changes, "instance", (*KEYS, "copies"), ())
        copies = changes.pop("copies", None)
        if copies is not None:
            changes["jobs"] = with_copies(changes.get("jobs", self.jobs), copies)
        return dataclasses.replace(self, **changes) if changes else self

    @property
    def job_count(self) -> int:
        """The number of jobs in the order book, which is the length of a sequence."""
        return sum(job.count for job in self.jobs)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: jobs={self.job_count}, types={len(self.jobs)}, "
            f"machines={len(self.stations) - 1}, vehicles={self.vehicles}, "
            f"max_jobs={self.max_jobs}, rule={self.rule}>"
        )


KEYS = tuple(field.name for field in dataclasses.fields(Instance) if field.name != "notices")


def with_copies(jobs: Any, copies: Any) -> Any:
    """Job types, valid or not, with `copies` as the count of each."""
    count = fields.as_whole(copies, "copies", 1, limits.MAX_JOBS)
    if not fields.is_list(jobs):
        return jobs
    tables = (job._asdict() if isinstance(job, JobType) else job for job in jobs)
    return [{**job, "count": count} if isinstance(job, Mapping) else job for job in tables]


def per_machine(instance: Instance, capacity: Capacity) -> tuple[int | None, ...]:
    """One of the instance's capacities, with a value for each of the stations 1..m."""
    return capacity if isinstance(capacity, tuple) else (capacity,) * (len(instance.stations) - 1)


def _plain(value: Any) -> Any:
    if isinstance(value, JobType):
        return {"name": value.name, "count": value.count, "route": _plain(value.route)}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
