"""The trainer of a policy for one shop, with Stable-Baselines3, which the `rl` extra installs."""

from importlib.util import find_spec

for _needed in ("torch", "stable_baselines3", "sb3_contrib", "tensorboard"):
    if find_spec(_needed) is None:
        raise ModuleNotFoundError(
            f"{_needed} is not installed. It comes with the rl extra: "
            'pip install "fmsenv[rl]", or in a clone pip install -e ".[rl]"',
            name=_needed,
        )

from agents.training.loop import train  # noqa: E402
from agents.training.vec_env import NativeVecEnv  # noqa: E402

__all__ = ["NativeVecEnv", "train"]
