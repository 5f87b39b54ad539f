"""An environment's `spec`, which can be written as JSON even when it holds an instance."""

import copy
import json
import os
from typing import Any

import numpy as np
from gymnasium.envs.registration import EnvSpec

from fmsenv.shop.instance import Instance
from fmsenv.shop.serialising import plain


class ShopSpec(EnvSpec):
    """Gymnasium's own `to_json` would take an instance apart into something that is none."""

    def to_json(self) -> str:
        spec = copy.copy(self)
        spec.kwargs = {key: _as_json(key, value) for key, value in self.kwargs.items()}
        return EnvSpec.to_json(spec)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, EnvSpec):
            return NotImplemented
        return _comparable(self) == _comparable(other)


class HasShopSpec:
    """Turns the spec that Gymnasium gives an environment into a `ShopSpec`."""

    _spec: EnvSpec | None = None

    @property
    def spec(self) -> EnvSpec | None:
        return self._spec

    @spec.setter
    def spec(self, given: EnvSpec | None) -> None:
        self._spec = copy.copy(given)
        if self._spec is not None:
            self._spec.__class__ = ShopSpec


def _as_json(key: str, value: Any) -> Any:
    if callable(value):
        raise ValueError(f"{key}: Gymnasium cannot write a callable as JSON, such as {value!r}.")
    return json.loads(json.dumps(_plain(value)))


def _plain(value: Any) -> Any:
    if isinstance(value, Instance):
        return value.to_dict()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return list(map(_plain, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else plain(value)


def _comparable(spec: EnvSpec) -> dict[str, Any]:
    return vars(spec) | {"kwargs": _plain(spec.kwargs)}
