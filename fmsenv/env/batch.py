"""What the episodes of both environments have in common, and how a step is scored."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints, reader
from fmsenv.kernel.layout import NOMINAL, State
from fmsenv.kernel.model import Model
from fmsenv.kernel.step import DEADLOCKED
from fmsenv.shop.instance import Instance
from fmsenv.simulation.schedule import Schedule

Bools = NDArray[np.bool_]

NO_ACTION = -1  # only observe
STATUS, TAKEN, STEPS = range(3)  # the first columns of `memory`: TAKEN is the latest action
REWARD, RETURN, CLOCK, COST = range(4)  # the columns of `scores`, in the instance's unit of time
_SCENARIO = list(State.__annotations__).index("scenario")


class Units:
    tick: int  # thousandths
    cost_times: int  # a unit of cost is this fraction
    cost_per: int
    max_cost: int


read_units = reader(Units)


def units_of(model: Model) -> Ints:
    return np.array([model.tick, *model.cost_fraction, model.max_cost], dtype=np.int64)


@inline
def put_scores(units: Units, now: int, cost: int, status: int, score: NDArray[np.float64]) -> None:
    score[CLOCK] = now * units.tick / 1000
    score[COST] = float(cost) * units.cost_times / units.cost_per
    # Taken from the return so far, so that rounding does not add up over decimal times.
    score[REWARD] = 0.0 - score[COST] - score[RETURN]
    if status == DEADLOCKED:
        score[REWARD] -= units.max_cost * (units.cost_times / units.cost_per) + 1
        score[CLOCK] = score[COST] = np.inf  # so that at the end they are always the outcome
    score[RETURN] += score[REWARD]


class Batch(ABC):
    """Episodes of one instance, as arrays with a row per episode, which every step overwrites.

    No attribute is a view of another, so a copy or a pickle carries on by itself. Episodes are
    nominal until they are restarted in a scenario.

    Attributes:
        memory: STATUS, TAKEN, STEPS, the subclass's own words and, from `state_at`, the state.
        observations: an array, or a dict of arrays.
        is_drawn: whether the next episode may have another shop.
    """

    taken_key: str  # the name of TAKEN in an info
    action_words: str  # what an action is, for errors
    masked_out_words: str  # why the action with the number {} is not allowed

    instance: Instance
    model: Model
    state_at: int
    observations: Any
    is_drawn = False

    def __init__(self, start: Ints, size: int, actions: int) -> None:
        """Call it once the attributes above are set. `start` is the memory of one episode."""
        self.memory = np.tile(start, (size, 1))
        self.scores = np.zeros((size, 4))
        self.masks = np.zeros((size, actions), dtype=np.int8)
        self.step(np.full(size, NO_ACTION, dtype=np.int64))
        self._first = self.memory[0].copy(), self.masks[0].copy(), self.observation(0)

    @abstractmethod
    def step(self, actions: Ints) -> None:
        """Takes checked actions. An episode that has ended stays as it is."""

    @abstractmethod
    def observation_space(self) -> spaces.Space[Any]: ...

    @abstractmethod
    def outcomes(self, which: slice | Bools) -> dict[str, list[Any]]:
        """What the last info of some episodes has beside the scores, with a list for each key."""

    @abstractmethod
    def heading(self, row: int) -> list[str]:
        """The first lines of an episode as text: what is wanted now, and then the jobs left."""

    @abstractmethod
    def played_out(self, row: int) -> Schedule:
        """A schedule that is the episode's up to now, for its picture."""

    def observation(self, row: int) -> Any:
        """A copy of one episode's."""
        if type(self.observations) is dict:
            return {key: part[row].copy() for key, part in self.observations.items()}
        return self.observations[row].copy()

    def restart(self, which: int | Bools, scenarios: ArrayLike = NOMINAL) -> None:
        """In one scenario, or in one for each episode that is restarted."""
        self.memory[which], self.masks[which], first = self._first
        if type(first) is dict:
            for key, part in first.items():
                self.observations[key][which] = part
        else:
            self.observations[which] = first
        self.scores[which] = 0
        if self.model.has_chance:
            self.scenarios[which] = scenarios

    @property
    def scenarios(self) -> Ints:
        return self.memory[:, self.state_at + _SCENARIO]

    def scenario(self, row: int) -> int | None:
        return scenario_of(self.state(row))

    def state(self, row: int) -> Ints:
        return self.memory[row, self.state_at :]

    @abstractmethod
    def seen(self, row: int) -> Ints:
        """A copy of the state that holds no draw that has not played out, and no scenario."""


def scenario_of(state: Ints) -> int | None:
    scenario = state.item(_SCENARIO)
    return None if scenario == NOMINAL else scenario
