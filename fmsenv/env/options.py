"""The arguments that the single and the vector environment share."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from gymnasium import spaces

from fmsenv.env.episodes import OBSERVERS, Episodes
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.loading import Source, load
from fmsenv.kernel.layout import NOMINAL
from fmsenv.shop import fields, limits
from fmsenv.shop.chance import as_scenario
from fmsenv.shop.instance import Instance

Draw = Callable[[np.random.Generator], Instance]
Shops = Source | Mapping[str, Any] | Draw
OBSERVATIONS = ("flat", *OBSERVERS)
RENDER_MODES = ["ansi", "rgb_array"]


class Options:
    """Checked arguments, and the episodes that they describe. `FmsEnv` documents them."""

    def __init__(
        self,
        instance: Shops,
        observation: str | None,
        max_types: int | None,
        render_mode: str | None,
        changes: dict[str, Any],
    ) -> None:
        self.draws = callable(instance)
        if max_types is None:
            max_types = getattr(instance, "max_types", None)  # a ShopGenerator knows it
        if observation is None:
            observation = "rows" if self.draws else "flat"
        _check_choice("observation", observation, OBSERVATIONS)
        if render_mode is not None:
            _check_choice("render_mode", render_mode, RENDER_MODES)
        if self.draws and (observation == "flat" or max_types is None):
            raise InstanceError(
                "instance: shops that are drawn at each reset must share their spaces. "
                'Give observation="rows" and max_types, the most job types that a draw can have.'
            )
        if observation == "flat" and max_types is not None:
            raise InstanceError('max_types: pads the observation "rows". Give observation="rows".')

        if isinstance(instance, Mapping):
            instance = Instance.from_dict(instance)
        self._source = instance if callable(instance) else load(instance, **changes)
        self._changes, self._observation = changes, observation
        self._rows = None
        if max_types is not None:
            self._rows = fields.as_whole(max_types, "max_types", 1, limits.MAX_TYPES)
        elif observation != "flat" and isinstance(self._source, Instance):
            self._rows = len(self._source.jobs)

    def episodes(self, size: int, rng: np.random.Generator) -> Episodes:
        instance = self._source
        if callable(instance):
            instance = load(instance(rng), **self._changes)
        if self._rows is not None and len(instance.jobs) > self._rows:
            raise InstanceError(
                f"max_types: is {self._rows}, but the instance has {len(instance.jobs)} job types. "
                "Raise max_types."
            )
        episodes = Episodes(instance, size, self._rows, self._observation)
        episodes.is_drawn = self.draws
        return episodes


def draw_scenario(rng: np.random.Generator) -> int:
    return rng.bit_generator.random_raw() >> 1


def given_scenario(value: Any) -> int:
    """Of a reset's options. None asks for nominal play."""
    return NOMINAL if value is None else as_scenario(value)


def spaces_of(episodes: Episodes) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    shape = episodes.observations.shape[1:]
    low = 0.0 if len(shape) == 1 else -1.0
    return spaces.Box(low, 1.0, shape, np.float32), spaces.Discrete(episodes.masks.shape[1])


def out_of_range(place: str, action: object, actions: int) -> InstanceError:
    return InstanceError(
        f"{place}: expected the index of a job type, from 0 to {actions - 1}, got {quote(action)}."
    )


def masked_out(place: str, action: int) -> InstanceError:
    return InstanceError(
        f"{place}: job type {action} has no jobs left. Choose one that action_masks() allows, "
        "or drop strict=True."
    )


def _check_choice(place: str, value: object, known: tuple[str, ...] | list[str]) -> None:
    if value not in known:
        raise InstanceError(f"{place}: unknown value {quote(value)}. {suggest(value, known)}")
