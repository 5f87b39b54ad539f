"""What the checks of jobs and of machines share."""

from dataclasses import dataclass, field
from typing import Any

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields
from fmsenv.shop.calendar import Calendar
from fmsenv.validation.dates import as_shop_time


@dataclass
class Setting:
    """The keys that give the others their meaning, and the warnings so far."""

    stations: tuple[str, ...]
    exit_station: int
    vehicles: int
    rounded: list[str]
    calendar: Calendar | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def machines(self) -> tuple[int, ...]:
        return tuple(n for n in range(1, len(self.stations)) if n != self.exit_station)

    def machine(self, value: Any, place: str, way_out: str) -> int:
        """A station that has a machine."""
        station = fields.as_station(value, place, self.stations)
        if station in (0, self.exit_station):
            what = "the exit" if station else "the load/unload station"
            name = quote(self.stations[station])
            raise InstanceError(f"{place}: station {name} is {what}. {way_out}")
        return station

    def length(self, value: Any, place: str) -> float:
        return fields.as_time(value, place, self.rounded)

    def shop_time(self, value: Any, place: str, ends: bool = False, signed: bool = False) -> float:
        return as_shop_time(value, place, self.calendar, self.rounded, ends, signed)
