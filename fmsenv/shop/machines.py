"""What an instance says of its machines. `from` and `to` are spelt out, as Python reserves one."""

from dataclasses import dataclass
from typing import NamedTuple

from fmsenv.shop.chance import Breakdown, Variability
from fmsenv.shop.shifts import Closure


class Changeover(NamedTuple):
    """The set-up between two families. With no station, it holds wherever no entry names one."""

    station: int | None
    from_family: str
    to_family: str
    time: float


class Outage(NamedTuple):
    """A machine does no work from `start` until just before `end`, in shop time."""

    station: int
    start: float
    end: float

    @property
    def vehicle(self) -> None:
        """None, which tells it from a `VehicleOutage`."""


@dataclass(frozen=True)
class VehicleOutage:
    """A vehicle, counted from 1, does not set off from `start` until just before `end`.

    It is no tuple, so that nothing mistakes it for (station, start, end).
    """

    vehicle: int
    start: float
    end: float

    @property
    def station(self) -> None:
        """None, which tells it from an `Outage`."""


class SetUpFor(NamedTuple):
    """The family that a machine has at time 0."""

    station: int
    family: str


# Each record's keys in the instance format, in the order of its fields.
KEYS_OF: dict[type, tuple[str, ...]] = {
    Changeover: ("station", "from", "to", "time"),
    Outage: ("station", "from", "to"),
    VehicleOutage: ("vehicle", "from", "to"),
    SetUpFor: SetUpFor._fields,
    Closure: ("from", "to", "stations"),
    Breakdown: Breakdown._fields,
    Variability: Variability._fields,
}
