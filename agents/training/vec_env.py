"""The native batch behind Stable-Baselines3's `VecEnv` interface."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode
from numpy.typing import NDArray
from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices, VecEnvStepReturn

from fmsenv.builtin import DEFAULT
from fmsenv.env.options import Draw
from fmsenv.env.vector import FmsVectorEnv
from fmsenv.loading import Source


class NativeVecEnv(VecEnv):
    """Gives what a `DummyVecEnv` of FMS-AGV-v0 gives, with one compiled call for the whole batch.

    The arguments after `num_envs` are the environment's.
    """

    def __init__(self, num_envs: int, instance: Source | Draw = DEFAULT, **arguments: Any) -> None:
        batch = FmsVectorEnv(
            num_envs, instance, autoreset_mode=AutoresetMode.SAME_STEP, **arguments
        )
        self._batch = batch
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
        for i, info in _by_environment(infos, ~ended, ("job_type", "replaced")):
            listed[i] = info
        keys = "job_type", "replaced", "makespan", "deadlock", "sequence"
        for i, info in _by_environment(infos.get("final_info", {}), ended, keys):
            listed[i] = info | {"terminal_observation": infos["final_obs"][i]}
            self.reset_infos[i] = {"action_mask": infos["action_mask"][i]}
        return observations, rewards.astype(np.float32), ended, listed

    def action_masks(self) -> NDArray[np.bool_]:
        return self._batch.action_masks()

    def env_method(
        self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any
    ) -> list[Any]:
        if method_name not in ("action_masks", "render"):
            raise AttributeError(
                f"a native batch offers action_masks and render, not {method_name}"
            )
        results = getattr(self._batch, method_name)(*args, **kwargs)
        return [results[i] for i in self._get_indices(indices)]

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        """The batch's attribute, once for each environment."""
        owner = self if attr_name in ("observation_space", "action_space") else self._batch
        return [getattr(owner, attr_name)] * len(list(self._get_indices(indices)))

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        if indices is not None:
            raise ValueError("the environments of a native batch share their attributes")
        setattr(self._batch, attr_name, value)

    def env_is_wrapped(
        self, wrapper_class: type[gymnasium.Wrapper[Any, Any, Any, Any]], indices: Any = None
    ) -> list[bool]:
        return [False for _ in self._get_indices(indices)]

    def get_images(self) -> Sequence[NDArray[np.uint8]]:
        return self._batch.render()

    def close(self) -> None:
        self._batch.close()


def _by_environment(
    infos: dict[str, Any], which: NDArray[np.bool_], keys: tuple[str, ...]
) -> list[tuple[int, dict[str, Any]]]:
    if not which.any():
        return []
    columns = [infos["action_mask"][which], *(infos[key][which].tolist() for key in keys)]
    names = "action_mask", *keys
    return [
        (i, dict(zip(names, values, strict=True)) | {"TimeLimit.truncated": False})
        for i, *values in zip(np.flatnonzero(which).tolist(), *columns, strict=True)
    ]
