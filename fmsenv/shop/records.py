"""Named tuples with further attributes, so that a new key does not change how they unpack."""

from typing import Any, ClassVar, Self


class WithExtras:
    """Put before a named tuple's class. `_EXTRAS` names the attributes, with their defaults.

    The attributes count in equality, `_replace`, `_asdict` and `repr` like the tuple's own fields.
    Those in `_UNCOMPARED` are no part of equality.
    """

    _EXTRAS: ClassVar[dict[str, Any]]
    _UNCOMPARED: ClassVar[tuple[str, ...]] = ()

    def __new__(cls, *fields: Any, **named: Any) -> Self:
        extras = {key: named.pop(key) for key in cls._EXTRAS if key in named}
        try:
            record = super().__new__(cls, *fields, **named)
        except TypeError as error:
            raise ValueError(f"{cls.__name__}: {error}") from None
        vars(record).update(extras)
        return record

    def _extras(self) -> dict[str, Any]:
        """The attributes that differ from their defaults, as a date that falls on time 0 does."""
        own = vars(self)
        return {
            key: own[key]
            for key, default in self._EXTRAS.items()
            if key in own and (type(own[key]) is not type(default) or own[key] != default)
        }

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | self._extras()  # type: ignore[misc]

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**(self._asdict() | changes))

    __replace__ = _replace

    def __getstate__(self) -> dict[str, Any] | None:
        return self._extras() or None

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A {type(self).__name__} is frozen. Use _replace({name}=...).")

    def __eq__(self, other: object) -> bool:
        if not (isinstance(self, tuple) and isinstance(other, tuple)):
            return NotImplemented
        return tuple.__eq__(self, other) and all(
            getattr(self, key) == getattr(other, key, default)
            for key, default in self._EXTRAS.items()
            if key not in self._UNCOMPARED
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(self)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        items = (f"{key}={value!r}" for key, value in self._asdict().items())
        return f"{type(self).__name__}({', '.join(items)})"
