"""What an instance says of its machines. `from` and `to` are spelt out, as Python reserves one."""

from typing import NamedTuple

from fmsenv.shop.chance import Breakdown, Variability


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


# Each record's keys in the instance format, in the order of its fields.
KEYS_OF: dict[type, tuple[str, ...]] = {
    Changeover: ("station", "from", "to", "time"),
    Outage: ("station", "from", "to"),
    Breakdown: Breakdown._fields,
    Variability: Variability._fields,
}
