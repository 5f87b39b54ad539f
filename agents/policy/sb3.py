"""A Stable-Baselines3 model, played as it was trained: with its masks, memory and statistics."""

import copy
import inspect
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.policy.one_shop import Choose
from agents.policy.policy_file import damaged
from fmsenv.errors import InstanceError

_ATTACH = (
    "Give agents.evaluate the model with its VecNormalize attached: "
    "PPO.load(path, env=VecNormalize.load(statistics, envs)). For another wrapper of "
    "observations, give it a function f(observation, mask) that applies it."
)


def is_sb3_model(agent: Any) -> bool:
    return all(hasattr(agent, name) for name in ("predict", "policy", "observation_space"))


class Sb3Chooser:
    """`predictor` is a model or its policy, and `normaliser` a `VecNormalize` of observations."""

    def __init__(self, predictor: Any, normaliser: Any = None) -> None:
        self._predictor, self._policy = predictor, getattr(predictor, "policy", predictor)
        self._normaliser = normaliser
        self._masked = "action_masks" in inspect.signature(predictor.predict).parameters
        self.space = predictor.observation_space
        self.shape = tuple(predictor.observation_space.shape or ())
        self.actions = int(predictor.action_space.n)
        self.remembers = hasattr(self._policy, "lstm_actor")

    @classmethod
    def of_model(cls, model: Any) -> "Sb3Chooser":
        if not hasattr(model.action_space, "n"):
            raise InstanceError("agents: the model's actions are not those of our environments.")
        normaliser = _normaliser_of(model)
        if normaliser is None:
            is_attached = getattr(model, "_vec_normalize_env", None) is not None
            _refuse_altered_observations("agents: the model", vars(model), is_attached)
        elif getattr(model, "num_timesteps", 0) and normaliser.obs_rms.count < 1:
            raise InstanceError(f"agents: the model's VecNormalize has no statistics. {_ATTACH}")
        return cls(model, copy.deepcopy(normaliser))  # a copy leaves the environments behind

    @classmethod
    def of_zip(cls, path: Path) -> "Sb3Chooser":
        """Runs code from the file."""
        import agents.training  # noqa: F401 (it says how to install what is missing)

        # isort: split
        from stable_baselines3.common.save_util import load_from_zip_file
        from stable_baselines3.common.utils import ConstantSchedule

        try:
            data, weights, _ = load_from_zip_file(path, device="cpu")
            assert data is not None
            spaces = data["observation_space"], data["action_space"]
            policy = data["policy_class"](*spaces, ConstantSchedule(0), **data["policy_kwargs"])
            policy.load_state_dict(weights["policy"])
            chooser = cls(policy)
        except Exception as error:  # a pickle can raise anything
            raise damaged(path, "it is not a Stable-Baselines3 model of FMS-AGV-v0") from error
        _refuse_altered_observations(f"{path}: the model", data, is_attached=False)
        return chooser

    def new_episode(self) -> Choose:
        state = None

        def choose(observation: Any, mask: NDArray[Any]) -> int:
            nonlocal state
            if self._normaliser is not None:
                observation = self._normaliser.normalize_obs(observation)  # updates nothing
            given: dict[str, Any] = {"action_masks": mask.astype(np.bool_)} if self._masked else {}
            if self.remembers:
                given |= {"state": state, "episode_start": np.array([state is None])}
            action, state = self._predictor.predict(observation, deterministic=True, **given)
            return int(action.item())

        return choose


def deciding_parts(model: Any) -> list[bytes]:
    """All that a model's choices depend on. Its pickle holds clocks and addresses too."""
    parts = [array.cpu().numpy().tobytes() for array in model.policy.state_dict().values()]
    if (normaliser := _normaliser_of(model)) is not None:
        parts += [normaliser.obs_rms.mean.tobytes(), normaliser.obs_rms.var.tobytes()]
        parts.append(repr((normaliser.clip_obs, normaliser.epsilon)).encode())
    if hasattr(model.policy, "lstm_actor"):  # so scores that were made without it do not resume
        parts.append(b"with its memory")
    return parts


def _normaliser_of(model: Any) -> Any:
    normaliser = getattr(model, "_vec_normalize_env", None)
    return normaliser if normaliser is not None and normaliser.norm_obs else None


def _refuse_altered_observations(who: str, saved: dict[str, Any], is_attached: bool) -> None:
    """A saved model lacks its wrappers, but it keeps its space and the last thing that it saw."""
    space, seen = saved.get("observation_space"), saved.get("_last_obs")
    if not saved.get("num_timesteps") or not hasattr(space, "low"):
        return
    assert space is not None
    low = 0 if len(space.shape) == 1 else -1
    altered = (space.low != low).any() or (space.high != 1).any()
    if seen is not None:
        altered |= seen.min() < low or seen.max() > 1
    elif not is_attached:  # loading it with other environments has wiped what it saw
        altered |= saved.get("_last_original_obs") is not None
    if altered:
        raise InstanceError(
            f"{who} was trained under VecNormalize or another wrapper that it no longer has, "
            f"so raw observations would not show how it plays. {_ATTACH}"
        )
