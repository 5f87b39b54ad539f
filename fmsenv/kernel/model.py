"""An instance in the form that compiled code reads."""

import weakref
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fmsenv.compiler.records import Ints, view
from fmsenv.kernel import layout
from fmsenv.kernel.futures import redraw_each
from fmsenv.kernel.layout import NOMINAL
from fmsenv.kernel.memory import shop_memory, start_memory
from fmsenv.kernel.play import play_batch, play_from_each
from fmsenv.kernel.step import prepare
from fmsenv.kernel.tables import Tables
from fmsenv.shop.instance import Instance


class Model(Tables):
    """An instance's tables, and the two arrays that compiled code reads. It is never written to.

    Attributes:
        shop: the shop's memory, as `layout` describes it.
        start: the state at time 0, which is the first decision point.
    """

    def __init__(
        self, instance: Instance, chance: bool = False, free: bool = False, finest: bool = False
    ) -> None:
        super().__init__(instance, chance, free, finest)
        self.shop = shop_memory(self, instance)
        self.start = start_memory(self, self.shop, instance.vehicle_start)
        prepare(self.is_extended)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)
        prepare(self.is_extended)  # this may be another process

    def costs(self, sequences: Ints, start: Ints | None = None) -> Ints:
        """In units, for unchecked rows of type indices that end a sequence from `start` on.

        With several states as `start`, there is a column for each.
        """
        return _play(self.shop, self.start if start is None else start, sequences)

    def makespans(self, sequences: Ints, start: Ints | None = None) -> Ints:
        """As `costs`, but the makespans, in ticks."""
        if not self.weights.any():
            return self.costs(sequences, start)
        state = (self.start if start is None else start).copy()
        view(layout.State, state)["lateness"] = 0
        return _play(self._shop_without_dues, state, sequences)

    @cached_property
    def _shop_without_dues(self) -> Ints:
        memory = self.shop.copy()
        shop = view(layout.Shop, memory)[0]
        shop["cost_scale"] = 1
        view(layout.Step, memory, shop["steps_at"], len(self.steps))["weight"] = 0
        return memory

    def starts(self, scenarios: ArrayLike) -> Ints:
        """The state at time 0 in each scenario."""
        return self.futures(self.start, scenarios)

    def futures(self, state: Ints, scenarios: ArrayLike) -> Ints:
        """A decision point in each of the scenarios, which take over from what has been seen."""
        chosen = np.require(scenarios, np.int64, ["C", "W"])
        return self._redrawn(np.tile(state, (len(chosen), 1)), chosen)

    def seen(self, states: Ints) -> Ints:
        """Decision points as someone in the shop would take them: to go on with stated times."""
        if not self.has_chance:
            return states
        rows = np.array(states, ndmin=2, order="C")
        return self._redrawn(rows, np.full(len(rows), NOMINAL)).reshape(states.shape)

    def _redrawn(self, states: Ints, scenarios: Ints) -> Ints:
        if self.has_chance:
            redraw_each(self.shop, states, scenarios)
        return states


_models: dict[tuple[int, bool, bool], Model] = {}


def model_of(instance: Instance, chance: bool = False, free: bool = False) -> Model:
    """The instance's model, which is built once and lives as long as the instance does.

    It is the nominal one, unless `chance` is asked for and the shop has any. A `free` one is for
    a chooser other than the rules: its state has the extended form, whatever the shop.
    """
    key = id(instance), chance and instance.has_chance, free
    model = _models.get(key)
    if model is None:
        model = _models[key] = Model(instance, key[1], free)
        weakref.finalize(instance, _models.pop, key, None)
    return model


def now_of(state: Ints) -> int:
    """For Python: a state's clock, in ticks."""
    return int(view(layout.State, state)["now"][0])


def lateness_of(state: Ints) -> int:
    """For Python: the weighted lateness of a state's completed jobs, in units of cost."""
    return int(view(layout.State, state)["lateness"][0])


def _play(shop: Ints, start: Ints, sequences: Ints) -> Ints:
    rows, scratch = np.require(sequences, np.int64, ["C", "W"]), np.empty(start.shape[-1], np.int64)
    out = np.empty((len(rows), *start.shape[:-1]), dtype=np.int64)
    (play_batch if start.ndim == 1 else play_from_each)(shop, start, scratch, rows, out)
    return out
