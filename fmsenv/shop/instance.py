"""A shop and its order book."""

import dataclasses
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields
from fmsenv.shop.calendar import Calendar
from fmsenv.shop.chance import Breakdown, Variability
from fmsenv.shop.features import CHANCE, features_of
from fmsenv.shop.jobs import JobType
from fmsenv.shop.machines import Changeover, Outage
from fmsenv.shop.notices import Notice, warn
from fmsenv.shop.serialising import plain
from fmsenv.shop.shorthands import SHORTHANDS, spelt_out
from fmsenv.validation.shop import Capacity, Matrix, normalise
from fmsenv.validation.versions import FORMAT_VERSION, WIDER_KEYS, first_wider_key
from fmsenv.validation.warnings import doubts


@dataclasses.dataclass(frozen=True, repr=False)
class Instance:
    """A shop and its order book: frozen, and validated when built.

    The attributes are the keys of the instance format. Lists are held as tuples, stations as
    numbers, dates as shop time, and "unlimited" as None. `loaded_travel` is None where it was not
    given. Without a calendar `time_unit` is a label, and no part of equality.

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
    exit_station: int = 0
    changeovers: tuple[Changeover, ...] = ()
    outages: tuple[Outage, ...] = ()
    time_unit: str | None = dataclasses.field(default=None, compare=False)
    calendar: Calendar | None = None
    variability: Variability | None = None
    breakdowns: tuple[Breakdown, ...] = ()
    notices: tuple[Notice, ...] = dataclasses.field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        self._validate(vars(self), said=())

    def _validate(self, given: Mapping[str, Any], said: Collection[str]) -> None:
        normal, messages = normalise(given)
        vars(self).update(normal)
        for message in messages:
            if message not in said:
                warn(message)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """Builds an instance from the instance format, or raises InstanceError."""
        stated = data.get("version", FORMAT_VERSION) if isinstance(data, Mapping) else 1
        version = fields.as_whole(stated, "version", 1, 10**6)
        if version > FORMAT_VERSION:
            raise InstanceError(
                f"version: this release reads format version {FORMAT_VERSION}, not "
                f"{quote(version)}. Upgrade fmsenv."
            )
        given = fields.as_table(data, "instance", (*KEYS, "version"), ("travel", "jobs"))
        if version == 1 and (place := first_wider_key(given)):
            raise InstanceError(
                f'{place}: belongs to version 2 of the format, but "version" is 1. Make it 2, '
                "or leave it out."
            )
        return cls(**{key: value for key, value in given.items() if key != "version"})

    def to_dict(self) -> dict[str, Any]:
        """The instance format, in the lowest version that holds it, for `json.dump`."""
        unset = [key for key in ("name", "loaded_travel", *WIDER_KEYS) if not getattr(self, key)]
        data = {key: plain(getattr(self, key)) for key in KEYS if key not in unset}
        return {"version": 2 if first_wider_key(data) else 1} | data

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other values for keys of the format.

        `copies` sets every type's count, `mtbf` and `mttr` those of the breakdowns (`mtbf=None`
        removes them), and a number for `variability` that of the processing times.

        A warning that this instance has had is not given again.
        """
        if not changes:
            return self
        notices = changes.pop("notices", self.notices)
        fields.as_table(changes, "instance", (*KEYS, *SHORTHANDS), ())
        own = {key: getattr(self, key) for key in KEYS}
        changes = spelt_out(changes, own)
        copy = object.__new__(type(self))
        vars(copy).update(own, notices=notices)
        if changes:
            copy._validate(own | changes, said=set(doubts(own)))
        return copy

    def without_labels(self) -> "Instance":
        """The same shop without its name, unit and calendar, which change no result."""
        return self.replace(name=None, time_unit=None, calendar=None)

    @cached_property
    def features(self) -> frozenset[str]:
        """The names in `features.FEATURES` that it uses. Empty for the paper's model."""
        return features_of(self)

    @property
    def has_chance(self) -> bool:
        """Whether scenarios differ."""
        return not CHANCE.isdisjoint(self.features)

    @property
    def job_count(self) -> int:
        """The number of jobs in the order book, which is the length of a sequence."""
        return sum(job.count for job in self.jobs)

    def __repr__(self) -> str:
        machines = len(self.stations) - 1 - bool(self.exit_station)
        return (
            f"<Instance {self.name!r}: jobs={self.job_count}, types={len(self.jobs)}, "
            f"machines={machines}, vehicles={self.vehicles}, "
            f"max_jobs={self.max_jobs}, rule={self.rule}>"
        )


KEYS = tuple(field.name for field in dataclasses.fields(Instance) if field.name != "notices")


def per_machine(instance: Instance, capacity: Capacity) -> tuple[int | None, ...]:
    """One of the instance's capacities, with a value for each of the stations 1..m."""
    return capacity if isinstance(capacity, tuple) else (capacity,) * (len(instance.stations) - 1)
