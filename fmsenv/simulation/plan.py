"""What a search found, in a form that can be played, stored and started from. Plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fmsenv.errors import InstanceError, quote
from fmsenv.shop import fields
from fmsenv.shop.limits import MAX_TOTAL_TIME

PLAN_VERSION = 1
Rows = tuple[tuple[Any, ...], ...]
_MOST = 10**9


class Lot(NamedTuple):
    """Jobs of one type that are planned together.

    Attributes:
        job_type: the type's name.
        jobs: how many of its jobs.
        machines: for each step, the stations that the lot may use.
        waits: the steps at which it waits for the lot before it even if that is of its own family.
            At the other steps, neighbours of one family share the machine.
        lead: its jobs enter this much sooner than they otherwise would; later if it is negative.
        not_before: no job of it enters sooner, in shop time.
    """

    job_type: str
    jobs: int
    machines: tuple[tuple[int, ...], ...]
    waits: tuple[int, ...] = ()
    lead: float = 0
    not_before: float = 0


@dataclass(frozen=True)
class Plan:
    """A sequence, machine lists or trips. `fmsenv.simulate(instance, plan)` plays it.

    A plan is played by the most that it says: by its trips if it has any, else by its lots, and
    else by its sequence under the shop's rule. Trips have fixed times, so a scenario needs the
    lots or the sequence.

    Attributes:
        sequence: the job type names, in order of entry.
        lots: in the order that every machine with set-ups follows. A machine's list is the lots
            that may use it.
        trips, operations, setups: the rows of a free schedule, as in `Schedule`.
        no_return: with lots or trips, a job is complete at the end of its last operation.
    """

    sequence: tuple[str, ...] = field(default=(), repr=False)
    lots: tuple[Lot, ...] = field(default=(), repr=False)
    trips: Rows = field(default=(), repr=False)
    operations: Rows = field(default=(), repr=False)
    setups: Rows = field(default=(), repr=False)
    no_return: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The plan with its format's version, for `json.dump`. Empty parts are left out."""
        data = {
            "sequence": list(self.sequence),
            "lots": [_lot_as_dict(lot) for lot in self.lots],
            **{name: [list(row) for row in getattr(self, name)] for name in _ROWS},
            "no_return": self.no_return,
        }
        return {"version": PLAN_VERSION} | {key: value for key, value in data.items() if value}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Plan":
        """Reads what `to_dict` gave, or raises InstanceError."""
        given = fields.as_table(data, "plan", ("version", *cls.__dataclass_fields__), ())
        version = fields.as_whole(given.get("version", 1), "plan.version", 1, _MOST)
        if version > PLAN_VERSION:
            raise InstanceError(
                f"plan.version: this release reads plans of version {PLAN_VERSION}, not {version}. "
                "Upgrade fmsenv."
            )
        lots = enumerate(_items(given.get("lots", ()), "plan.lots"))
        return cls(
            tuple(map(str, _items(given.get("sequence", ()), "plan.sequence"))),
            tuple(_as_lot(lot, f"plan.lots[{number}]") for number, lot in lots),
            no_return=bool(given.get("no_return")),
            **{name: _as_rows(given.get(name, ()), name, width) for name, width in _ROWS.items()},
        )


_ROWS = {"trips": 11, "operations": 6, "setups": 6}  # the length of a row of each


def _lot_as_dict(lot: Lot) -> dict[str, Any]:
    data = lot._asdict() | {"machines": list(map(list, lot.machines)), "waits": list(lot.waits)}
    return {key: value for key, value in data.items() if value or key not in lot._field_defaults}


def _items(value: Any, place: str) -> list[Any] | tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        raise InstanceError(f"{place}: expected a list, got {quote(value)}.")
    return value


def _numbers(value: Any, place: str) -> tuple[int, ...]:
    return tuple(fields.as_whole(item, place, 0, _MOST) for item in _items(value, place))


def _time(value: Any, place: str) -> float:
    if type(value) not in (int, float) or not abs(value) <= MAX_TOTAL_TIME:
        raise InstanceError(f"{place}: expected a time, got {quote(value)}.")
    return float(value)


def _as_lot(data: Any, place: str) -> Lot:
    given = fields.as_table(data, place, Lot._fields, Lot._fields[:3])
    steps = _items(given["machines"], f"{place}.machines")
    return Lot(
        str(given["job_type"]),
        fields.as_whole(given["jobs"], f"{place}.jobs", 1, _MOST),
        tuple(_numbers(stations, f"{place}.machines") for stations in steps),
        _numbers(given.get("waits", ()), f"{place}.waits"),
        *(_time(given.get(name, 0), f"{place}.{name}") for name in ("lead", "not_before")),
    )


def _as_rows(value: Any, name: str, width: int) -> Rows:
    rows = tuple(tuple(_items(row, f"plan.{name}")) for row in _items(value, f"plan.{name}"))
    for number, row in enumerate(rows):
        if len(row) != width or not all(type(cell) in (int, float) for cell in row):
            raise InstanceError(f"plan.{name}[{number}]: expected {width} numbers.")
    return rows
