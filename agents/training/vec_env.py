"""The native batch behind Stable-Baselines3's `VecEnv` interface."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode
from numpy.typing import NDArray
from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices, VecEnvStepReturn

from fmsenv.env.options import Draw, check_choice
from fmsenv.env.rendering import frame
from fmsenv.env.single import FmsEnv
from fmsenv.env.trips.environment import DEFAULT_FOR_TRIPS, TripsVectorEnv
from fmsenv.env.vector import FmsVectorEnv, ShopVectorEnv
from fmsenv.formats.loading import Source
from fmsenv.shop.instance import Instance
from fmsenv.suites.builtin import DEFAULT

_ENVIRONMENTS: dict[str, tuple[str, Any, str]] = {
    "rule": ("FMS-AGV-v0", FmsVectorEnv, DEFAULT),
    "free": ("FMS-AGV-Trips-v0", TripsVectorEnv, DEFAULT_FOR_TRIPS),
}


class NativeVecEnv(VecEnv):
    """Gives what a `DummyVecEnv` gives, with one compiled call for the whole batch.

    The environment is FMS-AGV-v0, or with `trips="free"` FMS-AGV-Trips-v0. The other arguments
    after `num_envs` are its own.
    """

    def __init__(
        self,
        num_envs: int,
        instance: Source | Draw | None = None,
        *,
        trips: str = "rule",
        **arguments: Any,
    ) -> None:
        check_choice("trips", trips, list(_ENVIRONMENTS))
        name, build, default = _ENVIRONMENTS[trips]
        instance = default if instance is None else instance
        batch = build(num_envs, instance, autoreset_mode=AutoresetMode.SAME_STEP, **arguments)
        spec = gymnasium.spec(name)
        spec = dataclasses.replace(spec, kwargs={"instance": instance, **arguments})
        self._batch, self._members = batch, [_Member(batch, i, spec) for i in range(num_envs)]
        super().__init__(num_envs, batch.single_observation_space, batch.single_action_space)

    def reset(self) -> NDArray[np.float32]:
        observations, infos = self._batch.reset(seed=self._seeds)
        self.reset_infos = [{"action_mask": mask} for mask in infos["action_mask"]]
        self._reset_seeds()
        self._reset_options()
        return observations

    def step_async(self, actions: NDArray[Any]) -> None:
        self._actions = actions

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, _, infos = self._batch.step(self._actions)
        listed: list[Any] = [None] * self.num_envs
        for i, info in _by_environment(infos, ~ended):
            listed[i] = info
        for i, info in _by_environment(infos.get("final_info", {}), ended):
            listed[i] = info | {"terminal_observation": infos["final_obs"][i]}
            self.reset_infos[i] = {"action_mask": infos["action_mask"][i]}
        return observations, rewards.astype(np.float32), ended, listed

    def action_masks(self) -> NDArray[np.bool_]:
        return self._batch.action_masks()

    def env_method(
        self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any
    ) -> list[Any]:
        if method_name == "action_masks":  # MaskablePPO asks at every step
            masks = self._batch.action_masks()
            return [masks[i] for i in self._get_indices(indices)]
        return [method(*args, **kwargs) for method in self.get_attr(method_name, indices)]

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        return [getattr(self._members[i], attr_name) for i in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        for i in self._get_indices(indices):
            setattr(self._members[i], attr_name, value)

    def env_is_wrapped(
        self, wrapper_class: type[gymnasium.Wrapper[Any, Any, Any, Any]], indices: Any = None
    ) -> list[bool]:
        return [False for _ in self._get_indices(indices)]

    def get_images(self) -> Sequence[NDArray[np.uint8]]:
        return self.env_method("render")

    def close(self) -> None:
        self._batch.close()


class _Member(gymnasium.Env[Any, Any]):
    """One environment of a batch, with the attributes of `FmsEnv`. Only the batch can move it."""

    metadata = FmsEnv.metadata

    def __init__(self, batch: ShopVectorEnv, number: int, spec: Any) -> None:
        self._batch, self.spec, self.render_mode = batch, spec, batch.render_mode
        self._shop, self._row = divmod(number, batch._size)
        self._rng = number % len(batch._rngs)
        self.observation_space = batch.single_observation_space
        self.action_space = batch.single_action_space

    @property
    def instance(self) -> Instance:
        return self._episodes.instance

    @property
    def prefix(self) -> tuple[int, ...]:
        return tuple(self._episodes.prefix(self._row))

    @property
    def choices(self) -> list[Any]:
        return self._episodes.plays.choices(self._episodes.memory[self._row])

    @property
    def np_random(self) -> np.random.Generator:
        return self._batch._rngs[self._rng]

    @np_random.setter
    def np_random(self, value: np.random.Generator) -> None:
        self._batch._rngs[self._rng] = value

    def action_masks(self) -> NDArray[np.bool_]:
        return self._episodes.masks[self._row].astype(np.bool_)

    def render(self) -> Any:
        return frame(self._episodes, self._row, self.render_mode)

    def step(self, *_: Any, **__: Any) -> Any:
        raise RuntimeError("the environments of a native batch step and reset together")

    reset = step

    @property
    def _episodes(self) -> Any:
        return self._batch._batches[self._shop]


def _by_environment(
    infos: dict[str, Any], which: NDArray[np.bool_]
) -> list[tuple[int, dict[str, Any]]]:
    if not which.any():
        return []
    keys = [key for key in infos if not key.startswith(("_", "final_", "action_mask"))]
    columns = [infos["action_mask"][which], *(infos[key][which].tolist() for key in keys)]
    names = "action_mask", *keys
    return [
        (i, dict(zip(names, values, strict=True)) | {"TimeLimit.truncated": False})
        for i, *values in zip(np.flatnonzero(which).tolist(), *columns, strict=True)
    ]
