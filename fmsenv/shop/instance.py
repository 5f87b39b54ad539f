"""A shop and its order book."""

import dataclasses
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields
from fmsenv.shop.calendar import Calendar
from fmsenv.shop.chance import Breakdown, Variability
from fmsenv.shop.downtime import (
    Downtime,
    given_downtime,
    horizon_with_hours,
    with_hours,
    with_last_shifts,
)
from fmsenv.shop.features import CHANCE, features_of
from fmsenv.shop.jobs import LABELS, JobType
from fmsenv.shop.machines import Changeover, Outage, SetUpFor, VehicleOutage
from fmsenv.shop.notices import Notice, collecting, tell, warn
from fmsenv.shop.serialising import plain
from fmsenv.shop.shorthands import SHORTHANDS, spelt_out
from fmsenv.shop.times import to_thousandths
from fmsenv.validation.overflow import last_exact_time, longest_plan
from fmsenv.validation.shop import Capacity, Matrix, normalise
from fmsenv.validation.versions import FORMAT_VERSION, KEY_VERSIONS, version_needed


@dataclasses.dataclass(frozen=True, repr=False)
class Instance:
    """A shop and its order book: frozen, and validated when built.

    The attributes are the keys of the instance format. Lists are held as tuples, stations as
    numbers, dates as shop time, and "unlimited" as None. `loaded_travel` is None where it was not
    given. Without a calendar `time_unit` is a label, and no part of equality.

    Two attributes are no keys of the format, and no part of equality. `notices` is what `load`
    said of the file. `outages_in_breaks` are those whose dates hold no working time: they are
    saved with the others, as overtime would bring them into effect.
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
    outages: tuple[Outage | VehicleOutage, ...] = ()
    time_unit: str | None = dataclasses.field(default=None, compare=False)
    calendar: Calendar | None = None
    variability: Variability | None = None
    breakdowns: tuple[Breakdown, ...] = ()
    stay_at_station: bool = False
    set_up_for: tuple[SetUpFor, ...] = ()
    notices: tuple[Notice, ...] = dataclasses.field(default=(), compare=False, kw_only=True)
    outages_in_breaks: tuple[Outage | VehicleOutage, ...] = dataclasses.field(
        default=(), compare=False, init=False
    )

    def __post_init__(self) -> None:
        self._validate(vars(self))

    def _validate(self, given: Mapping[str, Any], before: Mapping[str, Any] | None = None) -> None:
        normal, messages = normalise(given, before)
        vars(self).update(normal)
        for message in messages:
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
        needed, place = version_needed(given) if version < FORMAT_VERSION else (version, "")
        if needed > version:
            raise InstanceError(
                f'{place}: belongs to version {needed} of the format, but "version" is {version}. '
                f"Make it {needed}, or leave it out."
            )
        return cls(**{key: value for key, value in given.items() if key != "version"})

    def to_dict(self, *, dates: bool = False) -> dict[str, Any]:
        """The instance format, in the lowest version that holds it, for `json.dump`.

        A time that was given as a date is that date again if `dates` is true, as in a saved file,
        or if the shop needs version 3. Otherwise it is shop time.
        """
        data = _written(self._keys(), dates=True)
        if self.calendar and not dates and data["version"] < 3 and "overdue" not in self.features:
            return _written(self._keys() | {"outages": self.outages}, dates=False)
        return data

    def _keys(self) -> dict[str, Any]:
        keys = {key: getattr(self, key) for key in KEYS}
        return keys | {"outages": self.outages + self.outages_in_breaks}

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
        own = self._keys()
        with collecting() as notes:
            changes = spelt_out(changes, own)
        tell(notes)
        copy = object.__new__(type(self))
        vars(copy).update({key: getattr(self, key) for key in (*KEYS, "outages_in_breaks")})
        vars(copy).update(notices=(*notices, *notes))
        if changes:
            copy._validate(own | changes, before=own)
        return copy

    def without_labels(self) -> "Instance":
        """The same shop without what changes no result: its name, labels, unit and calendar.

        A calendar in which the machines' hours differ is kept.
        """
        jobs = [job._replace(**dict.fromkeys(LABELS)) for job in self.jobs]
        clock = {} if "hours" in self.features else {"time_unit": None, "calendar": None}
        return self.replace(name=None, jobs=jobs, **clock)

    def downtime(self, until: float | None = None) -> Downtime:
        """The outages in effect: those given, and each machine's time off shift.

        The latter repeat, so they are listed up to the shop time `until`. By default that is as
        long as a plan can take in which something is always under way or waiting for its shift.
        """
        given = given_downtime(self.outages, len(self.stations), self.vehicles)
        if self.calendar is None or "hours" not in self.features:
            return given
        if until is not None:
            return with_hours(given, self.calendar, to_thousandths(until))
        operations = sum(job.count * len(job.route) for job in self.jobs)
        horizon = horizon_with_hours(self.calendar, longest_plan(vars(self)), operations)
        most = 1000 * math.ceil(last_exact_time(vars(self)))
        horizon = min(1000 * (horizon // 1000 + 1), most)  # whole, so as to need no finer tick
        listed = with_hours(given, self.calendar, horizon, at_most=True)
        return with_last_shifts(listed, self.calendar, min(_dearer_than(self, horizon), most))

    @cached_property
    def orders(self) -> dict[str, tuple[int, ...]]:
        """Each order's name, with the indices of its job types. See `JobType.order_name`."""
        orders: dict[str, tuple[int, ...]] = {}
        for index, job in enumerate(self.jobs):
            orders[job.order_name] = (*orders.get(job.order_name, ()), index)
        return orders

    @cached_property
    def features(self) -> frozenset[str]:
        """The names in `FEATURES` and `FLOOR_FEATURES` that it uses. None in the paper's model."""
        return features_of(vars(self))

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


KEYS = tuple(
    field.name for field in dataclasses.fields(Instance) if field.init and not field.kw_only
)


def _dearer_than(instance: Instance, horizon: int) -> int:
    """A makespan that costs more than any plan that ends by the horizon; both in thousandths."""
    lateness = sum(
        job.count * job.weight * max(0, horizon / 1000 - job.due)
        for job in instance.jobs
        if job.due is not None
    )
    return horizon + 1000 * (math.ceil(lateness) + 1)


def per_machine(instance: Instance, capacity: Capacity) -> tuple[int | None, ...]:
    """One of the instance's capacities, with a value for each of the stations 1..m."""
    return capacity if isinstance(capacity, tuple) else (capacity,) * (len(instance.stations) - 1)


def _written(keys: dict[str, Any], dates: bool) -> dict[str, Any]:
    optional = ("name", "loaded_travel", *KEY_VERSIONS)
    data = {key: plain(own, dates) for key, own in keys.items() if own or key not in optional}
    return {"version": version_needed(data)[0]} | data
