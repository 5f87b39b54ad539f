"""Job types, their steps, and the machines that can do each step."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from fmsenv.shop.records import WithExtras

TEXT_LABELS = ("order", "product", "customer")  # each is one text for a job type
LABELS = (*TEXT_LABELS, "operations")


class Option(NamedTuple):
    """One machine that can do a step."""

    station: int
    time: float
    setup: float = 0


@dataclass(frozen=True)
class Step:
    """A step of a route. It is no tuple, so that nothing mistakes it for (station, time)."""

    options: tuple[Option, ...]
    family: str | None = None


class _Triple(NamedTuple):
    name: str
    route: tuple[Any, ...]
    count: int = 1  # type: ignore[assignment]


class JobType(WithExtras, _Triple):
    """A kind of job. It unpacks as (name, route, count); the rest are attributes only.

    Attributes:
        route: as given: a (station, time) pair for a plain step, and a `Step` for any other.
        family: of the steps that have none of their own.
        release, due: in shop time. `due` is negative for an order that is overdue at time 0.
        waits_at: the station at which its jobs lie at first; None for L/U.
        order, product, customer, operations: labels, the last with one text for each step.
            They are no part of equality.
    """

    family: str | None = None
    release: float = 0
    due: float | None = None
    weight: float = 1
    waits_at: int | None = None
    order: str | None = None
    product: str | None = None
    customer: str | None = None
    operations: tuple[str, ...] | None = None
    _EXTRAS: ClassVar = {
        "family": None,
        "release": 0,
        "due": None,
        "weight": 1,
        "waits_at": None,
        **dict.fromkeys(LABELS),
    }
    _UNCOMPARED: ClassVar = LABELS

    @property
    def order_name(self) -> str:
        """The order that it belongs to. Types with the same one are one order."""
        return self.order or self.name

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The route with every step as a `Step`, whose family is its own or else the type's.

        A family of None is one that no other step has.
        """
        return tuple(
            Step(step.options, step.family or self.family)
            if isinstance(step, Step)
            else Step((Option(*step),), self.family)
            for step in self.route
        )


JOB_KEYS = (*JobType._fields, *JobType._EXTRAS)
