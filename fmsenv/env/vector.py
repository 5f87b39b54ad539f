"""Native batches: what both kinds of environment share, and that of FMS-AGV-v0."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.spaces import Discrete
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from fmsenv.compiler.records import Ints
from fmsenv.env.batch import CLOCK, COST, REWARD, STATUS, STEPS, TAKEN, Bools
from fmsenv.env.episodes import EntryOptions
from fmsenv.env.options import (
    RENDER_MODES,
    Options,
    Shops,
    check_choice,
    draw_scenario,
    given_scenario,
    masked_out,
    out_of_range,
    reset_options,
)
from fmsenv.env.rendering import frame
from fmsenv.env.single import ShopEnv
from fmsenv.env.spec import HasShopSpec
from fmsenv.errors import InstanceError, quote, suggest
from fmsenv.kernel.step import RUNNING
from fmsenv.shop import fields
from fmsenv.shop.chance import as_scenarios
from fmsenv.suites.builtin import DEFAULT

Infos = dict[str, Any]

MAX_ENVS = 2**20


class ShopVectorEnv(HasShopSpec, VectorEnv):
    """What the native batches of both environments do."""

    metadata = ShopEnv.metadata | {"autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        options: Options,
        num_envs: int,
        autoreset_mode: AutoresetMode | str,
        max_episode_steps: int | None,
        strict: bool,
        render_mode: str | None,
    ) -> None:
        self.num_envs = fields.as_whole(num_envs, "num_envs", 1, MAX_ENVS)
        self._most_steps = None
        if max_episode_steps not in (None, -1):  # as for `gym.make`, -1 is no limit
            self._most_steps = fields.as_whole(max_episode_steps, "max_episode_steps", 1, 2**62)
        self.autoreset_mode = _as_mode(autoreset_mode)
        self.metadata = self.metadata | {"autoreset_mode": self.autoreset_mode}
        if render_mode is not None:
            check_choice("render_mode", render_mode, RENDER_MODES)
        self._options = options
        self._strict, self.render_mode = strict, render_mode

        shops = self.num_envs if self._options.draws else 1
        self._size = self.num_envs // shops
        self._batches = [self._options.episodes(self._size, np.random.default_rng(0))] * shops
        uses_rngs = self._options.draws or self._batches[0].model.has_chance
        self._rngs = [np.random.default_rng() for _ in range(self.num_envs if uses_rngs else 1)]
        self._ended: Bools | None = None  # None before the first reset

        self.single_observation_space = self._batches[0].observation_space()
        self.single_action_space = Discrete(self._batches[0].masks.shape[1])
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Any, Infos]:
        """Environment i is seeded with `seed + i`. `options["reset_mask"]` resets only some.

        `options["scenario"]` is one for all, or has one for each environment.
        """
        asked = reset_options(options, ["scenario", "reset_mask"])
        which, scenarios = self._to_reset(asked), self._given_scenarios(asked)
        self._seed(seed, which)
        self._restart(which, scenarios)
        self._ended = ~which if self._ended is None else self._ended & ~which
        return self._observations(), _infos(which, action_mask=self._masks())

    def step(self, actions: Any) -> tuple[Any, NDArray[np.float64], Bools, Bools, Infos]:
        if self._ended is None:
            raise ResetNeeded("No episodes are running. Call reset() before step().")
        if self.autoreset_mode == AutoresetMode.DISABLED and self._ended.any():
            raise ResetNeeded(
                f"The episode of environment {self._ended.argmax()} has ended. "
                'Call reset(options={"reset_mask": terminated}) before step().'
            )
        stepped = ~self._ended
        chosen = self._checked(actions, stepped)
        for batch, part in zip(self._batches, chosen.reshape(-1, self._size), strict=True):
            batch.step(part)
        self._restart(self._ended)

        rewards = np.concatenate([batch.scores[:, REWARD] for batch in self._batches])
        actual = self._column(TAKEN)
        terminated = self._column(STATUS) != RUNNING
        truncated = np.zeros_like(terminated)
        if self._most_steps:
            truncated = self._column(STEPS) >= self._most_steps
        ended = terminated | truncated
        taken = {self._batches[0].taken_key: actual, "replaced": actual != chosen}
        infos = self._outcomes(terminated)
        if self.autoreset_mode == AutoresetMode.SAME_STEP and ended.any():
            infos |= _infos(ended, action_mask=self._masks(), **taken)
            infos = {"final_info": infos, "_final_info": ended.copy()}
            infos |= _infos(ended, final_obs=self._final_observations(ended))
            self._restart(ended)
            stepped = ~ended
        else:
            self._ended = ended
        infos |= _infos(np.ones_like(ended), action_mask=self._masks()) | _infos(stepped, **taken)
        return self._observations(), rewards, terminated, truncated, infos

    def action_masks(self) -> Bools:
        """Which actions are allowed, with a row for each environment."""
        return self._masks().view(np.bool_)

    def render(self) -> Any:
        rows = range(self._size)
        return tuple(frame(batch, row, self.render_mode) for batch in self._batches for row in rows)

    def _column(self, field: int) -> Ints:
        return np.concatenate([batch.memory[:, field] for batch in self._batches])

    def _observations(self) -> Any:
        parts = [batch.observations for batch in self._batches]
        if type(parts[0]) is dict:
            return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        return np.concatenate(parts)

    def _final_observations(self, ended: Bools) -> NDArray[np.object_]:
        if len(self._batches) == 1 and type(self._batches[0].observations) is not dict:
            return _objects(ended, self._batches[0].observations[ended])
        places = (divmod(i, self._size) for i in np.flatnonzero(ended).tolist())
        return _objects(ended, [self._batches[shop].observation(row) for shop, row in places])

    def _masks(self) -> NDArray[np.int8]:
        return np.concatenate([batch.masks for batch in self._batches])

    def _outcomes(self, ended: Bools) -> Infos:
        if not ended.any():
            return {}
        parts = zip(self._batches, ended.reshape(-1, self._size), strict=True)
        found = [batch.outcomes(part) for batch, part in parts]
        objects = {k: _objects(ended, [v for own in found for v in own[k]]) for k in found[0]}
        scores = np.concatenate([batch.scores for batch in self._batches])
        outcome = {"makespan": scores[:, CLOCK], "deadlock": np.isinf(scores[:, CLOCK])}
        infos = _infos(ended, **outcome, **objects, cost=scores[:, COST])
        if any(chance := [batch.model.has_chance for batch in self._batches]):
            scenarios = np.concatenate([batch.scenarios for batch in self._batches])
            infos |= _infos(ended & np.repeat(chance, self._size), scenario=scenarios)
        return infos

    def _restart(self, which: Bools, scenarios: Ints | None = None) -> None:
        if self._options.draws:
            for i in np.flatnonzero(which).tolist():
                batch = self._batches[i] = self._options.episodes(1, self._rngs[i])
                if batch.model.has_chance:
                    batch.restart(
                        0, draw_scenario(self._rngs[i]) if scenarios is None else scenarios[i]
                    )
        elif not which.any():
            return
        elif not self._batches[0].model.has_chance:
            self._batches[0].restart(which)
        elif scenarios is None:
            drawn = [draw_scenario(self._rngs[i]) for i in np.flatnonzero(which).tolist()]
            self._batches[0].restart(which, drawn)
        else:
            self._batches[0].restart(which, scenarios[which])

    def _given_scenarios(self, options: Mapping[str, Any]) -> Ints | None:
        if "scenario" not in options:
            return None
        given = options["scenario"]
        if not (fields.is_list(given) or isinstance(given, range)):
            return np.full(self.num_envs, given_scenario(given), dtype=np.int64)
        if len(given) != self.num_envs:
            raise InstanceError(f"scenario: expected one or {self.num_envs}, got {len(given)}.")
        return as_scenarios(given, "scenario")

    def _to_reset(self, options: Mapping[str, Any]) -> Bools:
        which = np.asarray(options.get("reset_mask", np.ones(self.num_envs, dtype=np.bool_)))
        if which.dtype != np.bool_ or which.shape != (self.num_envs,):
            raise InstanceError(
                f"reset_mask: expected {self.num_envs} booleans, "
                f"got {which.dtype} in the shape {which.shape}."
            )
        if self._ended is None and not which.all():
            raise ResetNeeded("The first reset() must reset every environment.")
        return which

    def _seed(self, seed: int | Sequence[int | None] | None, which: Bools) -> None:
        if seed is None:
            return
        if isinstance(seed, int | np.integer):
            seed = range(seed, seed + self.num_envs)
        if len(seed) != self.num_envs:
            raise InstanceError(f"seed: expected one or {self.num_envs} seeds, got {len(seed)}.")
        super().reset(seed=seed[0])
        for i in range(len(self._rngs)):
            if which[i] and seed[i] is not None:
                self._rngs[i] = seeding.np_random(seed[i])[0]

    def _checked(self, actions: Any, stepped: Bools) -> Ints:
        """The actions as int64. Those of environments that this step resets are ignored."""
        given, batch = np.asarray(actions), self._batches[0]
        if given.dtype.kind not in "iu" or given.shape != (self.num_envs,):
            raise InstanceError(
                f"actions: expected {self.num_envs} indices of {batch.action_words}s, "
                f"got {given.dtype} in the shape {given.shape}."
            )
        chosen = given.astype(np.int64) * stepped
        for i in np.flatnonzero((chosen < 0) | (chosen >= batch.masks.shape[1])):
            raise out_of_range(f"actions[{i}]", given.item(i), batch)
        if self._strict:
            for i in np.flatnonzero(stepped & (self._masks()[np.arange(len(chosen)), chosen] == 0)):
                raise masked_out(f"actions[{i}]", chosen.item(i), batch)
        return chosen


class FmsVectorEnv(ShopVectorEnv):
    """Gives what a `SyncVectorEnv` of `FmsEnv` gives, with one compiled call for the whole batch.

    It takes the arguments of `FmsEnv`, `autoreset_mode` and `max_episode_steps`. Where instances
    are drawn, each environment has a shop of its own, and so a call of its own.
    """

    def __init__(
        self,
        num_envs: int = 1,
        instance: Shops = DEFAULT,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        observation: str | None = None,
        max_types: int | None = None,
        strict: bool = False,
        render_mode: str | None = None,
        **changes: Any,
    ) -> None:
        options = EntryOptions(instance, observation, max_types, changes)
        super().__init__(options, num_envs, autoreset_mode, max_episode_steps, strict, render_mode)


def _as_mode(mode: AutoresetMode | str) -> AutoresetMode:
    try:
        return AutoresetMode(mode)
    except ValueError:
        way_out = suggest(mode, [known.value for known in AutoresetMode])
        raise InstanceError(f"autoreset_mode: unknown mode {quote(mode)}. {way_out}") from None


def _infos(present: Bools, **values: NDArray[Any]) -> Infos:
    """Gymnasium's form: beside each key a mask `_key`, and zeros where that is false."""
    infos: Infos = {}
    if present.any():
        absent = np.flatnonzero(~present)
        for key, value in values.items():
            infos[key], infos[f"_{key}"] = value.copy(), present.copy()
            infos[key][absent] = None if value.dtype == object else 0
    return infos


def _objects(present: Bools, values: Any) -> NDArray[np.object_]:
    array = np.empty(len(present), dtype=object)
    array[present] = np.fromiter(values, dtype=object, count=len(values))
    return array
