"""The policy in a Stable-Baselines3 `.zip`. Loading one runs code from the file."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3.common.save_util import load_from_zip_file
from stable_baselines3.common.utils import ConstantSchedule

from agents.policy.policy_file import damaged
from fmsenv.env.flat import Floats


class Pickled:
    def __init__(self, path: Path) -> None:
        try:
            data, weights, _ = load_from_zip_file(path, device="cpu")
            assert data is not None
            spaces = data["observation_space"], data["action_space"]
            self.shape, self.actions = tuple(spaces[0].shape), int(spaces[1].n)
            self._policy = data["policy_class"](
                *spaces, ConstantSchedule(0), **data["policy_kwargs"]
            )
            self._policy.load_state_dict(weights["policy"])
        except Exception as error:  # a pickle can raise anything
            raise damaged(path, "it is not a Stable-Baselines3 model of FMS-AGV-v0") from error

    def choose(self, observation: Floats, mask: NDArray[np.int8]) -> int:
        masked = isinstance(self._policy, MaskableActorCriticPolicy)
        masks = {"action_masks": mask.astype(np.bool_)} if masked else {}
        return int(self._policy.predict(observation, deterministic=True, **masks)[0])
