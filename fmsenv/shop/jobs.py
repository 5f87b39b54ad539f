"""Job types, their steps, and the machines that can do each step."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple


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


_UNSET = {"family": None, "release": 0, "due": None, "weight": 1}
JOB_KEYS = (*_Triple._fields, *_UNSET)


class JobType(_Triple):
    """A kind of job. It unpacks as (name, route, count); the rest are attributes only.

    Attributes:
        route: as given: a (station, time) pair for a plain step, and a `Step` for any other.
        family: of the steps that have none of their own.
        release, due: in shop time.
    """

    family: str | None = None
    release: float = 0
    due: float | None = None
    weight: float = 1

    def __new__(cls, name: str, route: Any, count: int = 1, **others: Any) -> "JobType":
        job = super().__new__(cls, name, route, count)
        for key, value in others.items():
            if key not in _UNSET:
                raise ValueError(f"A job type has no field {key!r}.")
            vars(job)[key] = value
        return job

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

    def _others(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in _UNSET if getattr(self, key) != _UNSET[key]}

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | self._others()

    def _replace(self, **changes: Any) -> "JobType":
        return JobType(**(self._asdict() | changes))

    __replace__ = _replace

    def __getstate__(self) -> dict[str, Any] | None:
        return self._others() or None

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A job type is frozen. Use _replace({name}=...).")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        others = other._others() if isinstance(other, JobType) else {}
        return tuple.__eq__(self, other) and self._others() == others

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        return f"JobType({', '.join(f'{key}={value!r}' for key, value in self._asdict().items())})"
