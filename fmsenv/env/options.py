"""The arguments and reset options that both environments take, single or as a batch."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from fmsenv.env.batch import Batch
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.formats.loading import Source, load
from fmsenv.kernel.layout import NOMINAL
from fmsenv.shop.chance import as_scenario
from fmsenv.shop.instance import Instance
from fmsenv.shop.notices import warn

Draw = Callable[[np.random.Generator], Instance]
Shops = Source | Mapping[str, Any] | Draw
RENDER_MODES = ["ansi", "rgb_array"]


class Options(ABC):
    """An environment's checked arguments, and the episodes that they describe.

    Attributes:
        draws: whether each episode has a shop of its own.
    """

    def __init__(self, instance: Shops, changes: dict[str, Any]) -> None:
        if isinstance(instance, Mapping):
            instance = Instance.from_dict(instance)
        self.draws, self._changes = callable(instance), changes
        self._source = instance if callable(instance) else load(instance, **changes)

    def episodes(self, size: int, rng: np.random.Generator) -> Batch:
        instance = self._source
        if callable(instance):
            instance = load(instance(rng), **self._changes)
        episodes = self.build(instance, size)
        episodes.is_drawn = self.draws
        return episodes

    @abstractmethod
    def build(self, instance: Instance, size: int) -> Batch: ...


def reset_options(options: Any, known: Collection[str]) -> Mapping[str, Any]:
    """What `reset` was given. An unknown key only warns, as wrappers pass on keys of their own."""
    if options is None:
        return {}
    if not isinstance(options, Mapping):
        raise InstanceError(
            f'options: expected a dict, such as {{"scenario": 1}}, got {quote(options)}.'
        )
    for key in options:
        if key not in known:
            warn(f"options: the unknown key {quote(key)} is ignored. {suggest(key, known)}")
    return options


def draw_scenario(rng: np.random.Generator) -> int:
    return rng.bit_generator.random_raw() >> 1


def given_scenario(value: Any) -> int:
    """Of a reset's options. None asks for nominal play."""
    return NOMINAL if value is None else as_scenario(value)


def out_of_range(place: str, action: object, batch: Batch) -> InstanceError:
    return InstanceError(
        f"{place}: expected the index of a {batch.action_words}, from 0 to "
        f"{batch.masks.shape[1] - 1}, got {quote(action)}."
    )


def masked_out(place: str, action: int, batch: Batch) -> InstanceError:
    return InstanceError(
        f"{place}: {batch.masked_out_words.format(action)}. Choose one that action_masks() "
        "allows, or drop strict=True."
    )


def check_choice(place: str, value: object, known: tuple[str, ...] | list[str]) -> None:
    if value not in known:
        raise InstanceError(f"{place}: unknown value {quote(value)}. {suggest(value, known)}")
